import { claimOf, type NameOf, namesOf, showsClaim, sortedByName } from '../model/member';
import type { Claim, Member, Round } from '../model/model';
import { hasPlan, Owners, ownersIn } from '../model/owners';
import type { RoundCache } from '../model/round-cache';
import { type SubscriptionGroup, subscriptionGroupsIn } from '../model/subscription-groups';
import type { FindingDraft } from './finding';
import { isHandover, isReconciling } from './history/handover';

/** Looks for one kind of finding in one round. A rule that is only for classic groups takes a `ClassicRound`. */
export type Rule<R extends Round = Round> = (context: RuleContext<R>) => FindingDraft[];

/** A member that claims partitions, or a generation. */
export interface Claimant {
  member: Member;
  claim: Claim;
}

/** A round, with the things that several rules need computed once. */
export interface RuleContext<R extends Round = Round> {
  round: R;
  /** All the group's rounds, and the index of this round in that list. */
  rounds: readonly Round[];
  index: number;
  cache: RoundCache;
  nameOf: NameOf;
  /** Sorted by name. */
  claimants: Claimant[];
  /** Whether any partition is claimed by more than one member. */
  hasDoubleClaims: boolean;
  /** The members that claim a partition. */
  claimantsOf: (topic: string, partition: number) => readonly Claimant[];
  /** The owners, if the round is settled: its whole assignment is known, is final, and gives no partition twice. */
  settled: Owners | null;
  /** Whether the round is settled and also known not to be the first half of a cooperative rebalance. */
  isSurelySettled: boolean;
  /** The members, grouped by their topics. Null if some subscription is unknown, and for Kafka Streams. */
  subscriptionGroups: SubscriptionGroup[] | null;
}

export function ruleContextOf(rounds: readonly Round[], index: number, cache: RoundCache): RuleContext {
  const round = rounds[index];
  const nameOf = namesOf(round.members);
  const claimants = sortedByName(round.members, nameOf).flatMap((member) => {
    const claim = claimOf(member, round.protocol);
    // If the source hides a claim's generation, the claim cannot be judged, so it is left out.
    return claim && (claim.generation !== null || showsClaim(member)) ? [{ member, claim }] : [];
  });
  const claims = new Owners(claimants.map(({ claim }) => claim.partitions));
  // Kafka Streams places tasks and standbys by rules of its own, so its balance is not judged.
  const isJudged = round.protocol !== 'stream';
  const handsOver = isHandover(round, rounds[index - 1], cache);
  const owners = isJudged && hasPlan(round) && !handsOver && !isReconciling(round) ? ownersIn(round, cache) : null;
  const settled = owners?.hasDoubleOwners ? null : owners;
  return {
    round,
    rounds,
    index,
    cache,
    nameOf,
    claimants,
    hasDoubleClaims: claims.hasDoubleOwners,
    claimantsOf: (topic, partition) => claims.ownersOf(topic, partition).map((each) => claimants[each]),
    settled,
    isSurelySettled: settled !== null && handsOver === false,
    subscriptionGroups: isJudged ? subscriptionGroupsIn(round, cache) : null,
  };
}
