// Turns the records of a KIP-848 group into rounds. A record holds only what changed, so the records are applied in
// order to a copy of the group, as its coordinator does when it loads the group.
import { groupBy } from '../collections';
import { newEvent } from '../model/events';
import { newKip848Member } from '../model/member';
import type { FileLine, GroupEvent, Kip848Member, Kip848Round, MemberStep } from '../model/model';
import type { Partitions } from '../model/partitions';
import { newKip848Round } from '../model/round';
import type { HistoryItem } from '../model/series';
import { mayBeWithin, millisBetween, type Time } from '../model/time';
import { assignmentAfter } from '../model/merge-targets';
import { emptiedEvent } from './group-record';
import type { CurrentAssignment, Kip848Key, Kip848Value, MemberMetadata, TopicIdPartitions } from './kip-848-records';
import { printedSubscription } from './printed';

export interface Kip848Record extends Pick<Kip848Key, 'type' | 'subject'> {
  /** `deleted` is a tombstone. `unreadable` is a value that is damaged, or whose version is not known. */
  value: Kip848Value | 'deleted' | 'unreadable';
  at: Time | null;
  where: FileLine | null;
}

/** A record of a KIP-848 group, or the round or event that a record of a classic group stands for. */
export type RecordedItem = HistoryItem | Kip848Record;

/** The records of one change of protocol are written together, so their times are closer than this. */
const SAME_WRITE_MILLIS = 5000;

/** The coordinator starts a member's rebalance timer a moment before it writes the record. */
const TIMER_SLACK_MILLIS = 100;

/** By the number that a record has. */
const STATES = ['stable', 'unrevoked', 'unreleased'] as const;

/** What the records so far say about one member. */
interface MemberState {
  /** The member without its partitions. Null until a record gives it. */
  metadata: Kip848Member | null;
  target: Partitions | null;
  lastStep: MemberStep | null;
  /** The member as it is in the current round. Null if it joined after that round's target was computed. */
  inRound: Kip848Member | null;
  /** The steps that the member took before it was in any round. */
  earlySteps: MemberStep[];
  /** When the member was told to give up partitions that it still has. */
  revokingSince: Time | null;
  changedAt: Time | null;
}

/** Takes one group's records, oldest first. The topics in its rounds are called by their ids. */
export class RecordedTargets {
  /** The name of each topic id in the records, or null if they do not give it. */
  readonly topicNames = new Map<string, string | null>();
  /** Whether some records were left out because they could not be read. */
  hasUnreadableRecords = false;
  /** Whether records are missing before the first one or between two, as they are after compaction. */
  hasGaps = false;
  /** In the order in which the members joined. */
  private members = new Map<string, MemberState>();
  private topicsByRegex = new Map<string, string[]>();
  private groupEpoch: number | null = null;
  private round: Kip848Round | null = null;
  /** The rounds that list all members, as far as the records have shown. */
  private completeRounds: Kip848Round[] = [];
  /** Whether every record since the group's first has been seen. */
  private isFromStart = false;
  private isLastTargetUnreadable = false;
  /** Whether the tombstones that delete the whole group have begun. */
  private isBeingDeleted = false;
  /** The last deletion of the group as a KIP-848 group. Any other deletion was of a classic group. */
  private ownDeletion: GroupEvent | null = null;
  private previous: HistoryItem | undefined;
  private wasEmptyWhenDeleted = false;
  /** The static member that the last tombstone removed. Its successor's records follow if it has only restarted. */
  private removedStaticMember: Kip848Member | null = null;
  private added: HistoryItem[] = [];

  /** `presentMembers` were in the group before the first record, and have no record of their metadata. */
  constructor(presentMembers: readonly Kip848Member[] = []) {
    for (const member of presentMembers) {
      const metadata = { ...member, memberEpoch: null, assignment: null, target: null, steps: undefined };
      Object.assign(this.memberState(member.memberId, null), { metadata, target: member.target });
    }
  }

  /** Returns the rounds and events that begin with this item. Later items may still change them. */
  add(item: RecordedItem): HistoryItem[] {
    this.added = [];
    if ('subject' in item) this.addRecord(item);
    else this.addClassic(item);
    return this.added;
  }

  private emit(item: HistoryItem): void {
    if (item.event?.kind === 'group-deleted') this.wasEmptyWhenDeleted = this.previous?.event?.kind === 'group-emptied';
    this.previous = item;
    this.added.push(item);
  }

