// Follows a KIP-848 group through its heartbeats. A heartbeat carries only what has changed, so each member's state is
// kept from one heartbeat to the next.
import type { GroupEvent, MemberStep } from '../../core/model/model';
import { areSame, difference, intersection, type Partitions, union } from '../../core/model/partitions';
import type { Time } from '../../core/model/time';
import type { HeartbeatRequest, HeartbeatResponse } from '../../core/protocol/kip-848-messages';
import { printedAssignment, printedSubscription } from '../../core/protocol/printed';
import type { Evidence } from '../evidence';
import { PartitionCounter } from './partition-counter';

/** A request with its response. A source may lack some fields, and it may cut a long list of partitions short. */
export interface Heartbeat {
  groupId: string | null;
  clientId: string | null;
  request: Pick<HeartbeatRequest, 'memberId' | 'memberEpoch'> & Partial<HeartbeatRequest>;
  response: Pick<HeartbeatResponse, 'errorCode' | 'memberEpoch'> & Partial<HeartbeatResponse>;
  /** The response has a new assignment, but the source does not show all of it. */
  isAssignmentCut?: boolean;
}

const [JOIN_EPOCH, LEAVE_EPOCH] = [0, -1];
const GROUP_ID_NOT_FOUND = 69;

/** An error that only tells a member to look for its coordinator again is not listed, as that is routine. */
const EVENT_BY_ERROR_CODE = new Map<number, Pick<GroupEvent, 'kind' | 'cause'>>([
  [25, { kind: 'member-evicted', cause: 'unknown-member-id' }],
  [30, { kind: 'join-refused', cause: 'not-authorized' }],
  [35, { kind: 'join-refused', cause: 'protocol-not-supported' }],
  [42, { kind: 'join-refused', cause: null }],
  [GROUP_ID_NOT_FOUND, { kind: 'join-refused', cause: null }],
  [81, { kind: 'join-refused', cause: 'group-full' }],
  [82, { kind: 'member-fenced', cause: null }],
  [110, { kind: 'member-evicted', cause: 'stale-generation' }],
  [111, { kind: 'member-fenced', cause: null }],
  [112, { kind: 'join-refused', cause: 'protocol-not-supported' }],
  [128, { kind: 'join-refused', cause: null }],
]);

interface GroupState {
  /** The newest target that any member has reached. */
  highestEpoch: number;
  members: Map<string, MemberState>;
  memberIdByInstanceId: Map<string, string>;
  counter: PartitionCounter;
}

interface MemberState {
  epoch: number;
  /** Null until the source shows what the member has. */
  assigned: Partitions | null;
  revoking: Partitions;
  /** The newest target at the member's last heartbeat. */
  lastTargetEpoch: number;
  /**
   * A new assignment for a member whose earlier partitions are unknown. The member may have gained partitions or lost
   * some, and only its later heartbeats show which.
   */
  undecidedStep?: MemberStep;
  /** The steps of a revocation that has not ended. They were reported as one part, so they stay in one round. */
  revocation?: MemberStep[];
  lastSeenAt?: Time | null;
}

export class HeartbeatReader {
  private readonly groups = new Map<string | null, GroupState>();

  /**
   * `partitionCountOf` gives the latest known count of a topic, by name. Set `addsEvents` to false for a log whose other
   * lines already tell of joins, leaves and errors.
   */
  constructor(
    private readonly evidence: Evidence,
    private readonly partitionCountOf: (topic: string) => number | undefined = () => undefined,
    private readonly addsEvents = true,
  ) {}

  add(heartbeat: Heartbeat): void {
    const { groupId, request, response } = heartbeat;
    if (request.memberEpoch < 0) return this.onLeave(heartbeat);
    if (response.errorCode !== 0) return this.onError(heartbeat);
    const group = this.groups.get(groupId) ?? this.addGroup(groupId);
    const memberId = response.memberId || request.memberId;
    const isJoin = request.memberEpoch === JOIN_EPOCH;
    if (isJoin) this.removeMember(group, memberId);
    let member = group.members.get(memberId);
    if (!member || request.topics || request.pattern) this.addMetadata(heartbeat, group, memberId);
    if (!member) {
      member = { epoch: response.memberEpoch, assigned: isJoin ? [] : null, revoking: [], lastTargetEpoch: 0 };
      group.members.set(memberId, member);
    }
    if (isJoin) this.onJoin(heartbeat, group, memberId);
    for (const list of [request.owned, response.assignment]) group.counter.addPartitions(list ?? []);
    this.follow(heartbeat, group, memberId, member);
  }

