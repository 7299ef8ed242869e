// A gate is a limit that lets a pipeline stop a change. A breach is one way in which the change goes over such a limit.
import type { Severity } from '../core/diagnose/finding';
import { type JobHooks, type PerGroup, withHowToGive } from './job';

/** Breaches are part of the released JSON, and there they name each limit by its flag. */
const LIMIT_NAMES = {
  maxMoved: '--max-moved',
  maxPaused: '--max-paused',
  maxLoad: '--max-load',
  maxRebalances: '--max-rebalances',
  maxPausedSeconds: '--max-paused-seconds',
  maxPause: '--max-pause',
};

export type Limit = keyof typeof LIMIT_NAMES;

const LIMITS = Object.keys(LIMIT_NAMES) as Limit[];

export interface GateOptions extends Partial<Record<Limit, number>> {
  failOn?: 'warning' | 'error';
}

/** A gate never passes for lack of evidence. It is then `unchecked`, with the reason. */
export type Gate = { status: 'passed' | 'breached'; reason: null } | { status: 'unchecked'; reason: string };

export const PASSED: Gate = { status: 'passed', reason: null };
export const BREACHED: Gate = { status: 'breached', reason: null };

export function uncheckedGate(because: string, detail: string): Gate {
  return { status: 'unchecked', reason: `The gate cannot be checked, as ${because}. ${detail}` };
}

export function unreadSourceGate(problem: string): Gate {
  return uncheckedGate('part of the source could not be read', problem);
}

export function isSevereEnough(severity: Severity, failOn: GateOptions['failOn']): boolean {
  return severity === 'error' || severity === failOn;
}

/** An error breaches every gate, because a deploy that stalls moves almost nothing and would pass the limits. */
export function breachesOf(
  options: GateOptions,
  figures: Partial<Record<Limit, number>>,
  hazards: readonly { severity: Severity; message: string }[],
): string[] {
  if (!hasGate(options)) return [];
  const severe = hazards.filter(({ severity }) => isSevereEnough(severity, options.failOn));
  const exceeded = LIMITS.filter((limit) => (figures[limit] ?? 0) > (options[limit] ?? Infinity));
  return [
    ...severe.map(({ message }) => message),
    ...exceeded.map(
      (limit) => `${LIMIT_NAMES[limit]} is ${options[limit]}, and this change reaches ${figures[limit]}.`,
    ),
  ];
}

/** The gate of a preview, over all its groups. Null if no limit was given. */
export function previewGate(
  options: GateOptions,
  { groups, skipped, problems }: PerGroup<{ breaches: string[] }>,
  hooks: JobHooks,
): Gate | null {
  if (!hasGate(options)) return null;
  if (groups.some(({ breaches }) => breaches.length > 0)) return BREACHED;
  if (problems.length > 0) return unreadSourceGate(problems[0]);
  if (skipped.length === 0) return PASSED;
  const advice = withHowToGive('The gate cannot be checked for every group, so name one.', 'group', hooks);
  return { status: 'unchecked', reason: `${advice} ${skipped[0].reason}` };
}

function hasGate(options: GateOptions): boolean {
  return options.failOn !== undefined || LIMITS.some((limit) => options[limit] !== undefined);
}
