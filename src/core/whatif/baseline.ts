import { assign } from '../assign/assign';
import { UserError } from '../errors';
import { assignedTo } from '../group/member';
import type { Group, Round } from '../group/model';
import type { Partitions } from '../group/partitions';
import { groupName } from '../group/round';
import { protocolTypeOf } from '../protocol/payload';
import { printable } from '../words';

/** The round that a what-if starts from: the newest in which every member is known. */
export function baselineOf(group: Group): Round {
  const round = group.rounds.findLast((each) => whyNoPreview(group, each) === null) ?? group.rounds.at(-1);
  const problem = whyNoPreview(group, round);
  if (!round || problem !== null) throw new UserError([problem, ...group.notes].join(' '));
  return round;
}

export function whyNoPreview(group: Group, round: Round | undefined): string | null {
  const cannot = `A rebalance of ${groupName(group)} cannot be previewed`;
  if (round && protocolTypeOf(round) !== 'consumer') {
    return `${cannot}: it is a ${printable(protocolTypeOf(round))} group, which has no partitions to assign.`;
  }
  if (round?.hasAllMembers && round.members.some(({ subscription }) => subscription)) return null;
  return `${cannot} without every member’s subscription.`;
}

/** What each member has after the round. If the source ends before the SyncGroup, the leader's plan is worked out. */
export function assignmentsAfter(
  round: Round,
  topics: Record<string, number>,
  leader: string,
): Map<string, Partitions> {
  if (!lacksAssignments(round)) {
    return new Map(round.members.map((member) => [member.memberId, assignedTo(member) ?? []]));
  }
  const members = round.members.map(({ memberId, groupInstanceId, subscription }) => {
    return { memberId, groupInstanceId, metadata: subscription?.bytes ?? new Uint8Array() };
  });
  const plan = assign({ protocol: round.protocol ?? '', topics, members }, { leader });
  return new Map(members.map(({ memberId }) => [memberId, plan.listOf(memberId)]));
}

export function lacksAssignments(round: Round): boolean {
  return round.members.some(({ assignment }) => !assignment || assignment.isCut);
}