  private addClassic(item: HistoryItem): void {
    const deletion = this.deletionThatChangedProtocol((item.round ?? item.event).at);
    if (deletion && deletion === this.ownDeletion) {
      Object.assign(deletion, { kind: 'protocol-changed', cause: 'downgrade' });
      if (item.round && !this.wasEmptyWhenDeleted) item.round.isConverted = true;
    }
    this.emit(item);
  }

  /**
   * A group that changes its protocol is deleted, and written again at once in the other form. A group with members
   * cannot be deleted in any other way, and compaction may have removed the records that followed at once.
   */
  private deletionThatChangedProtocol(now: Time | null): GroupEvent | null {
    const event = this.previous?.event;
    if (event?.kind !== 'group-deleted') return null;
    return !this.wasEmptyWhenDeleted || mayBeWithin(SAME_WRITE_MILLIS, event.at, now) ? event : null;
  }

  private addRecord(record: Kip848Record): void {
    const { value, subject, at } = record;
    if (value === 'deleted') return this.addTombstone(record);
    const deletion = this.deletionThatChangedProtocol(at);
    if (deletion && deletion !== this.ownDeletion) deletion.kind = 'protocol-changed';
    this.isBeingDeleted = false;
    if (value === 'unreadable') {
      this.hasUnreadableRecords = true;
      if (record.type === 'member-target') this.memberState(subject, at).target = null;
      if (record.type === 'group-epoch') this.groupEpoch = null;
      if (record.type === 'target-epoch') {
        this.endRound();
        this.isLastTargetUnreadable = true;
      }
      return;
    }
    switch (value.type) {
      case 'group-epoch':
        return this.onGroupEpoch(value.data.epoch, record);
      case 'topics':
        for (const { topicId, topicName } of value.data.topics) this.topicNames.set(topicId, topicName);
        return;
      case 'regex':
        return void this.topicsByRegex.set(subject, value.data.topics);
      case 'member':
        return this.onMember(toMember(subject, value.data), at);
      case 'member-target':
        this.memberState(subject, at).target = this.toPartitions(value.data.topicPartitions);
        return;
      case 'target-epoch':
        return this.onTarget(value.data.assignmentEpoch, record);
      case 'member-assignment':
        return this.onStep(value.data, record);
    }
  }

  /** A group is deleted by a tombstone for each of its keys. That of its target's epoch comes before its members'. */
  private addTombstone(record: Kip848Record): void {
    const { type, subject, at, where } = record;
    if (type === 'regex') this.topicsByRegex.delete(subject);
    if (type === 'target-epoch') this.isBeingDeleted = true;
    if (type === 'member' && !this.isBeingDeleted) this.onRemoval(record);
    if (type !== 'group-epoch') return;
    this.ownDeletion = newEvent({ kind: 'group-deleted', reportedBy: 'coordinator', at, where });
    this.emit({ event: this.ownDeletion });
    this.members = new Map();
    this.topicsByRegex = new Map();
    this.groupEpoch = null;
    this.round = null;
    this.completeRounds = [];
    this.isFromStart = false;
  }

  private onGroupEpoch(epoch: number, { at, where }: Kip848Record): void {
    // A restart removes and adds a static member with no new epoch in between, so this member was really removed.
    this.removedStaticMember = null;
    if (this.groupEpoch === null) {
      // The first member of a new group raises its epoch to 1, or on newer brokers to 2. A group that moves to KIP-848
      // gets its first epoch in the same write as the tombstone of its classic record.
      const change = this.previous?.event?.kind === 'protocol-changed' ? this.previous.event : undefined;
      const isFirstWrite = !!change && (millisBetween(change.at, at) ?? 0) === 0;
      if (!this.round && (epoch <= 2 || isFirstWrite)) this.isFromStart = true;
      if (!this.isFromStart) this.hasGaps = true;
    } else if (epoch > this.groupEpoch + 1) {
      // Any member may have left, or got another target, in the records that are missing.
      for (const [id, { changedAt }] of this.members) if (changedAt?.millis !== at?.millis) this.members.delete(id);
      this.endRound();
      this.hasGaps = true;
      this.isFromStart = false;
      this.completeRounds = [];
    }
    this.groupEpoch = epoch;
    const knowsAllMembers = this.isFromStart || !!this.round?.hasAllMembers;
    if (this.members.size === 0 && this.round && knowsAllMembers)
      this.emit({ event: { ...emptiedEvent({ generation: epoch, at }), where } });
  }

  /** Later steps belong to a target whose record is missing, so they must not be added to the current round. */
  private endRound(): void {
    for (const state of this.members.values()) state.inRound = null;
  }

