// KIP-54's algorithm, for any subscriptions: keep what is valid, hand out the rest, then move partitions to even out.
import { Balancer } from './balancer';
import type { Standing } from './claims';
import type { DenseGroup } from './dense-group';
import type { Leader } from './leaders';
import { Lightest } from './lightest';
import { Ownership } from './ownership';
import { subscribersOf } from './subscribers';
import { findUnassigned } from './unassigned';

export function assignGeneral(group: DenseGroup, standing: Standing, leader: Leader): Ownership {
  const { space } = group;
  const subscribers = subscribersOf(group, group.order);
  const ownership = new Ownership(group);
  const hasRevoked = keepSubscribed(group, standing, ownership);
  const isFresh = ownership.load.every((load) => load === 0);

  // Topics with the fewest subscribers go first, as they have the least choice.
  const topicOrder = space.liveTopics().sort((a, b) => subscribers[a].length - subscribers[b].length || a - b);
  const all = findUnassigned(space, new Ownership(group), topicOrder);
  const unassigned = findUnassigned(space, ownership, topicOrder);

  const lightest = new Lightest(ownership.load);
  for (const partition of unassigned) {
    const member = lightest.among(subscribers[space.topicOf(partition)]);
    ownership.grant(partition, member);
    lightest.update(member);
  }

  const balancer = new Balancer(group, ownership, subscribers, standing.runnersUp(), leader);
  // Moving a partition that had no owner costs nothing, so those are tried first.
  if (!hasRevoked) balancer.even(unassigned);
  if (balancer.even(all) && !isFresh) balancer.undoUnlessBetter();
  return ownership;
}

/** Gives members the standing claims on topics that they still read. Says whether any had to be refused. */
function keepSubscribed({ space, members, order }: DenseGroup, standing: Standing, ownership: Ownership): boolean {
  const lastSubscriber = new Int32Array(space.counts.length).fill(-1);
  let hasRevoked = false;
  for (const member of order.filter((each) => standing.kept[each].length > 0)) {
    for (const topic of members[member].topics) lastSubscriber[topic] = member;
    for (const partition of standing.kept[member]) {
      if (lastSubscriber[space.topicOf(partition)] === member) ownership.grant(partition, member);
      else hasRevoked = true;
    }
  }
  return hasRevoked;
}
