// The parts of the JSON that several jobs share. Scripts rely on them: fields may be added, but never renamed or removed.
import { toHex } from '../core/bytes';
import type { Change } from '../core/diagnose/history/changes';
import { reasonFromTrigger, type RoundEvents } from '../core/model/events';
import { assignedTo, claimOf, isKip848Member } from '../core/model/member';
import type { Assignment, FileLine, Member, MemberStep, Round, Subscription, UserData } from '../core/model/model';
import { type Partitions, type PartitionsByTopic, toRecord } from '../core/model/partitions';
import { inferredGeneration, isClassic, leaderClientOf, leaderOf, statedGeneration } from '../core/model/round';

/** An offset or a lag as a decimal string, because a JSON number holds only 53 bits. Null if unknown. */
export type OffsetJson = string | null;

/** Each member's partitions, by member id. */
export type PlanJson = Record<string, PartitionsByTopic>;

export interface UserDataJson {
  layout: UserData['layout'];
  partitions: PartitionsByTopic | null;
  generation: number | null;
  hex: string;
}

export interface SubscriptionJson {
  version: number | null;
  topics: string[];
  userData: UserDataJson | null;
  ownedPartitions: PartitionsByTopic | null;
  generation: number | null;
  rack: string | null;
}

export interface AssignmentJson {
  version: number | null;
  partitions: PartitionsByTopic;
  userData: UserDataJson | null;
}

export interface MemberJson {
  memberId: string;
  clientId: string | null;
  groupInstanceId: string | null;
  host: string | null;
  subscription: SubscriptionJson | null;
  claim: { partitions: PartitionsByTopic; generation: number | null } | null;
  assignment: PartitionsByTopic | null;
  /** This field and the next two are present only under KIP-848. */
  memberEpoch?: number | null;
  targetAssignment?: PartitionsByTopic;
  pattern?: string | null;
  /** The fields from here on are present only under KIP-848, and only if the source shows them. */
  steps?: StepJson[];
  rebalanceTimeoutMs?: number;
  serverAssignor?: string;
  usesClassicProtocol?: boolean;
}

/** One step of a KIP-848 member on its way to its target. */
export interface StepJson {
  at: string | null;
  memberEpoch: number;
  state: MemberStep['state'];
  /** The partitions that the member has and may keep. */
  assigned: PartitionsByTopic;
  /** The partitions that the member has and must give up. */
  revoking: PartitionsByTopic;
  where: FileLine | null;
}

/** How a round differs from the round before it. The lists name members. */
export interface ChangeJson {
  joined: string[];
  left: string[];
  /** The members that came back with a new member id. */
  returned: string[];
  /** True if the round only revokes partitions. Its moves are counted in the round that assigns them. */
  isHandover: boolean;
  /** The number of partitions that changed owner. */
  moved: number | null;
  /** The fewest moves that reach the best balance. */
  needed: number | null;
}

export interface RoundJson {
  generation: number | null;
  inferredGeneration: number | null;
  protocol: string | null;
  leader: string | null;
  leaderClient: string | null;
  at: string | null;
  reason: string | null;
  /** How long the rebalance took, or null if the source does not show that. Absent for a round decoded by itself. */
  durationMs?: number | null;
  /** Present if the group became empty after this round, at a known time. */
  emptiedAt?: string;
  hasAllMembers: boolean;
  memberCount: number | null;
  /** What changed since the round before. Absent for a round that was decoded by itself. */
  change?: ChangeJson | null;
  /** This field and the next are present only under KIP-848. */
  groupEpoch?: number | null;
  assignmentEpoch?: number | null;
  /** The id of each topic, by name. A topic whose name is unknown is called by its id. */
  topicIds?: Record<string, string>;
  /** Present if no assignor made the round, because the group only changed its protocol. */
  isConverted?: boolean;
  members: MemberJson[];
}

export function offsetJson(offset: bigint | null | undefined): OffsetJson {
  return offset?.toString() ?? null;
}

export function planJson(plan: readonly (readonly [memberId: string, partitions: Partitions])[]): PlanJson {
  return Object.fromEntries(plan.map(([memberId, partitions]) => [memberId, toRecord(partitions)]));
}