  private onMember(metadata: Kip848Member, at: Time | null): void {
    const state = this.memberState(metadata.memberId, at);
    state.metadata = metadata;
    const { inRound } = state;
    // Compaction keeps only a member's last metadata, which may come after the target.
    if (inRound && !inRound.subscription) {
      const { target, assignment, memberEpoch, steps } = inRound;
      Object.assign(inRound, this.withRegexTopics(metadata), { target, assignment, memberEpoch, steps });
    }
    const former = this.removedStaticMember;
    this.removedStaticMember = null;
    if (!former || former.groupInstanceId !== metadata.groupInstanceId) return;
    // A static member that restarts takes over its target under a new id, and no new target is computed.
    former.restart = {
      formerId: former.restart?.formerId ?? former.memberId,
      topics: metadata.subscription?.value?.topics ?? null,
    };
    Object.assign(former, {
      memberId: metadata.memberId,
      clientId: metadata.clientId,
      host: metadata.host,
      hasRestarted: true,
    });
    former.steps?.pop();
    state.inRound = former;
  }

  private onTarget(assignmentEpoch: number, { at, where }: Kip848Record): void {
    const states = [...this.members.values()];
    const isFirstAfterUpgrade = this.previous?.event?.kind === 'protocol-changed';
    const members = [...this.members].map(([memberId, state]) => this.enterRound(memberId, state));
    const isConverted = isFirstAfterUpgrade && members.length > 0 && members.every((each) => each.usesClassicProtocol);
    // A group that had classic members when it moved to KIP-848 began with a converted round.
    const lacksConvertedRound = isFirstAfterUpgrade && !isConverted && members.some((each) => each.usesClassicProtocol);
    const lacksRecords = this.groupEpoch === null || states.some(({ metadata }) => !metadata);
    if (lacksRecords && !this.hasUnreadableRecords) this.isFromStart = false;
    if (!this.isFromStart || lacksConvertedRound) this.hasGaps = true;
    const partitionCounts = partitionCountsIn(members);
    const knowsEachMember = states.every(({ metadata, target }) => metadata && target);
    const round = newKip848Round({
      groupEpoch: assignmentEpoch,
      assignmentEpoch,
      protocol: mostRequestedAssignor(members),
      at,
      where,
      hasAllMembers: knowsEachMember && (this.isFromStart || !!partitionCounts?.length),
      members,
      // A replay takes this order as proof that no target is missing before the round.
      ...(this.isFromStart && !this.isLastTargetUnreadable && { order: 'recorded' }),
      ...(isConverted && { isConverted }),
    });
    // A computed target has every partition of its topics. A classic assignment may lack those that are being revoked.
    if (round.hasAllMembers && this.isFromStart && !isConverted) round.partitionCounts = partitionCounts ?? [];
    if (round.hasAllMembers) this.completeRounds.push(round);
    this.round = round;
    this.isLastTargetUnreadable = false;
    this.removedStaticMember = null;
    if (members.length > 0) this.emit({ round });
  }

  private enterRound(memberId: string, state: MemberState): Kip848Member {
    const { metadata, target, lastStep } = state;
    state.inRound = {
      ...(metadata ? this.withRegexTopics(metadata) : newKip848Member({ memberId })),
      target,
      memberEpoch: lastStep?.memberEpoch ?? null,
      assignment: lastStep ? assignmentAfter(lastStep) : null,
      steps: state.earlySteps,
    };
    state.earlySteps = [];
    return state.inRound;
  }

  private withRegexTopics(member: Kip848Member): Kip848Member {
    const matched = member.pattern === null ? undefined : this.topicsByRegex.get(member.pattern);
    const subscription = member.subscription?.value;
    if (!matched || !subscription) return member;
    const topics = [...new Set([...subscription.topics, ...matched])];
    return { ...member, subscription: printedSubscription({ topics, rack: subscription.rack }, null) };
  }

  private onStep(data: CurrentAssignment, { subject, at, where }: Kip848Record): void {
    if (!this.members.has(subject)) this.onUnknownMember();
    const state = this.memberState(subject, at);
    const step: MemberStep = {
      at,
      where,
      memberEpoch: data.memberEpoch,
      state: STATES[data.state] ?? null,
      assigned: this.toPartitions(data.assignedPartitions),
      revoking: this.toPartitions(data.partitionsPendingRevocation),
    };
    state.lastStep = step;
    state.revokingSince = step.state === 'unrevoked' ? (state.revokingSince ?? at) : null;
    if (state.inRound) state.inRound.steps?.push(step);
    else if (!state.target) state.earlySteps.push(step);
  }

