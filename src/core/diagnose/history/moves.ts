// How many partitions changed owner between two rounds, and how many had to.
import type { DenseMember } from '../../assign/dense-group';
import { NEWEST_JAVA } from '../../clients/java';
import { assignOptimal } from '../../assign/optimal/optimal';
import { PartitionSpace } from '../../assign/partition-space';
import type { Member, Round } from '../../model/model';
import { type Owners, ownersIn } from '../../model/owners';
import type { RoundCache } from '../../model/round-cache';
import { type SubscriptionGroup, subscriptionGroupsIn } from '../../model/subscription-groups';

export interface Moves {
  /** How many partitions had one owner and end with another. The partitions of a member that left count too. */
  moved: number;
  /** The fewest moves that reach the best balance. Null where the subscriptions are not known. */
  needed: number | null;
}

/** The instance id, or else the member id, so that a static member counts as the same member after a restart. */
function identityOf({ groupInstanceId, memberId }: Member): string {
  return groupInstanceId ?? memberId;
}

/** For each member of `from`, its index in `to`, or -1 if it is not there. */
export function matchMembers(from: Round, to: Round): number[] {
  // Not every source shows the instance id in every round.
  const numbers = new Map(to.members.flatMap((m, i) => [[identityOf(m), i] as const, [m.memberId, i] as const]));
  return from.members.map((member) => numbers.get(identityOf(member)) ?? numbers.get(member.memberId) ?? -1);
}

/** Counts the partitions that moved from one round to the other. Both rounds must show their whole assignment. */
export function movesBetween(from: Round, to: Round, cache: RoundCache, successors = matchMembers(from, to)): Moves {
  const [before, after] = [ownersIn(from, cache), ownersIn(to, cache)];
  const { moved, owned, previousLoads } = countMoves(before, after, successors);
  const subscriptionGroups = subscriptionGroupsIn(to, cache);
  // Streams assigns tasks by where their state is, so partition counts do not say how many moves it needs.
  if (to.protocol === 'stream' || after.hasDoubleOwners) return { moved, needed: null };
  const subscribeAlike = subscriptionGroups ? subscriptionGroups.length === 1 : showsEqualSubscriptions(after);
  if (subscribeAlike) return { moved, needed: owned - keptWithEqualSubscriptions(previousLoads, after) };
  const kept = subscriptionGroups && keptByBestPlan(before, after, subscriptionGroups, successors);
  return { moved, needed: kept === null ? null : owned - kept };
}

/** Counts the partitions in `after` that had an owner before, that changed owner, and that each member had before. */
function countMoves(
  before: Owners,
  after: Owners,
  successors: number[],
): { moved: number; owned: number; previousLoads: number[] } {
  const counts = { moved: 0, owned: 0, previousLoads: after.loads.map(() => 0) };
  for (const [topic, { partitions, holders }] of after.topics) {
    const table = before.topics.get(topic)?.table ?? {};
    partitions.forEach((partition, i) => {
      const oldOwner = table[partition];
      if (!oldOwner) return;
      const member = successors[oldOwner - 1];
      counts.owned++;
      if (member !== holders[i]) counts.moved++;
      if (member >= 0) counts.previousLoads[member]++;
    });
  }
  return counts;
}

/** Unknown subscriptions are taken to be equal if there is one topic, or if every member has a part of every topic. */
function showsEqualSubscriptions({ topics, loads }: Owners): boolean {
  return topics.size === 1 || [...topics.values()].every(({ holders }) => new Set(holders).size === loads.length);
}

/**
 * The most partitions that a balanced plan can leave in place. Each member gets the mean load, rounded down, and the
 * remainder goes to members that had more than that.
 */
function keptWithEqualSubscriptions(previousLoads: number[], { loads }: Owners): number {
  const total = loads.reduce((sum, load) => sum + load, 0);
  const floor = Math.floor(total / loads.length);
  const over = previousLoads.filter((count) => count > floor).length;
  return previousLoads.reduce((sum, count) => sum + Math.min(count, floor), Math.min(over, total % loads.length));
}

/**
 * How many partitions the optimal assignor leaves in place. It is given numbers directly, because encoding
 * subscriptions would take longer than assigning.
 */
function keptByBestPlan(
  before: Owners,
  after: Owners,
  subscriptionGroups: SubscriptionGroup[],
  successors: number[],
): number | null {
  const assigned = [...after.topics];
  // A plan that leaves partitions unassigned cannot be compared with the best plan.
  if (assigned.some(([, { partitions, highest }]) => partitions.length !== highest + 1)) return null;
  const space = PartitionSpace.of(assigned.map(([topic, { highest }]) => [topic, highest + 1]));
  const claims = after.loads.map((): number[] => []);
  space.topicNames.forEach((topic, number) => {
    const table = before.topics.get(topic)?.table ?? {};
    for (let index = 0; index < space.countOf(number); index++) {
      const member = successors[(table[index] ?? 0) - 1] ?? -1;
      if (member >= 0) claims[member].push(space.firstOf(number) + index);
    }
  });
  const members: DenseMember[] = [];
  const commonFields = {
    memberId: '',
    groupInstanceId: null,
    owned: [],
    generation: null,
    subscriptionGeneration: -1,
    rack: null,
  };
  for (const group of subscriptionGroups) {
    const topics = [...space.topicsNamed([...group.topics])];
    for (const member of group.members) members.push({ ...commonFields, topics, claim: claims[member] });
  }
  const { owner } = assignOptimal({
    leader: NEWEST_JAVA.leaderRules,
    space,
    members,
    numbers: new Map(),
    racks: null,
    input: { protocol: 'sticky', topics: {}, members: [] },
    caveats: new Set(),
  });
  return members.reduce((sum, { claim }, member) => sum + (claim ?? []).filter((p) => owner[p] === member).length, 0);
}
