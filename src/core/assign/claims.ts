// The ways in which leaders settle conflicts between claims.
import { type DenseGroup, NONE } from './dense-group';
import { compareWithLastClaimant } from './last-claimant';
import type { ClaimRanking } from './leader-rules';

/** What is left of the claims once their conflicts are settled. */
export interface RankedClaims {
  /** For each member: the partitions for which its claim is accepted, in the order claimed. */
  kept: (readonly number[])[];
  /** Partitions that two members claim in the same generation. Either member may still be reading them. */
  tied: ReadonlySet<number>;
  /**
   * By partition: a member with an older claim, or -1. The general algorithm offers the partition to that member first
   * if the partition has to move. It is computed on demand, as the quota algorithm does not need it.
   */
  previousOwners(): Int32Array;
}

/** `order` is the order in which the leader goes through the members. */
type RankClaims = (group: DenseGroup, order: readonly number[]) => RankedClaims;

export const CLAIM_RANKINGS: Record<ClaimRanking, RankClaims> = {
  /** Every claim is accepted, so two members can keep one partition (KAFKA-7026). */
  'keep-all': (group) => keepClaimsOf(group, () => true),

  /** The newest claim on each partition wins. In a tie, the member that comes first wins. */
  'newest-then-first': (group, order) => rankNewestThenFirst(group, order, -1),

  /** Like `newest-then-first`, but a missing generation counts as 0. */
  'newest-then-first-from-0': (group, order) => rankNewestThenFirst(group, order, 0),

  /**
   * KIP-341. Like `newest-then-first`, but the second newest claimant is remembered as the previous owner, and among
   * claims without a generation the last one wins.
   */
  'newest-with-previous-owner': (group, order) => rankNewestThenFirst(group, order, -1, { lastWinsIn: null }),

  /** Like `newest-with-previous-owner`, but it is among claims of generation 0 that the last one wins. */
  'newest-with-previous-owner-last-in-0': (group, order) =>
    rankNewestThenFirst(group, order, -Infinity, { lastWinsIn: 0 }),

  /** Only members of the group's newest generation keep anything. In a tie, both keep the partition. */
  'newest-generation-keep-all': (group) => {
    const newest = newestGeneration(group);
    return keepClaimsOf(group, (member) => claimGenerationOf(group, member) === newest);
  },

  /** Only members of the group's newest generation keep anything. In a tie, both lose the partition. */
  'newest-generation-only': (group, order) => {
    const newest = newestGeneration(group);
    const current = order.filter((member) => claimGenerationOf(group, member) === newest);
    return {
      ...resolveConflictsInOrder(group, current, () => 0),
      previousOwners: () => newestStaleClaimants(group, order),
    };
  },

  /**
   * The newest claim on each partition wins, however old it is. In a tie, both members lose the partition. The member
   * that came earlier is ranked only by the generation in its subscription, not by the one in its user data. Where
   * those two differ, the outcome depends on the order of the members.
   */
  'newest-per-partition': (group, order) => ({
    ...resolveConflictsInOrder(
      group,
      order,
      (member, rival) => claimGenerationOf(group, member) - group.members[rival].subscriptionGeneration,
    ),
    previousOwners: () => newestStaleClaimants(group, order),
  }),

  /** A faulty form of `newest-per-partition`, which differs from it when a partition has three or more claims. */
  'newer-than-last-claimant': (group, order) => ({
    ...compareWithLastClaimant(group, order),
    previousOwners: () => newestStaleClaimants(group, order),
  }),

  /** The newest claim wins, but if any two claims on a partition tie, every member loses that partition. */
  'any-tie-drops-all': (group, order) => {
    // Sorting puts claims of one generation next to each other, so that every tie is noticed.
    const oldestFirst = order.toSorted((a, b) => claimGenerationOf(group, a) - claimGenerationOf(group, b));
    const compare = (member: number, rival: number): number =>
      claimGenerationOf(group, member) - claimGenerationOf(group, rival);
    const { kept, tied } = resolveConflictsInOrder(group, oldestFirst, compare);
    return {
      kept: kept.map((claim) => claim.filter((partition) => !tied.has(partition))),
      tied,
      previousOwners: () => noOwners(group),
    };
  },
};

