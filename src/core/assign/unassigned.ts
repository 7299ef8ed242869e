import type { Ownership } from './ownership';
import type { PartitionSpace } from './partition-space';

/**
 * The partitions that Java takes to have no owner, topic by topic. It finds them by walking the sorted owned ones beside
 * all that exist. A phantom stalls that walk, so that every later topic passes for unowned and is given out again.
 */
export function findUnassigned(space: PartitionSpace, { owner }: Ownership, topicOrder: readonly number[]): Int32Array {
  const stallsBefore = new Set<number>();
  const stallsAfter = new Set<number>();
  for (let phantom = space.total; phantom < space.size; phantom++) {
    if (owner[phantom] >= 0) (space.indexOf(phantom) < 0 ? stallsBefore : stallsAfter).add(space.topicOf(phantom));
  }
  const unassigned = new Int32Array(space.total);
  let size = 0;
  let isStalled = false;
  for (const topic of topicOrder) {
    isStalled ||= stallsBefore.has(topic);
    const end = space.firstOf(topic + 1);
    for (let partition = space.firstOf(topic); partition < end; partition++) {
      if (isStalled || owner[partition] < 0) unassigned[size++] = partition;
    }
    isStalled ||= stallsAfter.has(topic);
  }
  return unassigned.subarray(0, size);
}
