import type { RankedClaims } from '../claims';
import type { DenseGroup } from '../dense-group';
import { takeTurns } from '../partition-order';
import { topicsAsReceived } from '../received-order';

interface OrderInput {
  /** For each topic: its subscribers. */
  subscribers: number[][];
  /** For each member: its position when the members are sorted by id. */
  ranks: Int32Array;
  claims: RankedClaims;
  /** How many members the leader plans for. */
  memberCount: number;
}

/** The order in which librdkafka's sticky assignor places partitions, and in which it then tries to move them. */
export function partitionsInOrder(group: DenseGroup, input: OrderInput): Int32Array {
  const { space } = group;
  const { subscribers, claims, memberCount } = input;
  const topics = space.nonEmptyTopics();
  const allReadAll = topics.every((topic) => subscribers[topic].length === memberCount);
  if (!allReadAll || claims.kept.every((partitions) => partitions.length === 0))
    return space.partitionsOf(topics.sort((a, b) => subscribers[a].length - subscribers[b].length || a - b));

  const order = new Int32Array(space.total);
  const claimed = takeTurns(claimQueues(claims), input.ranks);
  order.set(claimed);
  const isClaimed = new Uint8Array(space.total);
  for (const partition of claimed) isClaimed[partition] = 1;
  // The partitions that nobody claims follow in the reverse order of the Metadata response. librdkafka sorts the
  // partitions of each topic in that response, but not the topics.
  const hasUnclaimed = (topic: number): boolean =>
    isClaimed.subarray(space.firstOf(topic), space.firstOf(topic + 1)).includes(0);
  const rest = space.partitionsOf(topicsAsReceived(group, topics.filter(hasUnclaimed)));
  order.set(rest.filter((partition) => !isClaimed[partition]).reverse(), claimed.length);
  return order;
}

/** By member: its partitions in the order in which it gives them up. Those with a previous owner come first. */
function claimQueues(claims: RankedClaims): number[][] {
  const previousOwners = claims.previousOwners();
  return claims.kept.map((claim) => {
    const ascending = claim.toSorted((a, b) => a - b);
    const contested = ascending.filter((partition) => previousOwners[partition] >= 0);
    return contested.length === 0 ? ascending : [...new Set([...contested, ...ascending])];
  });
}
