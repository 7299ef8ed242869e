// Before 2.5.1, Java's general algorithm goes through the partitions in a special order if all members read all topics.
import { type DenseGroup, leaderError, NONE } from './dense-group';
import { inHashOrder, stringHash } from './java-hash';
import type { StickySetup } from './sticky-setup';

/**
 * First the claimed partitions, each taken from the member that has the most left, and then the rest. Null if this
 * order does not apply to the group.
 */
export function mostClaimedFirst(
  group: DenseGroup,
  setup: StickySetup,
  subscribers: number[][],
  ranks: Int32Array,
): Int32Array | null {
  const { space, members, leader, caveats } = group;
  const hasClaims = members.some(({ claim }) => (leader.claimRanking === 'keep-all' ? claim : claim?.length));
  if (!hasClaims || space.nonEmptyTopics().some((topic) => subscribers[topic].length < members.length)) return null;
  if (space.total === 0 && leader.claimRanking === 'keep-all')
    throw leaderError(leader, 'would throw, as no member reads any topic. Subscribe to one.');

  const keptClaims = leader.claimRanking === 'keep-all' ? setup.claims.kept : inClaimMapOrder(group, setup);
  const queues = keptClaims.map((claim) => claim.filter((partition) => partition < space.total));
  const claimed = takeTurns(queues, ranks);

  const topicHash = (topic: number): number => stringHash(space.topicNames[topic]);
  const subscribed = inHashOrder(
    [...new Set(setup.order.flatMap((member) => members[member].topics))],
    topicHash,
    caveats,
  );
  const topics = inHashOrder(
    subscribed.filter((topic) => space.countOf(topic) > 0),
    topicHash,
    caveats,
  );
  const isClaimed = new Set(claimed);
  const rest = inPartitionHashOrder(group, [...space.partitionsOf(topics)]).filter(
    (partition) => !isClaimed.has(partition),
  );
  return Int32Array.from([...claimed, ...rest]);
}

/** Empties the members' queues, always taking from the longest. Among equally long ones, the highest rank goes first. */
export function takeTurns(queues: readonly (readonly number[])[], ranks: Int32Array): number[] {
  // `byNumberLeft[n]` has the partition that each member gives when it has n left after it.
  const byNumberLeft: number[][] = [];
  for (const member of [...queues.keys()].sort((a, b) => ranks[b] - ranks[a])) {
    const queue = queues[member];
    queue.forEach((partition, i) => (byNumberLeft[queue.length - 1 - i] ??= []).push(partition));
  }
  return byNumberLeft.reverse().flat();
}

/** From KIP-341 on, claims pass through a hash map, and partitions that have a previous owner come first. */
function inClaimMapOrder(group: DenseGroup, { order, claims }: StickySetup): number[][] {
  const previousOwners = claims.previousOwners();
  const claimed = inPartitionHashOrder(group, [
    ...new Set(order.flatMap((member) => group.members[member].claim ?? NONE)),
  ]);
  const contested = inPartitionHashOrder(
    group,
    claimed.filter((partition) => previousOwners[partition] >= 0),
  );
  const places = new Map([...new Set([...contested, ...claimed])].map((partition, place) => [partition, place]));
  return claims.kept.map((claim) => claim.toSorted((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0)));
}

function inPartitionHashOrder({ space, caveats }: DenseGroup, partitions: number[]): number[] {
  return inHashOrder(partitions, (partition) => space.javaHashOf(partition), caveats);
}
