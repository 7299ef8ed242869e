// librdkafka's cooperative-sticky assignor. It runs the general algorithm of KIP-54 for every group, with an order of
// partitions and some faults of its own.
import { printable } from '../../words';
import { CLAIM_RANKINGS, type RankedClaims } from '../claims';
import { type DenseGroup, leaderError } from '../dense-group';
import { giveByRack } from '../general';
import { keepSubscribedClaims } from '../keep-claims';
import { LeastLoaded } from '../least-loaded';
import { ranksById } from '../member-order';
import { Ownership } from '../ownership';
import { Racks } from '../racks';
import { membersAsReceived } from '../received-order';
import { subscribersOf } from '../subscribers';
import { withUnsureFailure } from '../unsure-failure';
import { LibrdkafkaBalancer, READS_FREED_MEMORY } from './balancer';
import { partitionsInOrder } from './partition-order';
import { readVersionAndRack } from './subscription';

export function assignLibrdkafkaSticky(received: DenseGroup): Ownership {
  const group = withEmptyRacks(received);
  const { space, members } = group;
  const order = [...members.keys()].filter((member) => members[member].topics.length > 0);
  checkVersions(group, order, 1, 'owned partitions');
  noteOldLeader(group, order);
  const subscribers = subscribersOf(group, order);
  const ranks = ranksById(group);
  const racks = racksInUse(group, subscribers);
  const { lastOwners, previousOwners } = ownersOf(group);
  const claims: RankedClaims = {
    ...CLAIM_RANKINGS['any-tie-drops-all'](group, order),
    previousOwners: () => previousOwners,
  };

  const ownership = new Ownership(group);
  const hasRevoked = keepSubscribedClaims(group, claims, racks, ownership);
  const isFresh = ownership.load.every((load) => load === 0);
  // librdkafka records the last member that lists a partition as its owner, even if it kept a newer claim of another.
  const presumedOwners = new Map<number, number>();
  ownership.owner.forEach((owner, partition) => {
    if (owner >= 0 && owner !== lastOwners[partition]) presumedOwners.set(partition, lastOwners[partition]);
  });

  const all = partitionsInOrder(group, { subscribers, ranks, claims, memberCount: order.length });
  const unassigned = all.filter((partition) => ownership.owner[partition] < 0);
  const rest = racks ? giveByRack(group, racks, unassigned, { ownership, subscribers, ranks }) : unassigned;
  const leastLoaded = new LeastLoaded(ownership.load, ranks);
  for (const partition of rest) {
    const member = leastLoaded.among(subscribers[space.topicOf(partition)]);
    ownership.grant(partition, member);
    leastLoaded.update(member);
  }

  // When it checks the balance, librdkafka goes through the members from last to first.
  const setup = { order: order.toReversed(), usesQuota: false, claims, racks };
  const balancer = new LibrdkafkaBalancer(group, setup, ownership, { subscribers, ranks, presumedOwners });
  withUnsureFailure(
    () => group.caveats.has(READS_FREED_MEMORY),
    () => {
      if (!hasRevoked) balancer.balance(unassigned);
      if (balancer.balance(all) && !isFresh) balancer.undoUnlessBetter();
    },
  );
  return withoutHandovers(group, ownership, lastOwners);
}

function versionOf({ input }: DenseGroup, member: number): number {
  const { metadata } = input.members[member];
  return (metadata[0] << 8) + metadata[1];
}

/** librdkafka has subscribed in version 3 since 2.2, which is also when it began to read generations. */
function noteOldLeader(group: DenseGroup, order: readonly number[]): void {
  const leader = group.numbers.get(group.input.leaderId ?? '');
  const mayLead = leader === undefined ? order : order.filter((member) => member === leader);
  if (mayLead.some((member) => versionOf(group, member) < 3))
    group.caveats.add('By its subscription, the leader may run a librdkafka before 2.2, which is not modelled.');
}

/** librdkafka follows a null pointer if one of these members sent a subscription that is too old to have the field. */
function checkVersions(group: DenseGroup, members: Iterable<number>, version: number, field: string): void {
  for (const member of members) {
    if (versionOf(group, member) >= version) continue;
    const { memberId } = group.members[member];
    throw leaderError(
      group.leader,
      `would crash, as the subscription of ${printable(memberId)} is too old to have ${field}. Upgrade or remove that member.`,
    );
  }
}

/** Other leaders take an empty rack for no rack. This assignor takes it for a rack in which no replica is. */
function withEmptyRacks(group: DenseGroup): DenseGroup {
  const { space, input } = group;
  if (!group.racks) return group;
  const members = group.members.map((member, i) =>
    readVersionAndRack(input.members[i].metadata)?.hasEmptyRack ? { ...member, rack: '' } : member,
  );
  return { ...group, members, racks: Racks.of(members, space, input.replicaRacks) };
}

/** Null if racks make no difference. */
function racksInUse(group: DenseGroup, subscribers: number[][]): Racks | null {
  const { space, racks } = group;
  if (!racks) return null;
  const subscribed = new Set([...new Set(subscribers)].flat());
  if (!racks.affectPlacement(subscribed, space.nonEmptyTopics())) return null;
  checkVersions(group, subscribed, 3, 'a rack');
  return racks;
}

/**
 * By partition, or -1: the last member that lists it as owned, and the member with the second newest claim on it. A
 * partition has no such previous owner if any two claims on it tie.
 */
function ownersOf(group: DenseGroup): { lastOwners: Int32Array; previousOwners: Int32Array } {
  const { space, members } = group;
  const lastOwners = new Int32Array(space.size).fill(-1);
  const contested = new Map<number, number[]>();
  members.forEach(({ owned }, member) => {
    for (const partition of owned) {
      const rival = lastOwners[partition];
      if (rival >= 0) contested.set(partition, [...(contested.get(partition) ?? [rival]), member]);
      lastOwners[partition] = member;
    }
  });
  // The order of the members matters only for contested partitions, so it is asked for only if there are some.
  if (contested.size > 0) membersAsReceived(group);

  const previousOwners = new Int32Array(space.size).fill(-1);
  const generationOf = (member: number): number => members[member].subscriptionGeneration;
  for (const [partition, claimants] of contested) {
    if (new Set(claimants.map(generationOf)).size === claimants.length)
      previousOwners[partition] = claimants.sort((a, b) => generationOf(b) - generationOf(a))[1];
  }
  return { lastOwners, previousOwners };
}

/**
 * KIP-429: a partition that is planned for a new owner goes to nobody in this round. librdkafka looks only at the last
 * member that owns the partition, and at the last member for which it is planned. An owned partition that the plan
 * lacks stays with its owner, even if it does not exist.
 */
function withoutHandovers(group: DenseGroup, planned: Ownership, lastOwners: Int32Array): Ownership {
  const ownership = new Ownership(group);
  lastOwners.forEach((owner, partition) => {
    const receiver = Math.max(planned.owner[partition], ...(planned.alsoOwnedBy.get(partition) ?? []));
    const member = Math.max(owner, receiver);
    if (member >= 0 && (owner < 0 || receiver < 0 || owner === receiver)) ownership.grant(partition, member);
  });
  return ownership;
}