function keepClaimsOf(group: DenseGroup, isAccepted: (member: number) => boolean): RankedClaims {
  const kept = group.members.map(({ claim }, member) => (isAccepted(member) && claim) || NONE);
  return { kept, tied: new Set(), previousOwners: () => noOwners(group) };
}

/**
 * Compares each claim with the best one so far on the same partition. The later claim wins if `compare` is positive,
 * and loses if it is negative. If it is zero, both claims are dropped.
 */
function resolveConflictsInOrder(
  group: DenseGroup,
  order: readonly number[],
  compare: (member: number, rival: number) => number,
): Omit<RankedClaims, 'previousOwners'> {
  const best = noOwners(group);
  const dropped = new Set<number>();
  const tied = new Set<number>();
  const inConflict = new Set<number>();
  const kept = group.members.map(() => NONE);
  for (const member of order) {
    kept[member] = group.members[member].claim ?? NONE;
    for (const partition of kept[member]) {
      const rival = best[partition];
      if (rival >= 0) {
        inConflict.add(member).add(rival);
        const difference = compare(member, rival);
        if (difference < 0) continue;
        if (difference === 0) {
          tied.add(partition);
          dropped.add(partition);
        } else if (rival !== member) dropped.delete(partition);
      }
      best[partition] = member;
    }
  }
  for (const member of inConflict) {
    const won = kept[member].filter((partition) => best[partition] === member && !dropped.has(partition));
    // A member that lists a partition twice is compared with itself. If it wins, the later entry is the one that stays.
    const isLaterKept = compare(member, member) > 0;
    kept[member] = isLaterKept ? [...new Set(won.reverse())].reverse() : [...new Set(won)];
  }
  return { kept, tied };
}

/**
 * A generation below `lowestGeneration` counts as `lowestGeneration`. With `kip341`, previous owners are remembered,
 * and a tie in the generation `lastWinsIn` goes to the member that comes last.
 */
function rankNewestThenFirst(
  group: DenseGroup,
  order: readonly number[],
  lowestGeneration: number,
  kip341?: { lastWinsIn: number | null },
): RankedClaims {
  const winners = noOwners(group);
  const previousOwners = noOwners(group);
  const rankOf = (member: number): number =>
    member < 0 ? -Infinity : Math.max(claimGenerationOf(group, member), lowestGeneration);
  const inConflict = new Set<number>();
  for (const member of order) {
    const rank = rankOf(member);
    const winsTies = group.members[member].generation === kip341?.lastWinsIn;
    for (const partition of group.members[member].claim ?? NONE) {
      const winner = winners[partition];
      if (winner < 0) {
        winners[partition] = member;
        continue;
      }
      inConflict.add(member).add(winner);
      if (rank > rankOf(winner)) {
        previousOwners[partition] = winner;
        winners[partition] = member;
      } else if (rank === rankOf(winner)) winners[partition] = winsTies ? member : winner;
      else if (rank + Number(winsTies) > rankOf(previousOwners[partition])) previousOwners[partition] = member;
    }
  }
  const kept = group.members.map(({ claim }) => claim ?? NONE);
  for (const member of inConflict)
    kept[member] = [...new Set(kept[member])].filter((partition) => winners[partition] === member);
  return { kept, tied: new Set(), previousOwners: () => (kip341 ? previousOwners : noOwners(group)) };
}

/** For each partition: the member with the newest claim among those that are behind the group's newest generation, or -1. */
function newestStaleClaimants(group: DenseGroup, order: readonly number[]): Int32Array {
  const newest = newestGeneration(group);
  const claimants = noOwners(group);
  for (const member of order.filter((each) => claimGenerationOf(group, each) < newest)) {
    for (const partition of group.members[member].claim ?? NONE) {
      const rival = claimants[partition];
      if (rival < 0 || claimGenerationOf(group, member) > claimGenerationOf(group, rival))
        claimants[partition] = member;
    }
  }
  return claimants;
}

function claimGenerationOf({ members }: DenseGroup, member: number): number {
  return members[member].generation ?? -1;
}

function newestGeneration({ members }: DenseGroup): number {
  return members.reduce((newest, { generation }) => Math.max(newest, generation ?? -1), -1);
}

/** A new array of owners, indexed by partition and filled with -1, which means no owner. */
function noOwners({ space }: DenseGroup): Int32Array {
  return new Int32Array(space.size).fill(-1);
}
