// The general sticky algorithm (KIP-54), for any subscriptions. Members keep their valid claims, the other partitions
// go to the least loaded subscribers, and then partitions are moved until the loads are balanced.
import { printable } from '../words';
import { Balancer } from './balancer';
import { type DenseGroup, leaderError } from './dense-group';
import { LeastLoaded } from './least-loaded';
import { ranksById } from './member-order';
import { Ownership } from './ownership';
import type { Racks } from './racks';
import type { StickySetup } from './sticky-setup';
import { subscribersOf } from './subscribers';
import { mostClaimedFirst } from './partition-order';
import { findUnassigned } from './unassigned';

export function assignGeneral(group: DenseGroup, setup: StickySetup): Ownership {
  const { space, leader } = group;
  if (leader.throwsOnMissingTopic) checkTopicsExist(group);
  const subscribers = subscribersOf(group, setup.order);
  const ranks = ranksById(group);
  const ownership = new Ownership(group);
  const { hasRevoked, presumedOwners } = keepValidClaims(group, setup, ownership);
  const isFresh = ownership.load.every((load) => load === 0);

  // Topics with the fewest subscribers go first, as they have the least choice.
  const topicOrder = space.nonEmptyTopics().sort((a, b) => subscribers[a].length - subscribers[b].length || a - b);
  const hasSpecialOrder = leader.general !== 'by-topic' && leader.quota === null;
  const specialOrder = hasSpecialOrder ? mostClaimedFirst(group, setup, subscribers, ranks) : null;
  const all = specialOrder ?? space.partitionsOf(topicOrder);
  const unassigned =
    leader.general === 'by-topic'
      ? findUnassigned(space, ownership, topicOrder)
      : all.filter((partition) => ownership.owner[partition] < 0);

  const rest = setup.racks ? giveByRack(group, setup.racks, unassigned, { ownership, subscribers, ranks }) : unassigned;
  const leastLoaded = new LeastLoaded(ownership.load, ranks);
  for (let i = 0; i < rest.length; i++) {
    const member = leastLoaded.among(subscribers[space.topicOf(rest[i])]);
    ownership.grant(rest[i], member);
    leastLoaded.update(member);
  }

  if (leader.general === 'by-topic') noteSortOverflow(group, ownership);
  const balancer = new Balancer(group, setup, ownership, { subscribers, ranks, presumedOwners });
  // Moving a partition that had no owner costs nothing, so such partitions are tried first.
  if (!hasRevoked && leader.general !== 'original') balancer.balance(unassigned);
  if (balancer.balance(all) && !isFresh) balancer.undoUnlessBetter();
  return ownership;
}

/** Gives members the partitions of their accepted claims, in the topics to which they still subscribe. */
function keepValidClaims(
  group: DenseGroup,
  { order, claims, racks }: StickySetup,
  ownership: Ownership,
): { hasRevoked: boolean; presumedOwners: Map<number, number> } {
  const { space, members, leader } = group;
  const lastSubscriber = new Int32Array(space.counts.length).fill(-1);
  // Java records a partition's last claimant as its owner, even if it refused that claim and kept another member's.
  const presumedOwners = new Map<number, number>();
  let hasRevoked = false;
  for (const member of order.filter((each) => claims.kept[each].length > 0)) {
    for (const topic of members[member].topics) lastSubscriber[topic] = member;
    for (const partition of claims.kept[member]) {
      if (leader.general === 'by-topic' ? !space.isOfNonEmptyTopic(partition) : partition >= space.total) continue;
      if (lastSubscriber[space.topicOf(partition)] === member && (racks?.suits(member, partition) ?? true)) {
        ownership.grant(partition, member);
        presumedOwners.delete(partition);
      } else {
        hasRevoked = true;
        if (ownership.owner[partition] >= 0) presumedOwners.set(partition, member);
      }
    }
  }
  return { hasRevoked, presumedOwners };
}

/** Gives each partition to the least loaded subscriber whose rack suits it. Returns the partitions that suit nobody. */
export function giveByRack(
  { space, members }: DenseGroup,
  racks: Racks,
  partitions: Int32Array,
  { ownership, subscribers, ranks }: { ownership: Ownership; subscribers: number[][]; ranks: Int32Array },
): Int32Array {
  const { load } = ownership;
  const byRack = new Map<string | null, { leastLoaded: LeastLoaded; candidates: number[] }>();
  let current: number[] | undefined;
  const leastLoadedIn = (rack: string | null): number[] => {
    const { leastLoaded, candidates } = byRack.get(rack) ?? {};
    return leastLoaded && candidates?.length ? [leastLoaded.among(candidates)] : [];
  };
  return partitions.filter((partition) => {
    if (current !== subscribers[space.topicOf(partition)]) {
      current = subscribers[space.topicOf(partition)];
      for (const each of byRack.values()) each.candidates = [];
      for (const member of current) {
        const { rack } = members[member];
        if (!byRack.has(rack)) byRack.set(rack, { leastLoaded: new LeastLoaded(load, ranks), candidates: [] });
        byRack.get(rack)?.candidates.push(member);
      }
    }
    const [member] = [null, ...racks.racksOf(partition)]
      .flatMap(leastLoadedIn)
      .sort((a, b) => load[a] - load[b] || ranks[a] - ranks[b]);
    if (member === undefined) return true;
    ownership.grant(partition, member);
    byRack.get(members[member].rack)?.leastLoaded.update(member);
    return false;
  });
}

/** Java sorts owned partitions by subtracting their indexes, which overflows for a huge index and a negative one. */
function noteSortOverflow({ space, caveats }: DenseGroup, { owner }: Ownership): void {
  let lowest = 0;
  let highest = 0;
  for (let nonexistent = space.total; nonexistent < space.size; nonexistent++) {
    if (owner[nonexistent] < 0) continue;
    lowest = Math.min(lowest, space.indexOf(nonexistent));
    highest = Math.max(highest, space.indexOf(nonexistent));
  }
  if (highest - lowest >= 2 ** 31)
    caveats.add('Members claim both negative and huge partition numbers, and how Java sorts those is not modelled.');
}

function checkTopicsExist({ space, members, leader }: DenseGroup): void {
  for (const { topics } of members) {
    const missing = topics.find((topic) => space.countOf(topic) === 0);
    if (missing === undefined) continue;
    throw leaderError(
      leader,
      `would throw, as the topic ${printable(space.topicNames[missing])} does not exist. Create it, or unsubscribe.`,
    );
  }
}