  /** A member that shows up without having joined was in the group all along, so the rounds so far lack it. */
  private onUnknownMember(): void {
    if (this.isFromStart) return;
    this.hasGaps = true;
    for (const round of this.completeRounds.splice(0)) round.hasAllMembers = false;
  }

  private onRemoval({ subject: memberId, at, where }: Kip848Record): void {
    const state = this.members.get(memberId);
    if (!state) return;
    this.members.delete(memberId);
    const { metadata, inRound, lastStep, revokingSince } = state;
    const memberEpoch = lastStep?.memberEpoch ?? -1;
    inRound?.steps?.push({ at, where, memberEpoch, state: 'removed', assigned: [], revoking: [] });
    this.removedStaticMember = inRound?.groupInstanceId ? inRound : null;

    // The records give no reason for a removal. But a member is fenced when it has been revoking for its whole timeout.
    const timeoutMs = metadata?.rebalanceTimeoutMs;
    const revokingMillis = millisBetween(revokingSince, at);
    if (!metadata || !timeoutMs || revokingMillis === null || revokingMillis < timeoutMs - TIMER_SLACK_MILLIS) return;
    const { clientId, groupInstanceId } = metadata;
    const generation = this.groupEpoch === null ? null : this.groupEpoch + 1;
    const details = { memberId, clientId, groupInstanceId, timeoutMs, generation, at, where };
    this.emit({
      event: newEvent({ kind: 'member-removed', cause: 'rebalance-timeout', reportedBy: 'coordinator', ...details }),
    });
  }

  private memberState(memberId: string, now: Time | null): MemberState {
    const unknown = { metadata: null, target: null, lastStep: null, inRound: null, revokingSince: null };
    const state = this.members.get(memberId) ?? { ...unknown, earlySteps: [], changedAt: now };
    state.changedAt = now;
    this.members.set(memberId, state);
    return state;
  }

  private toPartitions(list: readonly TopicIdPartitions[]): Partitions {
    return list.map(({ topicId, partitions }) => {
      if (!this.topicNames.has(topicId)) this.topicNames.set(topicId, null);
      return { topic: topicId, partitions };
    });
  }
}

function toMember(memberId: string, data: MemberMetadata): Kip848Member {
  const { rebalanceTimeoutMs, serverAssignor, classicMemberMetadata: classic } = data;
  return newKip848Member({
    memberId,
    clientId: data.clientId,
    groupInstanceId: data.instanceId,
    host: data.clientHost,
    subscription: printedSubscription({ topics: data.subscribedTopicNames, rack: data.rackId }, null),
    pattern: data.subscribedTopicRegex || null,
    ...(rebalanceTimeoutMs > 0 && { rebalanceTimeoutMs }),
    ...(serverAssignor && { serverAssignor }),
    ...(classic && { usesClassicProtocol: true, protocols: classic.supportedProtocols.map(({ name }) => name) }),
  });
}

/** The broker uses the assignor that most members ask for. Null if no member asks for one. */
function mostRequestedAssignor(members: readonly Kip848Member[]): string | null {
  const votes = [
    ...groupBy(
      members.flatMap(({ serverAssignor }) => serverAssignor ?? []),
      (name) => name,
    ),
  ];
  return votes.sort(([, a], [, b]) => b.length - a.length).at(0)?.[0] ?? null;
}

/** Null unless the targets have each partition once, from 0 up to the highest. */
function partitionCountsIn(members: readonly Kip848Member[]): Kip848Round['partitionCounts'] | null {
  const byTopic = groupBy(
    members.flatMap(({ target }) => target ?? []),
    ({ topic }) => topic,
  );
  const counts: Kip848Round['partitionCounts'] = [];
  for (const [topic, lists] of byTopic) {
    const partitions = lists.flatMap((list) => list.partitions).sort((a, b) => a - b);
    if (partitions.some((partition, i) => partition !== i)) return null;
    counts.push([topic, partitions.length]);
  }
  return counts;
}

/** Sentences that say what the records could not show. */
export function notesOnRecords({
  hasGaps,
  hasUnreadableRecords,
}: Pick<RecordedTargets, 'hasGaps' | 'hasUnreadableRecords'>): string[] {
  return [
    hasGaps &&
      'Some of the group’s records are missing, so some targets are not shown or lack members. Either compaction has removed them from __consumer_offsets, or they are in a part of it that was not read.',
    hasUnreadableRecords &&
      'Some of the group’s records are damaged or have an unknown version, so they are left out. If the broker is new, update Rebalance Lens.',
  ].filter((note) => note !== false);
}
