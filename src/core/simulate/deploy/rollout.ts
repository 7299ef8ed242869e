// A workload's strategy and limits, read as Kubernetes reads them.
import { UserError } from '../../errors';
import { printable } from '../../words';
import type { DeploySpec } from './spec';

/** Old replicas are numbered in the order in which they stop. A new replica has the number of the one that it replaces. */
export interface Rollout {
  strategy: 'rolling' | 'recreate' | 'in-place';
  /** A StatefulSet replaces each replica by one of the same name, and starts the new one only when the old one has ended. */
  isStatefulSet: boolean;
  /** Whether static members come back only after their sessions have ended. */
  isLate: boolean;
  /** How many replicas there are before the deploy, and after it. */
  oldReplicas: number;
  replicas: number;
  maxSurge: number;
  maxUnavailable: number;
}

export const DEFAULT_ROLLOUT_LIMIT = '25%';

export function rolloutOf(spec: DeploySpec, oldReplicas: number, keepsInstanceIds: boolean): Rollout {
  const replicas = checkCount('replicas', spec.replicas ?? oldReplicas);
  if (spec.recreate && (spec.maxSurge ?? spec.maxUnavailable) !== undefined)
    throw new UserError('Recreate has no maxSurge or maxUnavailable. Leave out one or the other.');
  const [surge, unavailable] = [
    parseLimit('maxSurge', spec.maxSurge),
    parseLimit('maxUnavailable', spec.maxUnavailable),
  ];
  if (surge.value === 0 && unavailable.value === 0)
    throw new UserError(
      'maxSurge and maxUnavailable are both 0, so no replica could start or stop. Raise one of them.',
    );
  if (unavailable.isPercent && unavailable.value > 100) throw new UserError('maxUnavailable is over 100%. Lower it.');

  // Kubernetes rounds maxSurge up and maxUnavailable down. If both are then 0, it lets one replica be unavailable.
  const isStatefulSet = keepsInstanceIds || !!spec.statefulSet;
  const maxSurge = isStatefulSet ? 0 : surge.isPercent ? Math.ceil((surge.value * replicas) / 100) : surge.value;
  const scaled = unavailable.isPercent ? Math.floor((unavailable.value * replicas) / 100) : unavailable.value;
  const maxUnavailable =
    isStatefulSet && spec.maxUnavailable === undefined ? 1 : Math.max(scaled, maxSurge > 0 ? 0 : 1);
  const isLate = keepsInstanceIds && !!spec.late;
  const rolling = isStatefulSet && !isLate ? 'in-place' : 'rolling';
  const strategy = spec.recreate ? 'recreate' : rolling;
  return { strategy, isStatefulSet, isLate, oldReplicas, replicas, maxSurge, maxUnavailable };
}

/** The numbers of the new replicas. When a StatefulSet shrinks, its highest names do not come back, and they are numbered first. */
export function newReplicaNumbers({ isStatefulSet, oldReplicas, replicas }: Rollout): number[] {
  const first = isStatefulSet ? Math.max(0, oldReplicas - replicas) : 0;
  return numbersBetween(first, first + replicas);
}

/** From `from` up to, but not including, `to`. */
export function numbersBetween(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
}

export function checkCount(field: string, count: number): number {
  if (Number.isInteger(count) && count >= 1) return count;
  throw new UserError(`${field} is ${count}. Give a whole number, 1 or more.`);
}

function parseLimit(field: string, text = DEFAULT_ROLLOUT_LIMIT): { value: number; isPercent: boolean } {
  const match = /^\s*(\d{1,9})\s*(%?)\s*$/.exec(text);
  if (match) return { value: Number(match[1]), isPercent: match[2] === '%' };
  throw new UserError(
    `${field} is "${printable(text)}". Give a whole number or a percentage, 0 or more, such as 1 or 25%.`,
  );
}