  /** Call this when the group turns classic again. Returns whether the group had sent heartbeats. */
  endGroup(groupId: string | null): boolean {
    this.groups.get(groupId)?.counter.endRound();
    return this.groups.delete(groupId);
  }

  end(): void {
    for (const [groupId, { counter, members }] of this.groups) {
      counter.endRound();
      // A member's last heartbeat shows for how long, at least, it has been revoking.
      const seenUntil = [...members.values()].find(({ revocation }) => revocation)?.lastSeenAt;
      if (seenUntil && groupId !== null) this.evidence.addFacts({ groupId, seenUntil });
    }
  }

  private removeMember(group: GroupState | undefined, memberId: string): void {
    const { at, where } = this.evidence;
    const revocation = group?.members.get(memberId)?.revocation;
    revocation?.push({ ...revocation[0], at, where, state: 'removed', assigned: [], revoking: [] });
    group?.members.delete(memberId);
  }

  private addGroup(groupId: string | null): GroupState {
    const counter = new PartitionCounter(this.evidence, this.partitionCountOf);
    const group = { highestEpoch: 0, members: new Map(), memberIdByInstanceId: new Map(), counter };
    this.groups.set(groupId, group);
    this.evidence.markKip848(groupId);
    return group;
  }

  private addMetadata({ groupId, clientId, request, response }: Heartbeat, group: GroupState, memberId: string): void {
    const { groupInstanceId = null, topics, rack, pattern, rebalanceTimeoutMs, serverAssignor } = request;
    group.counter.addTopics(topics ?? []);
    const member = {
      ...{ memberId, clientId, groupInstanceId, pattern: pattern || null, usesClassicProtocol: false },
      subscription: topics ? printedSubscription({ topics, rack: rack || undefined }, null, null) : null,
      ...(rebalanceTimeoutMs && { rebalanceTimeoutMs }),
      ...(serverAssignor && { serverAssignor }),
    };
    const timeouts = { rebalanceMs: rebalanceTimeoutMs, heartbeatMs: response.heartbeatIntervalMs };
    this.evidence.addMemberMetadata(groupId, member, timeouts);
  }

  private onJoin(heartbeat: Heartbeat, group: GroupState, memberId: string): void {
    const { groupInstanceId } = heartbeat.request;
    const { memberEpoch } = heartbeat.response;
    const formerId = groupInstanceId ? group.memberIdByInstanceId.get(groupInstanceId) : undefined;
    if (groupInstanceId) group.memberIdByInstanceId.set(groupInstanceId, memberId);
    const hasNewTarget = memberEpoch > group.highestEpoch;
    if (formerId && formerId !== memberId) this.addEvent(heartbeat, { kind: 'member-replaced', memberId: formerId });
    else this.addEvent(heartbeat, { kind: 'member-joined', memberId, generation: hasNewTarget ? memberEpoch : null });
  }

  /** A static member that will come back leaves with another epoch, and the group keeps its place. */
  private onLeave(heartbeat: Heartbeat): void {
    const { groupId, request, response } = heartbeat;
    if (response.errorCode !== 0) return;
    const group = this.groups.get(groupId) ?? this.addGroup(groupId);
    this.removeMember(group, request.memberId);
    if (request.memberEpoch !== LEAVE_EPOCH) return;
    group.memberIdByInstanceId.delete(request.groupInstanceId ?? '');
    this.addEvent(heartbeat, { kind: 'member-left', generation: group.highestEpoch ? group.highestEpoch + 1 : null });
  }

  /** A refused member shows nothing of the group's protocol: after a refused upgrade, the group is still classic. */
  private onError(heartbeat: Heartbeat): void {
    const { groupId, request, response } = heartbeat;
    let event = EVENT_BY_ERROR_CODE.get(response.errorCode);
    if (response.errorCode === GROUP_ID_NOT_FOUND && request.memberEpoch !== JOIN_EPOCH)
      event = { kind: 'member-evicted', cause: 'unknown-member-id' };
    if (response.errorMessage?.startsWith('Cannot upgrade'))
      event = { kind: 'join-refused', cause: 'migration-refused' };
    if (event) this.addEvent(heartbeat, { ...event, text: this.evidence.shortCopyOf(response.errorMessage ?? null) });
    else if (groupId !== null) this.evidence.addFacts({ groupId });
    if (event?.kind !== 'member-evicted') return;
    this.removeMember(this.groups.get(groupId), request.memberId);
    this.evidence.markKip848(groupId);
  }

