// Some leaders go through members and partitions in the order in which the broker sent them. An algorithm that depends
// on such an order asks for it here, so that its plan gets a caveat when the input does not have the order.
import type { DenseGroup } from './dense-group';

const UNKNOWN_PARTITION_ORDER =
  'This leader deals partitions in the order of the broker’s Metadata response, which is not known. Ascending order is assumed.';

const UNKNOWN_MEMBER_ORDER =
  'This leader goes through the members in the order of the JoinGroup response, which is not known.';

/** The numbers of a topic's partitions, in the order of the Metadata response. */
export function partitionsAsReceived({ space, input, caveats }: DenseGroup, topic: number): Int32Array {
  const count = space.countOf(topic);
  if (count === 0) return new Int32Array(0);
  const name = space.topicNames[topic];
  const { partitionOrder = {} } = input;
  if (Object.hasOwn(partitionOrder, name))
    return Int32Array.from(partitionOrder[name], (index) => space.firstOf(topic) + index);
  if (count > 1) caveats.add(UNKNOWN_PARTITION_ORDER);
  return space.partitionsOf([topic]);
}

/** The members' numbers, in the order of the JoinGroup response. */
export function membersAsReceived({ members, input, caveats }: DenseGroup): number[] {
  if (input.isMemberOrderUnknown && members.length > 1) caveats.add(UNKNOWN_MEMBER_ORDER);
  return [...members.keys()];
}
