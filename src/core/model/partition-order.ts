// A broker does not sort the partitions in its Metadata response, and some leaders deal them in the order that it sent.
import type { PartitionOrder } from './model';

/** The order to keep for a topic whose partitions were listed like this. Null if the list has a gap or a repeat. */
function partitionOrderOf(listed: readonly number[]): PartitionOrder | null {
  if (listed.every((index, place) => index === place)) return 'ascending';
  return listsEachPartitionOnce(listed, listed.length) ? [...listed] : null;
}

/** Whether `listed` has each number from 0 to count - 1 exactly once. */
export function listsEachPartitionOnce(listed: readonly unknown[], count: number): boolean {
  if (listed.length !== count) return false;
  const isListed = new Uint8Array(count);
  for (const index of listed) if (typeof index === 'number') isListed[index] = 1;
  return !isListed.includes(0);
}

/** The entries for `ClassicRound.partitionOrders`, from each topic's partitions as they were listed. */
export function partitionOrdersOf(lists: Iterable<[string, readonly number[]]>): [string, PartitionOrder][] {
  return [...lists].flatMap(([topic, listed]): [string, PartitionOrder][] => {
    const order = partitionOrderOf(listed);
    return order && listed.length > 0 ? [[topic, order]] : [];
  });
}
