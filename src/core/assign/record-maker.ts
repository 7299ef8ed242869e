import { type PartitionsByTopic, toRecord } from '../model/partitions';
import type { PartitionSpace } from './partition-space';

/** V8 turns an object into a slow hash table if more than about this many keys are added to it one by one. */
const FEW_KEYS = 16;

/**
 * Turns members' partition numbers into objects such as `{ orders: [0, 2] }`. In a large group that takes longer than the
 * assignor does, as there can be an array for every partition.
 */
export class RecordMaker {
  /** Assigning to that key would set an object's prototype. */
  private readonly hasProtoTopic: boolean;
  private readonly nonEmptyTopics: number[];
  /** An object with a key for every topic that has partitions. Copying it is much quicker than adding the keys. */
  private allTopics: PartitionsByTopic | undefined;

  constructor(private readonly space: PartitionSpace) {
    this.hasProtoTopic = space.topicNames.includes('__proto__');
    this.nonEmptyTopics = space.nonEmptyTopics();
  }

  /** The partitions are those of `sorted` from index `start` up to `end`. They must all exist. */
  recordOf(sorted: Int32Array, start = 0, end = sorted.length): PartitionsByTopic {
    const { space } = this;
    if (this.hasProtoTopic) return toRecord(space.listOf(sorted.subarray(start, end)));
    const record: PartitionsByTopic = this.hasAllTopics(sorted, start, end) ? { ...this.withAllTopics() } : {};
    for (let at = start, topic = -1; at < end;) {
      // Most members have partitions of the next topic too, which saves a look-up in a large table.
      topic = sorted[at] < space.firstOf(topic + 2) ? topic + 1 : space.topicOf(sorted[at]);
      const first = space.firstOf(topic);
      const pastLast = space.firstOf(topic + 1);
      let count = 1;
      while (at + count < end && sorted[at + count] < pastLast) count++;
      // An array that grew by pushing would have room for seventeen numbers.
      const indexes = count === 1 ? [sorted[at] - first] : new Array<number>(count);
      if (count > 1) for (let i = 0; i < count; i++) indexes[i] = sorted[at + i] - first;
      record[space.topicNames[topic]] = indexes;
      at += count;
    }
    return record;
  }

  private hasAllTopics(sorted: Int32Array, start: number, end: number): boolean {
    const { space, nonEmptyTopics } = this;
    if (nonEmptyTopics.length <= FEW_KEYS) return false;
    let at = start;
    for (const topic of nonEmptyTopics) {
      const pastLast = space.firstOf(topic + 1);
      if (at === end || sorted[at] >= pastLast) return false;
      while (at < end && sorted[at] < pastLast) at++;
    }
    return true;
  }

  private withAllTopics(): PartitionsByTopic {
    // Keys that are defined, and not assigned, leave the object in V8's fast form.
    const field = { value: null, writable: true, enumerable: true, configurable: true };
    return (this.allTopics ??= this.nonEmptyTopics.reduce(
      (record, topic) => Object.defineProperty(record, this.space.topicNames[topic], field),
      {},
    ));
  }
}
