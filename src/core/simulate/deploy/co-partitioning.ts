// An application that joins two topics needs partition n of both on the same member. `range` keeps them so, and `uniform` does not.
import type { PartitionSpace } from '../../assign/partition-space';
import { groupBy } from '../../collections';
import type { Holdings } from '../holdings';

/** The sets of topics that have equally many partitions, and whose partitions of each number are on one member. */
export function coPartitionedTopics(space: PartitionSpace, holdings: Holdings): number[][] {
  if (holdings.size < 2) return [];
  const owners = ownersOf(space, holdings);
  const ownersOfTopic = (topic: number): Int32Array => owners.subarray(space.firstOf(topic), space.firstOf(topic + 1));
  const owned = space.nonEmptyTopics().filter((topic) => !ownersOfTopic(topic).includes(-1));
  return [...groupBy(owned, (topic) => ownersOfTopic(topic).join()).values()].filter(({ length }) => length > 1);
}

/** How many partition numbers of these sets of topics are spread over more than one member. */
export function countSplit(space: PartitionSpace, holdings: Holdings, sets: readonly number[][]): number {
  const owners = ownersOf(space, holdings);
  let split = 0;
  for (const [first, ...others] of sets) {
    for (let index = 0; index < space.countOf(first); index++)
      if (others.some((topic) => owners[space.firstOf(topic) + index] !== owners[space.firstOf(first) + index]))
        split++;
  }
  return split;
}

/** For each partition, a number for the member that holds it, or -1. */
function ownersOf(space: PartitionSpace, holdings: Holdings): Int32Array {
  const owners = new Int32Array(space.total).fill(-1);
  [...holdings.values()].forEach((held, member) => held.forEach((partition) => (owners[partition] = member)));
  return owners;
}