export function fileLineJson(where: FileLine | null): FileLine | null {
  return where && { file: where.file, line: where.line };
}

/** `inGroup` is what the rest of the group says about the round. */
export function roundJson(
  round: Round,
  inGroup?: { change: Change | null; events: RoundEvents; durationMs: number | null },
): RoundJson {
  const emptiedAt = inGroup?.events.emptied?.at?.text;
  return {
    generation: statedGeneration(round),
    inferredGeneration: inferredGeneration(round),
    protocol: round.protocol,
    leader: leaderOf(round),
    leaderClient: leaderClientOf(round),
    at: round.at?.text ?? null,
    reason: reasonFromTrigger(inGroup?.events.trigger ?? null),
    ...(inGroup && { durationMs: inGroup.durationMs }),
    ...(emptiedAt !== undefined && { emptiedAt }),
    hasAllMembers: round.hasAllMembers,
    memberCount: round.hasAllMembers ? round.members.length : round.memberCount,
    ...(inGroup && { change: inGroup.change && changeJson(inGroup.change) }),
    ...(!isClassic(round) && { groupEpoch: round.groupEpoch, assignmentEpoch: round.assignmentEpoch }),
    ...(!isClassic(round) && round.topicIds && { topicIds: Object.fromEntries(round.topicIds) }),
    ...(round.isConverted && { isConverted: true }),
    members: round.members.map((member) => memberJson(member, round.protocol)),
  };
}

function changeJson({ joined, left, returned, isHandover, moved, needed }: Change): ChangeJson {
  return { joined, left, returned, isHandover, moved, needed };
}

export function memberJson(member: Member, protocol: string | null): MemberJson {
  const claim = claimOf(member, protocol);
  const subscription = member.subscription?.value ? subscriptionJson(member.subscription.value) : null;
  // A log that prints only part of a subscription does not show its version.
  if (subscription && member.subscription?.printed === 'in-part') subscription.version = null;
  const json: MemberJson = {
    memberId: member.memberId,
    clientId: member.clientId,
    groupInstanceId: member.groupInstanceId,
    host: member.host,
    subscription,
    claim: claim && { partitions: toRecord(claim.partitions), generation: claim.generation },
    assignment: partitionsJson(assignedTo(member)),
  };
  if (!isKip848Member(member)) return json;
  const { memberEpoch, target, pattern, steps, rebalanceTimeoutMs, serverAssignor, usesClassicProtocol } = member;
  return {
    ...json,
    ...((target || memberEpoch !== null) && { memberEpoch, pattern }),
    ...(target && { targetAssignment: toRecord(target) }),
    ...(steps && { steps: steps.map(stepJson) }),
    ...(rebalanceTimeoutMs !== undefined && { rebalanceTimeoutMs }),
    ...(serverAssignor !== undefined && { serverAssignor }),
    ...(usesClassicProtocol && { usesClassicProtocol }),
  };
}

function stepJson({ at, memberEpoch, state, assigned, revoking, where }: MemberStep): StepJson {
  return {
    at: at?.text ?? null,
    memberEpoch,
    state,
    assigned: toRecord(assigned),
    revoking: toRecord(revoking),
    where: fileLineJson(where),
  };
}

export function subscriptionJson(subscription: Subscription): SubscriptionJson {
  return {
    version: subscription.version,
    topics: subscription.topics,
    userData: subscription.userData && userDataJson(subscription.userData),
    ownedPartitions: partitionsJson(subscription.ownedPartitions),
    generation: subscription.generation,
    rack: subscription.rack,
  };
}

export function assignmentJson({ version, partitions, userData }: Assignment): AssignmentJson {
  return { version, partitions: toRecord(partitions), userData: userData && userDataJson(userData) };
}

export function userDataJson({ layout, partitions, generation, bytes }: UserData): UserDataJson {
  return { layout, partitions: partitionsJson(partitions), generation, hex: toHex(bytes) };
}

function partitionsJson(partitions: Partitions | null): PartitionsByTopic | null {
  return partitions && toRecord(partitions);
}
