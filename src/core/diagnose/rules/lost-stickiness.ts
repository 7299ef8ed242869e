// Finds members whose claims never reach the leader's assignor, because their libraries write and read claims differently.
import { dropsOlderClaims, type LeaderRules } from '../../assign/leader-rules';
import { clientNamed } from '../../clients/clients';
import { looksLikeSarama } from '../../clients/sarama';
import { claimOf, isSticky, showsClaim } from '../../model/member';
import type { ClassicRound, Member, Round, UserData } from '../../model/model';
import { plannedFor } from '../../model/owners';
import { isEmpty, union } from '../../model/partitions';
import { subscriptionGroupsIn } from '../../model/subscription-groups';
import type { Rule, RuleContext } from '../rule-context';

export const lostStickiness: Rule<ClassicRound> = (context) => {
  const { round, nameOf } = context;
  if (!isSticky(round.protocol)) return [];
  const leader = leaderTraitsOf(context);
  return round.members.flatMap((member) => {
    if (!showsClaim(member) || member.memberId === round.leader) return [];
    const loss =
      round.protocol === 'sticky'
        ? (whySaramaClaimIsLost(member, leader, context) ?? whyEagerClaimIsLost(member, leader))
        : whyCooperativeClaimIsLost(member, leader);
    if (!loss) return [];
    return {
      code: 'lost-stickiness',
      severity: 'warning',
      members: [member.memberId],
      partitions: union([claimOf(member, round.protocol)?.partitions ?? plannedFor(member)]),
      title: `The leader treats ${nameOf(member.memberId)} as new at every rebalance.`,
      details: [loss.cause, 'So its partitions can move each time, even when balance does not need it.', loss.remedy],
    };
  });
};

interface LostClaim {
  cause: string;
  remedy: string;
}

/** What the round shows of how its leader reads claims. */
interface LeaderTraits {
  /** Undefined unless the source names the leader's client. */
  rules: LeaderRules | undefined;
  /** The leader's own entry among the members. */
  member: Member | undefined;
  /** False only if the leader surely cannot read a claim that has kafka-python 3's version prefix. */
  mayReadPrefix: boolean;
  /** The leader drops every claim that is older than the newest one. */
  dropsOlderClaims: boolean;
  /** Some claim has a generation, so the leader takes a claim without one as older. */
  seesGenerations: boolean;
}

const USE_ONE_LIBRARY = 'Use one client library throughout the group, or an assignor that needs no claims.';
const UPGRADE_JAVA = 'Upgrade the Java members to 3.4.1 or later.';

function leaderTraitsOf({ round, claimants, cache }: RuleContext<ClassicRound>): LeaderTraits {
  const rules = round.leaderClient === null ? undefined : clientNamed(round.leaderClient)?.leaderRules;
  const member = round.members.find(({ memberId }) => memberId === round.leader);
  const ranking = (subscriptionGroupsIn(round, cache)?.length === 1 && rules?.quotaClaimRanking) || rules?.claimRanking;
  return {
    rules,
    member,
    mayReadPrefix: mayReadVersionPrefix(round, member, rules),
    dropsOlderClaims: !!ranking && dropsOlderClaims(ranking),
    seesGenerations: claimants.some(({ claim }) => claim.generation !== null),
  };
}

function mayReadVersionPrefix(round: Round, leader: Member | undefined, rules: LeaderRules | undefined): boolean {
  // A leader reads the layout that it writes.
  const layout = userDataLayoutOf(leader);
  if (layout === 'sticky-v0' || layout === 'sticky-v1') return false;
  if (rules) return rules.eagerClaims === 'v1-with-prefix' || rules.eagerClaims === 'v1-with-optional-prefix';
  // kafka-python writes its assignments in version 0.
  return !round.members.some(({ assignment }) => assignment?.value?.version);
}

/** Sarama does not remember its partitions. It sends back the user data that came with its last assignment. */
function whySaramaClaimIsLost(member: Member, leader: LeaderTraits, { rounds, index }: RuleContext): LostClaim | null {
  if (userDataLayoutOf(member)) return null;
  const assignment = member.assignment?.value;
  // Without the assignment's bytes, a leader that subscribes in version 3 is at least known not to be Sarama.
  const getsNoClaim =
    assignment?.version == null ? leader.member?.subscription?.value?.version === 3 : !assignment.userData?.partitions;
  if (!getsNoClaim) return null;
  const assignsTo = ({ members }: Round): boolean =>
    members.some((each) => each.memberId === member.memberId && !isEmpty(plannedFor(each)));
  const wasAssignedTwice = index >= 2 && rounds.slice(index - 2, index).every(assignsTo);
  if (!looksLikeSarama(member, wasAssignedTwice)) return null;
  return {
    cause: 'Sarama claims only what its leader sends back with the assignment, and this leader sends nothing.',
    remedy: USE_ONE_LIBRARY,
  };
}

function whyEagerClaimIsLost(member: Member, leader: LeaderTraits): LostClaim | null {
  const claim = claimOf(member, 'sticky');
  if (!claim || isEmpty(claim.partitions)) return null;
  const layout = userDataLayoutOf(member);
  if (layout === 'kafka-python-3') {
    if (leader.mayReadPrefix) return null;
    return {
      cause: 'kafka-python 3 puts a version before its claim, which other leaders cannot read.',
      remedy: USE_ONE_LIBRARY,
    };
  }
  if (userDataLayoutOf(leader.member) === 'kafka-python-3' || leader.rules?.eagerClaims === 'v1-with-prefix') {
    return {
      cause: 'The leader is kafka-python 3, which reads only claims in its own layout.',
      remedy: USE_ONE_LIBRARY,
    };
  }
  if (!leader.rules) return null;
  const { name, eagerClaims } = leader.rules;
  if (layout === 'sticky-v0' && (eagerClaims === 'v1' || eagerClaims === 'v1-with-optional-prefix')) {
    return {
      cause: `Its claim has no generation field, and the leader (${name}) cannot read a claim without that field.`,
      remedy: USE_ONE_LIBRARY,
    };
  }
  if (claim.generation === null && leader.seesGenerations && leader.dropsOlderClaims) {
    return {
      cause: `Its claim has no generation, and the leader (${name}) keeps only the newest claims.`,
      remedy: UPGRADE_JAVA,
    };
  }
  return null;
}

/** A version 1 subscription has no generation field, so the leader has to look for the generation in the user data. */
function whyCooperativeClaimIsLost(member: Member, leader: LeaderTraits): LostClaim | null {
  const subscription = member.subscription?.value;
  if (!leader.rules || subscription?.version !== 1 || isEmpty(subscription.ownedPartitions ?? [])) return null;
  const { name, cooperativeClaims } = leader.rules;
  const hasStickyUserData = !!subscription.userData?.partitions;
  if (cooperativeClaims === 'subscription-or-sticky-user-data' && !hasStickyUserData) {
    return { cause: `The leader (${name}) cannot find the claim of a Java client before 3.4.`, remedy: UPGRADE_JAVA };
  }
  if (cooperativeClaims === 'subscription-or-first-int32' && hasStickyUserData && leader.dropsOlderClaims) {
    return {
      cause: `The leader (${name}) mistakes the count of topics in this member’s user data for a generation, and drops the claim as old.`,
      remedy: UPGRADE_JAVA,
    };
  }
  return null;
}

function userDataLayoutOf(member: Member | undefined): UserData['layout'] | undefined {
  return member?.subscription?.value?.userData?.layout;
}
