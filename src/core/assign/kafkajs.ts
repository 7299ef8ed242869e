import { isSameList } from '../collections';
import type { DenseGroup } from './dense-group';
import { sortById } from './member-order';
import { Ownership } from './ownership';
import { partitionsAsReceived } from './received-order';

/**
 * KafkaJS's RoundRobinAssigner reads no subscription. The leader deals the partitions of its own topics to all the
 * members in turn, whether or not they subscribe.
 */
export function assignKafkaJs(group: DenseGroup): Ownership {
  const ownership = new Ownership(group);
  const order = sortById([...group.members.keys()], group);
  let turn = 0;
  for (const topic of topicsOfLeader(group)) {
    for (const partition of partitionsAsReceived(group, topic))
      ownership.grant(partition, order[turn++ % order.length]);
  }
  return ownership;
}

/** In the order in which the leader subscribed to them. */
function topicsOfLeader({ members, numbers, input, caveats }: DenseGroup): readonly number[] {
  const leader = input.leaderId === undefined ? undefined : numbers.get(input.leaderId);
  if (leader !== undefined) return members[leader].topics;
  const assumed = members.at(0)?.topics ?? [];
  if (members.some(({ topics }) => topics !== assumed && !isSameList(topics, assumed)))
    caveats.add(
      'KafkaJS deals the leader’s own topics. Members differ in theirs, and it is not known which member leads.',
    );
  return assumed;
}
