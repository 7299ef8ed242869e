import type { DenseGroup } from './dense-group';

/**
 * By topic: its subscribers, once each, in the given order. Consecutive topics with the same subscribers share one
 * array.
 */
export function subscribersOf({ space, members, caveats }: DenseGroup, order: readonly number[]): number[][] {
  const lists = Array.from(space.counts, (): number[] => []);
  const lastSubscriber = new Int32Array(lists.length).fill(-1);
  for (const member of order) {
    for (const topic of members[member].topics) {
      if (lastSubscriber[topic] === member)
        caveats.add('A subscription repeats a topic, and what the leader makes of that is not modelled.');
      if (space.countOf(topic) === 0 || lastSubscriber[topic] === member) continue;
      lastSubscriber[topic] = member;
      lists[topic].push(member);
    }
  }
  for (let topic = 1; topic < lists.length; topic++) {
    const [before, list] = [lists[topic - 1], lists[topic]];
    if (before.length === list.length && before.every((member, i) => member === list[i])) lists[topic] = before;
  }
  return lists;
}

/** Whether Java takes all the subscriptions to be equal, and so uses the quota algorithm. */
export function subscriptionsLookEqual({ members }: DenseGroup, order: readonly number[]): boolean {
  return firstDifferingSubscription(order.map((member) => members[member].topics)) < 0;
}

/** The index of the first list of topics that Java finds to differ, or -1. Java overlooks empty lists at the start. */
export function firstDifferingSubscription(lists: readonly (readonly number[])[]): number {
  const start = lists.findIndex((topics) => topics.length > 0);
  if (start < 0) return -1;
  const first = new Set(lists[start]);
  const differing = [...new Set(lists.slice(start + 1))].find(
    (topics) => topics.length !== first.size || !topics.every((topic) => first.has(topic)),
  );
  return differing ? lists.indexOf(differing, start + 1) : -1;
}

/** The topics that have a subscriber but no partitions: they do not exist, or their size is not known. */
export function subscribedEmptyTopics({ space, members }: DenseGroup): number[] {
  const lists = [...new Set(members.map(({ topics }) => topics))];
  return [...new Set(lists.flatMap((topics) => topics.filter((topic) => space.countOf(topic) === 0)))];
}

/** Whether every member subscribes to every topic that has partitions. `subscribers` is by topic. */
export function allReadEverything({ space, members }: DenseGroup, subscribers: readonly number[][]): boolean {
  return space.nonEmptyTopics().every((topic) => subscribers[topic].length === members.length);
}