  private addEvent(
    { groupId, clientId, request }: Heartbeat,
    known: Pick<GroupEvent, 'kind'> & Partial<GroupEvent>,
  ): void {
    if (!this.addsEvents) return;
    const sender = { memberId: request.memberId || null, clientId, groupInstanceId: request.groupInstanceId ?? null };
    this.evidence.addEvent(groupId, { reportedBy: 'member', ...sender, ...known });
  }

  /** Adds a step if the heartbeat changes the member's epoch or its partitions. */
  private follow(heartbeat: Heartbeat, group: GroupState, memberId: string, member: MemberState): void {
    const { groupId, request, response, isAssignmentCut } = heartbeat;
    const { memberEpoch } = response;
    const { at, where } = this.evidence;
    const before = { ...member };
    member.lastSeenAt = at;
    updateMember(member, heartbeat);
    const { assigned, revoking } = member;

    // The coordinator moves a member to the newest target at each heartbeat, unless the member must first revoke.
    const isBehind = memberEpoch < group.highestEpoch;
    const isNewTarget = memberEpoch > group.highestEpoch && revoking.length === 0;
    if (isNewTarget) {
      group.highestEpoch = memberEpoch;
      group.counter.startRound(this.evidence.addTarget(groupId, { assignmentEpoch: memberEpoch }));
    }
    const addStep = (step: MemberStep): void => {
      const steps = [step];
      this.evidence.addTarget(groupId, {}, [{ memberId, steps }]);
      member.revocation = step.state === 'unrevoked' ? steps : undefined;
    };
    if (before.undecidedStep && (request.owned || isBehind || response.assignment)) {
      const hasRevoked = isBehind || memberEpoch > before.epoch;
      addStep({ ...before.undecidedStep, state: hasRevoked ? 'unrevoked' : null });
      member.undecidedStep = undefined;
    }

    const isJoin = request.memberEpoch === JOIN_EPOCH;
    // From Kafka 4.3 a target may be delayed. A newcomer then gets the epoch of a target in which it has no part.
    if (isJoin && !isNewTarget && assigned?.length === 0) {
      member.lastTargetEpoch = group.highestEpoch;
      return;
    }
    const isChanged = isJoin || memberEpoch !== before.epoch || !areSameHoldings(before, member);
    if (assigned && isChanged) {
      const isUnrevoked = revoking.length > 0 || isBehind;
      const step: MemberStep = { at, where, memberEpoch, state: isUnrevoked ? 'unrevoked' : null, assigned, revoking };
      const isUndecided = !before.assigned && !request.owned && !isUnrevoked && memberEpoch === request.memberEpoch;
      if (isUndecided) member.undecidedStep = step;
      else addStep(step);
    } else if (member.lastTargetEpoch < group.highestEpoch && !(isBehind && isAssignmentCut)) {
      // The member belongs to this round although it takes no step, as when it is stuck in an earlier revocation.
      const assignment = assigned && printedAssignment(union([assigned, revoking]));
      this.evidence.addTarget(groupId, { assignmentEpoch: group.highestEpoch }, [
        { memberId, memberEpoch, assignment },
      ]);
    }
    member.lastTargetEpoch = group.highestEpoch;
  }
}

/** Applies what the member says that it has, and then what the coordinator tells it to have. */
function updateMember(member: MemberState, { request: { owned }, response, isAssignmentCut }: Heartbeat): void {
  if (!owned && !response.assignment && !isAssignmentCut && response.memberEpoch === member.epoch) return;
  // The epoch moves only after the member has given up what it had to.
  const unrevoked = response.memberEpoch > member.epoch ? [] : member.revoking;
  let held = owned ?? [];
  if (member.assigned) held = union([member.assigned, unrevoked]);
  if (owned) held = intersection(held, owned);
  const told = response.assignment?.filter(({ partitions }) => partitions.length > 0);
  member.epoch = response.memberEpoch;
  member.assigned = isAssignmentCut ? null : (told ?? member.assigned ?? owned ?? null);
  member.revoking = member.assigned ? difference(held, member.assigned) : [];
}

function areSameHoldings(a: MemberState, b: MemberState): boolean {
  if (a.assigned === b.assigned && a.revoking === b.revoking) return true;
  return !!a.assigned && !!b.assigned && areSame(a.assigned, b.assigned) && areSame(a.revoking, b.revoking);
}
