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

/**
 * Whether Java takes all the subscriptions to be equal, and so uses the quota algorithm. Java overlooks members with no
 * topics if they come first.
 */
export function subscriptionsLookEqual({ members }: DenseGroup, order: readonly number[]): boolean {
  const lists = order.map((member) => members[member].topics);
  const start = lists.findIndex((topics) => topics.length > 0);
  if (start < 0) return true;
  const first = new Set(lists[start]);
  return [...new Set(lists.slice(start + 1))].every(
    (topics) => topics.length === first.size && topics.every((topic) => first.has(topic)),
  );
}
