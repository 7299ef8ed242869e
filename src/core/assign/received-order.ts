// Some leaders go through members and partitions in the order in which the broker sent them. An algorithm that depends
// on such an order asks for it here, so that its plan gets a caveat when the input does not have the order.
import { UserError } from '../errors';
import { listsEachPartitionOnce } from '../model/partition-order';
import { printable } from '../words';
import type { DenseGroup } from './dense-group';

const UNKNOWN_PARTITION_ORDER =
  'This leader deals partitions in the order of the broker’s Metadata response, which is not known. Ascending order is assumed.';

const UNKNOWN_TOPIC_ORDER =
  'This leader goes through the topics in the order of the broker’s Metadata response, which is not known.';

const UNKNOWN_MEMBER_ORDER =
  'This leader goes through the members in the order of the JoinGroup response, which is not known.';

/** The numbers of a topic's partitions, in the order of the Metadata response. */
export function partitionsAsReceived({ space, input, caveats }: DenseGroup, topic: number): Int32Array {
  const count = space.countOf(topic);
  if (count === 0) return new Int32Array(0);
  const name = space.topicNames[topic];
  const { partitionOrder = {} } = input;
  const order = Object.hasOwn(partitionOrder, name) ? partitionOrder[name] : undefined;
  if (order === undefined && count > 1) caveats.add(UNKNOWN_PARTITION_ORDER);
  if (order === undefined || order === 'ascending') return space.partitionsOf([topic]);
  if (!listsEachPartitionOnce(order, count))
    throw new UserError(`The order of partitions of ${printable(name)} is wrong. List each of its partitions once.`);
  return Int32Array.from(order, (index) => space.firstOf(topic) + index);
}

/**
 * These topics' numbers, in the order of the Metadata response. If that is not known, they are in the order in which
 * the members first name them. A leader asks for them in that order, and a broker often keeps it for a few topics.
 */
export function topicsAsReceived({ space, members, input, caveats }: DenseGroup, topics: readonly number[]): number[] {
  if (topics.length < 2) return [...topics];
  const wanted = new Set(topics);
  const onlyWanted = (all: number[]): number[] => [...new Set(all)].filter((topic) => wanted.has(topic));
  const received = onlyWanted((input.topicOrder ?? []).map((name) => space.topicNamed(name)));
  const isComplete = received.length === topics.length;
  if (!isComplete || input.isTopicOrderGuessed) caveats.add(UNKNOWN_TOPIC_ORDER);
  if (isComplete) return received;
  return onlyWanted([...new Set(members.map((member) => member.topics))].flat());
}

/** The members' numbers, in the order of the JoinGroup response. */
export function membersAsReceived({ members, input, caveats }: DenseGroup): number[] {
  if (input.isMemberOrderUnknown && members.length > 1) caveats.add(UNKNOWN_MEMBER_ORDER);
  return [...members.keys()];
}
