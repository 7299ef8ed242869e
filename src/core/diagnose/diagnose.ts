import { claimOf, namesOf, showsClaim, showsClaims, sortedByName, withHiddenClaims } from '../group/member';
import type { Group, Round } from '../group/model';
import { holdersOf } from '../group/partitions';
import { doubleAssignment } from './double-assignment';
import type { Finding, Rule } from './finding';
import { missingGeneration } from './missing-generation';
import { staleClaim } from './stale-claim';
import { tiedClaim } from './tied-claim';
import { unreadableMetadata } from './unreadable-metadata';

/** The gravest first. */
const RULES: Rule[] = [doubleAssignment, staleClaim, tiedClaim, unreadableMetadata, missingGeneration];

/** The findings of every round, the newest round first. */
export function diagnose(group: Group): Finding[] {
  return group.rounds.toReversed().flatMap(diagnoseRound);
}

export function diagnoseRound(round: Round): Finding[] {
  const nameOf = namesOf(round.members);
  const claimants = sortedByName(round.members, nameOf).flatMap((member) => {
    const claim = claimOf(member, round.protocol);
    // A claim whose generation the source hides can be neither ranked nor faulted.
    return claim && (claim.generation !== null || showsClaim(member)) ? [{ member, claim }] : [];
  });
  const scene = { round, nameOf, claimants, claimantsOf: holdersOf(claimants, ({ claim }) => claim.partitions) };
  return RULES.flatMap((rule) => rule(scene)).map((finding) => {
    const { subscription, assignment } = round.members.find(({ memberId }) => memberId === finding.members[0]) ?? {};
    const isOfAssignment = finding.code === 'double-assignment' || (!subscription?.fault && !!assignment?.fault);
    return {
      ...finding,
      generation: round.generation,
      round,
      where: (isOfAssignment ? assignment : subscription)?.where ?? round.where,
    };
  });
}

/** What to say of a round with no findings. Silence is good news only where there was something to check. */
export function allClear(round: Round): string {
  if (round.members.length === 0) return 'There are no members to check.';
  if (round.kip848) return 'No partition has two owners. The broker assigns, so there are no claims to go stale.';
  if (!round.hasAllMembers || (showsClaims(round) && withHiddenClaims(round).length > 0))
    return 'Whether a claim is stale cannot be told without the other members’ claims.';
  if (!showsClaims(round))
    return round.members.every(({ assignment }) => assignment)
      ? 'No partition has two owners. Whether a claim is stale is not known.'
      : 'There are no claims or assignments to check.';
  return round.members.every(({ assignment }) => assignment)
    ? 'No stale or tied claims, and no partition has two owners.'
    : 'No stale or tied claims. The assignment is not known.';
}

/** The errors and warnings of the group as it is now. */
export function alarmsOf({ rounds, isOutdated }: Group): Finding[] {
  return (isOutdated ? [] : rounds.slice(-1)).flatMap(diagnoseRound).filter(({ severity }) => severity !== 'info');
}
