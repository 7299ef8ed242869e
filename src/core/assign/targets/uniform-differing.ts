// The broker's `uniform` for members whose subscriptions differ. Members keep what they may, and unowned partitions go to
// the least loaded subscribers. Then each topic in turn is evened out among its subscribers, until nothing moves.
// A member's load is its number of partitions over all topics.
import { subscribersByTopic, type TargetGroup, targetsFromOwners } from './target-group';
import { compareTopicIds } from './topic-id';

/** The broker stops after this many passes over the topics, even if the plan could still be improved. */
const MOST_PASSES = 16;

/** A topic while the plan is being made. */
interface Topic {
  subscribers: number[];
  /** By index within the topic: the partition's owner, or -1. This is a view into the owners of all partitions. */
  owner: Int32Array;
}

export function assignUniformDiffering(group: TargetGroup): Int32Array[] {
  const owner = keptOwners(group);
  const load = new Int32Array(group.members.length);
  for (let partition = 0; partition < owner.length; partition++) if (owner[partition] >= 0) load[owner[partition]]++;
  const topics = topicsInOrder(group, owner);
  for (const topic of topics) placeUnowned(topic, load);

  // The topic that moved a partition last is not tried again unless another topic moves one too.
  let turnsLeft = topics.length;
  for (let turn = 0; turnsLeft > 0 && turn < MOST_PASSES * topics.length; turn++) {
    const hasMoved = evenOut(topics[turn % topics.length], load);
    turnsLeft = (hasMoved ? topics.length : turnsLeft) - 1;
  }
  return targetsFromOwners(owner, load.length);
}

/** By partition: its owner in the previous target if that member still subscribes to the topic, or else -1. */
function keptOwners({ space, members }: TargetGroup): Int32Array {
  const owner = new Int32Array(space.total).fill(-1);
  const lastSubscriber = new Int32Array(space.topicNames.length).fill(-1);
  members.forEach(({ topics, target }, member) => {
    for (const topic of topics) if (topic < lastSubscriber.length) lastSubscriber[topic] = member;
    for (let i = 0; i < target.length; i++)
      if (lastSubscriber[space.topicOf(target[i])] === member) owner[target[i]] = member;
  });
  return owner;
}

/** The topics with the most partitions for each subscriber come first, then those with the fewest subscribers. */
function topicsInOrder(group: TargetGroup, owner: Int32Array): Topic[] {
  const { space, counts, topicIds, members } = group;
  const subscribers = subscribersByTopic(group, members.keys());
  const share = (topic: number): number => counts[topic] / subscribers[topic].length;
  return [...subscribers.keys()]
    .filter((topic) => subscribers[topic].length > 0)
    .sort(
      (a, b) =>
        share(b) - share(a) ||
        subscribers[a].length - subscribers[b].length ||
        compareTopicIds(topicIds[a], topicIds[b]),
    )
    .map((topic) => ({
      subscribers: subscribers[topic],
      owner: owner.subarray(space.firstOf(topic), space.firstOf(topic) + counts[topic]),
    }));
}

function placeUnowned({ subscribers, owner }: Topic, load: Int32Array): void {
  if (!owner.includes(-1)) return;
  const takers = new Takers(lightestFirst(subscribers, load), load);
  for (let index = 0; index < owner.length; index++) {
    if (owner[index] >= 0) continue;
    owner[index] = takers.next();
    load[owner[index]]++;
  }
}

/**
 * Moves partitions of one topic from its most loaded subscribers to its least loaded ones, while their loads differ by
 * two or more. A member gives its highest partition first. Returns whether any partition moved.
 */
function evenOut({ subscribers, owner }: Topic, load: Int32Array): boolean {
  if (spreadOf(subscribers, load) < 2) return false;
  const waiting = lightestFirst(subscribers, load);
  const takers = new Takers(waiting.slice(), load);
  // Each member's partitions form a chain, from `highest[member]` down through `below`, which ends at -1.
  const highest = new Int32Array(load.length).fill(-1);
  const below = new Int32Array(owner.length);
  for (let index = 0; index < owner.length; index++) {
    below[index] = highest[owner[index]];
    highest[owner[index]] = index;
  }

  // In each sweep, every giver has the load `level` and gives one partition. Those before `first` have no more to give.
  const givers: number[] = [];
  let first = 0;
  let hasMoved = false;
  for (let level = 0; first < givers.length || waiting.length > 0; level--) {
    if (first === givers.length) level = load[waiting[waiting.length - 1]];
    while (waiting.length > 0 && load[waiting[waiting.length - 1]] >= level) givers.push(waiting.pop() as number);
    for (let i = first; i < givers.length; i++) {
      const giver = givers[i];
      const index = highest[giver];
      if (index < 0) {
        // The broker fills the gap with the first giver, and that changes the order of later sweeps.
        givers[i] = givers[first++];
        continue;
      }
      const taker = takers.next();
      if (level - takers.level < 2) return hasMoved;
      highest[giver] = below[index];
      owner[index] = taker;
      load[giver]--;
      load[taker]++;
      hasMoved = true;
    }
  }
  return hasMoved;
}

/** Picks the members that take partitions. It sweeps over the least loaded, and a member joins once they reach its load. */
class Takers {
  /** The load of the members in the present sweep, before they take a partition. */
  level: number;
  private sweepSize = 0;
  private position = 0;

  constructor(
    private readonly members: readonly number[],
    private readonly load: Int32Array,
  ) {
    this.level = load[members[0]] - 1;
  }

  next(): number {
    const { members, load } = this;
    if (this.position === this.sweepSize) {
      this.level++;
      this.position = 0;
      while (this.sweepSize < members.length && load[members[this.sweepSize]] <= this.level) this.sweepSize++;
    }
    return members[this.position++];
  }
}

/** `members` is in ascending order, and the sort is stable, so the lower number wins a tie. */
function lightestFirst(members: readonly number[], load: Int32Array): number[] {
  return members.toSorted((a, b) => load[a] - load[b]);
}

/** The difference between the highest and the lowest load. */
function spreadOf(members: readonly number[], load: Int32Array): number {
  let least = load[members[0]];
  let most = least;
  for (const member of members) {
    least = Math.min(least, load[member]);
    most = Math.max(most, load[member]);
  }
  return most - least;
}
