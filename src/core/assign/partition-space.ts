import type { PartitionCounts } from '../model/model';
import type { Partitions } from '../model/partitions';
import { stringHash, topicPartitionHash } from './java-hash';

/**
 * Gives every partition of every topic one number, from 0 to total - 1, by topic name and then by index. (An index is
 * Kafka's partition number within a topic.) A claim can name a partition that does not exist, and some leaders honour
 * it. A nonexistent partition gets the next number from `total` up, so it costs one slot however large its index is.
 */
export class PartitionSpace {
  /** How many partitions exist, over all topics. */
  readonly total: number;
  private readonly firstPartitionByTopic: Int32Array;
  private readonly topicByPartition: Int32Array;
  private readonly nonexistent: { topic: number; index: number }[] = [];
  private readonly nonexistentNumbers = new Map<string, number>();
  private readonly topicSets = new WeakMap<readonly string[], Set<number>>();
  private topicNumbers: Map<string, number> | undefined;
  private readonly topicHashes: number[] = [];

  /** `counts` is by topic number. Topics past its end have no partitions. */
  constructor(
    readonly topicNames: readonly string[],
    readonly counts: Int32Array,
  ) {
    this.firstPartitionByTopic = new Int32Array(counts.length + 1);
    counts.forEach(
      (count, topic) => (this.firstPartitionByTopic[topic + 1] = this.firstPartitionByTopic[topic] + count),
    );
    this.total = this.firstPartitionByTopic[counts.length];
    this.topicByPartition = new Int32Array(this.total);
    counts.forEach((_, topic) =>
      this.topicByPartition.fill(topic, this.firstPartitionByTopic[topic], this.firstPartitionByTopic[topic + 1]),
    );
  }

  static of(sizes: PartitionCounts): PartitionSpace {
    return new PartitionSpace(
      sizes.map(([topic]) => topic),
      Int32Array.from(sizes, ([, count]) => count),
    );
  }

  /** `total`, plus the nonexistent partitions that have been given numbers. */
  get size(): number {
    return this.total + this.nonexistent.length;
  }

  /** How many partitions the topic has. */
  countOf(topic: number): number {
    return topic < this.counts.length ? this.counts[topic] : 0;
  }

  /** The number of the topic's first partition. */
  firstOf(topic: number): number {
    return this.firstPartitionByTopic[topic];
  }

  nonEmptyTopics(): number[] {
    return [...this.counts.keys()].filter((topic) => this.counts[topic] > 0);
  }

  /** The partitions of these topics, topic by topic. */
  partitionsOf(topics: readonly number[]): Int32Array {
    const partitions = new Int32Array(topics.reduce((sum, topic) => sum + this.counts[topic], 0));
    let size = 0;
    for (const topic of topics) {
      for (
        let partition = this.firstPartitionByTopic[topic];
        partition < this.firstPartitionByTopic[topic + 1];
        partition++
      )
        partitions[size++] = partition;
    }
    return partitions;
  }

  /** For each member: how many partitions its topics have. */
  capacities(members: readonly { topics: readonly number[] }[]): number[] {
    const sums = new Map(
      [...new Set(members.map(({ topics }) => topics))].map((topics) => [
        topics,
        topics.reduce((sum, topic) => sum + this.countOf(topic), 0),
      ]),
    );
    return members.map(({ topics }) => sums.get(topics) ?? 0);
  }

  /** Whether the partition's topic has partitions. The partition itself need not exist. */
  isOfNonEmptyTopic(partition: number): boolean {
    return partition < this.total || this.countOf(this.topicOf(partition)) > 0;
  }

  /** Sorts in place, by index and then by topic, so that the first few partitions are spread over all the topics. */
  sortByIndex(partitions: number[]): number[] {
    const { total } = this;
    if (this.size > total)
      return partitions.sort((a, b) => this.indexOf(a) - this.indexOf(b) || this.topicOf(a) - this.topicOf(b));
    // If all partitions exist, the sort key fits in one number, and a typed array sorts much faster than a comparator
    // can.
    const keys = new Float64Array(partitions.length);
    partitions.forEach((partition, i) => (keys[i] = this.indexOf(partition) * total + partition));
    keys.sort().forEach((key, i) => (partitions[i] = (key % total) | 0));
    return partitions;
  }

  /**
   * The number of the partition that has this index in this topic. A nonexistent partition is given a number on first
   * use.
   */
  numberOf(topic: number, index: number): number {
    if (index >= 0 && index < this.countOf(topic)) return this.firstPartitionByTopic[topic] + index;
    const key = `${topic} ${index}`;
    const known = this.nonexistentNumbers.get(key);
    if (known !== undefined) return known;
    this.nonexistentNumbers.set(key, this.size);
    return this.total + this.nonexistent.push({ topic, index }) - 1;
  }

  topicOf(partition: number): number {
    return partition < this.total ? this.topicByPartition[partition] : this.nonexistent[partition - this.total].topic;
  }

  /** The partition's number within its topic, as Kafka knows it. */
  indexOf(partition: number): number {
    if (partition >= this.total) return this.nonexistent[partition - this.total].index;
    return partition - this.firstPartitionByTopic[this.topicByPartition[partition]];
  }

  /**
   * The numbers of these partitions, grouped by topic but otherwise in the given order. Repeats and nonexistent
   * partitions are left out.
   */
  numbersOf(list: Partitions): Int32Array {
    const byTopic = new Map<number, number[]>();
    for (const { topic: name, partitions } of list) {
      const topic = this.topicNamed(name);
      const numbers = partitions
        .filter((index) => index >= 0 && index < this.countOf(topic))
        .map((index) => this.firstPartitionByTopic[topic] + index);
      byTopic.set(topic, byTopic.get(topic)?.concat(numbers) ?? numbers);
    }
    return Int32Array.from(new Set([...byTopic.values()].flat()));
  }

  /** The topic's number. An unknown topic gets a number past the end, which has no partitions. */
  topicNamed(name: string): number {
    this.topicNumbers ??= new Map(this.topicNames.map((topic, number) => [topic, number]));
    return this.topicNumbers.get(name) ?? this.topicNames.length;
  }

  /** The numbers of the known topics among these. The answer is cached, because most members share one list. */
  topicsNamed(names: readonly string[]): Set<number> {
    const topics =
      this.topicSets.get(names) ??
      new Set(names.map((name) => this.topicNamed(name)).filter((topic) => topic < this.counts.length));
    this.topicSets.set(names, topics);
    return topics;
  }

  /** Each topic's name and partition count. */
  sizes(): PartitionCounts {
    return this.topicNames.map((topic, number) => [topic, this.countOf(number)]);
  }

  /** Turns sorted partition numbers back into topic names and indexes. It is the reverse of `numbersOf`. */
  listOf(sorted: Int32Array): Partitions {
    const list: Partitions = [];
    for (let i = 0; i < sorted.length;) {
      const topic = this.topicByPartition[sorted[i]];
      const partitions: number[] = [];
      while (i < sorted.length && this.topicByPartition[sorted[i]] === topic)
        partitions.push(sorted[i++] - this.firstPartitionByTopic[topic]);
      list.push({ topic: this.topicNames[topic], partitions });
    }
    return list;
  }

  /** The hashCode of Java's TopicPartition for this partition. */
  javaHashOf(partition: number): number {
    const topic = this.topicOf(partition);
    this.topicHashes[topic] ??= stringHash(this.topicNames[topic]);
    return topicPartitionHash(this.topicHashes[topic], this.indexOf(partition));
  }
}
