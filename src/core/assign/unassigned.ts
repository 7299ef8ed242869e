import type { Ownership } from './ownership';
import type { PartitionSpace } from './partition-space';

/**
 * The partitions that Java believes to have no owner, topic by topic. Java finds them by stepping through the sorted
 * owned partitions beside the list of all partitions. It gets stuck at an owned partition that does not exist, or
 * that has two owners. From there on, every partition looks unowned and is given out again.
 */
export function findUnassigned(
  space: PartitionSpace,
  { owner, alsoOwnedBy }: Ownership,
  topicOrder: readonly number[],
): Int32Array {
  const stuckBefore = new Set<number>();
  const stuckAfter = new Set<number>();
  for (let nonexistent = space.total; nonexistent < space.size; nonexistent++) {
    if (owner[nonexistent] >= 0)
      (space.indexOf(nonexistent) < 0 ? stuckBefore : stuckAfter).add(space.topicOf(nonexistent));
  }
  // For each topic that has partitions with two owners: the number after the first of those.
  const stuckFrom = new Map<number, number>();
  for (const partition of alsoOwnedBy.keys()) {
    const topic = space.topicOf(partition);
    stuckAfter.add(topic);
    stuckFrom.set(topic, Math.min(partition + 1, stuckFrom.get(topic) ?? space.size));
  }
  const unassigned = new Int32Array(space.total);
  let size = 0;
  let isStuck = false;
  for (const topic of topicOrder) {
    isStuck ||= stuckBefore.has(topic);
    const end = space.firstOf(topic + 1);
    const from = isStuck ? 0 : (stuckFrom.get(topic) ?? end);
    for (let partition = space.firstOf(topic); partition < end; partition++) {
      if (partition >= from || owner[partition] < 0) unassigned[size++] = partition;
    }
    isStuck ||= stuckAfter.has(topic);
  }
  return unassigned.subarray(0, size);
}
