// Members state their timeouts one by one, and a group keeps one value of each.
import type { Timeouts } from './model';

/** The timeouts of one member, or of all the members of a record, and the generation in which they applied. */
export interface StatedTimeouts extends Partial<Timeouts> {
  generation: number | null;
}

/**
 * For each timeout, the value from the newest generation that shows it. Undefined if no value is known.
 *
 * If the members of that generation differ, the longest value is taken. The coordinator itself waits for the longest
 * rebalance timeout, and the longest session and heartbeat cause the longest pauses.
 */
export function newestTimeouts(stated: readonly StatedTimeouts[]): Timeouts | undefined {
  const timeouts: Timeouts = {
    sessionMs: newestValue(stated, 'sessionMs'),
    rebalanceMs: newestValue(stated, 'rebalanceMs'),
    heartbeatMs: newestValue(stated, 'heartbeatMs'),
  };
  return Object.values(timeouts).some((millis) => millis !== null) ? timeouts : undefined;
}

function newestValue(stated: readonly StatedTimeouts[], key: keyof Timeouts): number | null {
  let newestGeneration = -Infinity;
  let longest: number | null = null;
  for (const each of stated) {
    const millis = each[key] ?? 0;
    const generation = each.generation ?? -1;
    // Kafka writes -1 for a timeout that is not set, and a damaged line can give any number.
    if (!Number.isSafeInteger(millis) || millis <= 0 || generation < newestGeneration) continue;
    longest = generation > newestGeneration ? millis : Math.max(millis, longest ?? 0);
    newestGeneration = generation;
  }
  return longest;
}
