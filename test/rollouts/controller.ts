// What Kubernetes does next in a rollout. No Kubernetes runs: the caller applies these rules again and again.
import type { RolloutOptions } from './options';

export interface Pod {
  isAvailable(): boolean;
  isTerminating(): boolean;
  hasEnded(): boolean;
  terminate(): void;
}

export interface Workload {
  /** By ordinal, so the newest is last. */
  oldPods: Pod[];
  /** In order of creation. */
  newPods: Pod[];
  /** Adds a pod to `newPods`. The ordinal gives static members their instance ids. */
  create(ordinal: number): void;
}

export function reconcile(workload: Workload, options: RolloutOptions): void {
  if (options.recreate) recreate(workload, options);
  else if (options.static) rollStatefulSet(workload, options);
  else rollDeployment(workload, options);
}

function recreate({ oldPods, newPods, create }: Workload, { replicas }: RolloutOptions): void {
  for (const pod of oldPods) pod.terminate();
  if (!oldPods.every((pod) => pod.hasEnded())) return;
  while (newPods.length < replicas) create(newPods.length);
}

/** The highest ordinal goes first. A pod is replaced once it has ended, and the next goes when the new one is available. */
function rollStatefulSet({ oldPods, newPods, create }: Workload, { replicas }: RolloutOptions): void {
  const ordinal = replicas - 1 - newPods.length;
  if (ordinal < 0 || !newPods.every((pod) => pod.isAvailable())) return;
  oldPods[ordinal].terminate();
  if (oldPods[ordinal].hasEnded()) create(ordinal);
}

/** A terminating pod counts toward neither limit. */
function rollDeployment({ oldPods, newPods, create }: Workload, options: RolloutOptions): void {
  const { replicas, maxSurge = '25%', maxUnavailable = '25%' } = options;
  const mostPods = replicas + Math.ceil(podCount(maxSurge, replicas));
  const fewestAvailable = replicas - Math.floor(podCount(maxUnavailable, replicas));
  const running = oldPods.filter((pod) => !pod.isTerminating());
  const availableNew = newPods.filter((pod) => pod.isAvailable()).length;
  while (running.length > 0 && running.length + availableNew > fewestAvailable) running.pop()?.terminate();
  while (newPods.length < replicas && running.length + newPods.length < mostPods) create(newPods.length);
}

function podCount(limit: string, replicas: number): number {
  return limit.endsWith('%') ? (parseInt(limit) * replicas) / 100 : Number(limit);
}
