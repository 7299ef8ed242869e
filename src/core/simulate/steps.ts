import { listOf } from '../words';

/** One step of a simulation: a round of a rebalance, or a change that caused none. */
export interface Step {
  /** A `handover` is the round that follows one in which cooperative members revoked partitions. A `change` is a what-if's. */
  kind: 'start' | 'join' | 'leave' | 'restart' | 'handover' | 'stop' | 'refused' | 'change';
  title: string;
  /** Only on a clock: the seconds from the start of the run until the step began, and until it ended. */
  period?: { from: number; to: number };
  /** Null if there is no round in this step. */
  generation: number | null;
  /** The group's assignor. Empty if the group has no members. */
  protocol: string;
  /** The leader's serial. */
  leader: number | null;
  /** How many members the group has, how many partitions changed owner, and how many stopped being read. */
  members: number;
  moved: number;
  paused: number;
  /** What a member holds now, for each member for which that changed. Null means that it is no longer in the group. */
  changes: [serial: number, held: Int32Array | null][];
}

/** What each member holds, by serial, after each of the steps from `from` up to `to`. */
export function heldAfterSteps(steps: readonly Step[], from = 0, to = steps.length): Map<number, Int32Array>[] {
  const current = new Map<number, Int32Array>();
  return steps.slice(0, to).flatMap(({ changes }, i) => {
    for (const [serial, held] of changes) {
      if (held) current.set(serial, held);
      else current.delete(serial);
    }
    return i < from ? [] : [new Map(current)];
  });
}

export const HANDOVER_TITLE = 'Revoked partitions are handed over';

/** "a, b and c join". `verbs` are the singular and the plural. */
export function titleOf(names: readonly string[], verbs: readonly [string, string]): string {
  return `${listOf(names, 3)} ${verbs[names.length > 1 ? 1 : 0]}`;
}
