import type { DenseGroup } from './dense-group';
import { staticMembersFirst } from './member-order';
import { Ownership } from './ownership';
import type { Racks } from './racks';
import { subscribersOf } from './subscribers';

export function assignRange(group: DenseGroup): Ownership {
  return assignRanges(group, subscribersOf(group, staticMembersFirst(group)));
}

/**
 * Which members may take the same index of several topics at once, when partitions are placed by rack. Under `any-suited`,
 * a member with no rack suits every partition, and nothing is placed by rack unless racks make a difference to some topic.
 * Under `only-with-rack`, a member must be in a replica's rack.
 */
type CoPartitioning = 'any-suited' | 'only-with-rack';

/** Each topic is cut into one range for each of its `subscribers`. The first subscribers get the longer ranges. */
export function assignRanges(
  group: DenseGroup,
  subscribers: number[][],
  coPartitioning: CoPartitioning = 'any-suited',
): Ownership {
  const { space, racks } = group;
  const ownership = new Ownership(group);
  const topics = space.nonEmptyTopics().map((topic) => new TopicShares(group, ownership, topic, subscribers[topic]));
  const needsRack = coPartitioning === 'only-with-rack';
  if (racks && (needsRack || topics.some((shares) => racks.affectPlacement(shares.subscribers, [shares.topic]))))
    assignByRack(group, topics, racks, needsRack);
  for (const shares of topics) shares.fill();
  return ownership;
}

/** Topics of one size with the same subscribers are taken together, so that a member gets the same index of each. */
function assignByRack({ space, members }: DenseGroup, topics: TopicShares[], racks: Racks, needsRack: boolean): void {
  const coPartitioned = new Map<string, TopicShares[]>();
  for (const shares of topics.filter(({ subscribers }) =>
    subscribers.some((member) => members[member].rack !== null),
  )) {
    const key = `${space.countOf(shares.topic)} ${shares.subscribers.join()}`;
    coPartitioned.set(key, [...(coPartitioned.get(key) ?? []), shares]);
  }
  for (const together of coPartitioned.values()) {
    const [first] = together;
    if (together.length === 1) {
      if (racks.affectPlacement(first.subscribers, [first.topic])) first.fill(racks);
      continue;
    }
    const open = [...first.subscribers.keys()].filter(
      (place) => !needsRack || members[first.subscribers[place]].rack !== null,
    );
    const hasRoom = (place: number): boolean => together.every((shares) => shares.roomAt(place) > 0);
    for (let index = 0; index < space.countOf(first.topic); index++) {
      const partitionOf = ({ topic }: TopicShares): number => space.firstOf(topic) + index;
      const at = open.findIndex(
        (place) =>
          hasRoom(place) && together.every((shares) => racks.suits(first.subscribers[place], partitionOf(shares))),
      );
      if (at < 0) continue;
      for (const shares of together) shares.give(partitionOf(shares), open[at]);
      if (!hasRoom(open[at])) open.splice(at, 1);
    }
  }
}

/** How much of one topic each subscriber may still take. */
class TopicShares {
  /** How many partitions each subscriber gets at least. */
  private readonly share: number;
  private longerRangesLeft: number;
  /** How many partitions each subscriber has taken. A `place` is an index into `subscribers`. */
  private readonly taken: Int32Array;

  constructor(
    private readonly group: DenseGroup,
    private readonly ownership: Ownership,
    readonly topic: number,
    readonly subscribers: number[],
  ) {
    this.share = Math.floor(group.space.countOf(topic) / subscribers.length);
    this.longerRangesLeft = group.space.countOf(topic) % subscribers.length;
    this.taken = new Int32Array(subscribers.length);
  }

  /** How many more partitions the subscriber at this index of `subscribers` may take. */
  roomAt(place: number): number {
    return this.share + Number(this.longerRangesLeft > 0) - this.taken[place];
  }

  give(partition: number, place: number): void {
    this.ownership.grant(partition, this.subscribers[place]);
    if (++this.taken[place] > this.share) this.longerRangesLeft--;
  }

  /**
   * Each subscriber in turn takes the first free partitions. If `racks` is given, it takes only those that suit its
   * rack.
   */
  fill(racks?: Racks): void {
    const { owner } = this.ownership;
    const end = this.group.space.firstOf(this.topic + 1);
    let firstFree = this.group.space.firstOf(this.topic);
    this.subscribers.forEach((member, place) => {
      while (firstFree < end && owner[firstFree] >= 0) firstFree++;
      for (let partition = firstFree; partition < end && this.roomAt(place) > 0; partition++) {
        if (owner[partition] < 0 && (racks?.suits(member, partition) ?? true)) this.give(partition, place);
      }
    });
  }
}
