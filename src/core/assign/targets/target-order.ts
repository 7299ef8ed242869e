// The order in which the broker keeps a member's target. `uniform` takes partitions from the end of that order. The broker
// writes each target to a record, and reads the record back into a hash map by topic id, of hash sets of partitions.
import { groupBy } from '../../collections';
import { capacityOfCopy, capacityOfFilled, sortByBucket } from '../java-hash';
import type { TargetGroup } from './target-group';

type Topics = Pick<TargetGroup, 'space' | 'topicIds'>;

/** The broker's order of a target whose record lists these partitions. A target that has that order already keeps it. */
export function orderFromRecord(topics: Topics, recorded: Int32Array): Int32Array {
  return orderAfterChange(topics, new Int32Array(), recorded, 'as-listed');
}

/**
 * The broker's order of a target that `uniform` made for equal subscriptions. That assignor changes a copy of the
 * previous target, so the sizes of the copy's tables show in the record, and its new topics come first in their buckets.
 */
export function orderAfterUniform(topics: Topics, previous: Int32Array, next: Int32Array): Int32Array {
  return orderAfterChange(topics, previous, next, 'newest-first');
}

function orderAfterChange(
  { space, topicIds }: Topics,
  previous: Int32Array,
  next: Int32Array,
  newTopics: 'as-listed' | 'newest-first',
): Int32Array {
  const before = groupBy(previous, (partition) => space.topicOf(partition));
  const after = groupBy(next, (partition) => space.topicOf(partition));
  const added = [...after.keys()].filter((topic) => !before.has(topic));
  if (newTopics === 'newest-first') added.reverse();
  const topics = [...added, ...[...after.keys()].filter((topic) => before.has(topic))];
  const topicCapacities = [before.size, after.size].map(capacityOfFilled);

  const ordered = new Int32Array(next.length);
  let size = 0;
  for (const topic of throughTables(topics, (each) => topicIds[each].hash, topicCapacities)) {
    const partitions = after.get(topic) ?? [];
    const capacities = [before.get(topic)?.length ?? 0, partitions.length].map(capacityOfCopy);
    const inOrder = throughTables(partitions, (partition) => space.indexOf(partition), capacities);
    ordered.set(inOrder, size);
    size += partitions.length;
  }
  return ordered;
}

/** The order of items that were in one hash table and were copied to a second. Only a larger first table leaves a trace. */
function throughTables(items: number[], hashOf: (item: number) => number, [first, second]: number[]): number[] {
  if (items.length < 2) return items;
  const inFirst = first > second ? sortByBucket(items, items.map(hashOf), first) : items;
  return sortByBucket(inFirst, inFirst.map(hashOf), second);
}
