// Under KIP-848 the broker runs the assignor. Its plan is called the target assignment, and a member's part of it is
// that member's target. A new target is computed from the previous one, whatever the members hold at the time.
import type { PartitionSpace } from '../partition-space';
import type { TopicId } from './topic-id';

/** What the broker gives its assignor. Members, topics and partitions are numbered from 0. */
export interface TargetGroup {
  space: PartitionSpace;
  /** By topic: how many partitions it has now. This may be fewer than `space` has numbers for. */
  counts: Int32Array;
  /** By topic. */
  topicIds: readonly TopicId[];
  /** In the order in which the assignor walks them. A member's number is its index here. */
  members: readonly TargetMember[];
  /** Reasons, found while assigning, why the real broker's plan may differ from the model's. */
  caveats: Set<string>;
}

export interface TargetMember {
  readonly memberId: string;
  readonly groupInstanceId: string | null;
  /** In the broker's order, without repeats. A topic that does not exist has a number past the end of `counts`. */
  readonly topics: readonly number[];
  /** The previous target, in the broker's order. The partitions of one topic are next to each other. */
  readonly target: Int32Array;
}

/** The broker compares the names, so a topic that does not exist can make subscriptions differ. */
export function hasEqualSubscriptions<Topic>(members: readonly { topics: readonly Topic[] }[]): boolean {
  const first = members.at(0)?.topics ?? [];
  const wanted = new Set(first);
  return members.every(
    ({ topics }) => topics === first || (topics.length === first.length && topics.every((topic) => wanted.has(topic))),
  );
}

/** Turns topic names into their numbers in a space. Each name that is not there gets a number of its own past the end. */
export class TopicNumbers {
  private readonly numbers: Map<string, number>;
  /** By topic: the last list that had it. */
  private readonly lastList: number[];
  private lists = 0;

  constructor({ topicNames }: PartitionSpace) {
    this.numbers = new Map(topicNames.map((name, topic) => [name, topic]));
    this.lastList = topicNames.map(() => 0);
  }

  /** In the same order, without repeats. */
  of(names: readonly string[]): number[] {
    const { numbers, lastList } = this;
    const list = ++this.lists;
    const topics: number[] = [];
    for (const name of names) {
      let topic = numbers.get(name);
      if (topic === undefined) numbers.set(name, (topic = lastList.push(0) - 1));
      if (lastList[topic] !== list) topics.push(topic);
      lastList[topic] = list;
    }
    return topics;
  }
}

/** By topic: the numbers of the members that subscribe to it, in the given order. */
export function subscribersByTopic({ space, members }: TargetGroup, order: Iterable<number>): number[][] {
  const subscribers = space.topicNames.map((): number[] => []);
  for (const member of order)
    for (const topic of members[member].topics) if (topic < subscribers.length) subscribers[topic].push(member);
  return subscribers;
}

/** By member: its partitions in ascending order. `owner` has a member's number for each partition, or -1. */
export function targetsFromOwners(owner: Int32Array, memberCount: number): Int32Array[] {
  const next = new Int32Array(memberCount + 1);
  for (let partition = 0; partition < owner.length; partition++)
    if (owner[partition] >= 0) next[owner[partition] + 1]++;
  for (let member = 0; member < memberCount; member++) next[member + 1] += next[member];
  const all = new Int32Array(next[memberCount]);
  const targets = Array.from({ length: memberCount }, (_, member) => all.subarray(next[member], next[member + 1]));
  for (let partition = 0; partition < owner.length; partition++)
    if (owner[partition] >= 0) all[next[owner[partition]]++] = partition;
  return targets;
}

/** The same array if it is in ascending order already, and otherwise a sorted copy. */
export function ascending(partitions: Int32Array): Int32Array {
  for (let i = 1; i < partitions.length; i++) if (partitions[i] < partitions[i - 1]) return partitions.toSorted();
  return partitions;
}
