import { isSticky } from '../core/model/member';
import type { PartitionCounts, ClassicRound } from '../core/model/model';
import { subscribedTopics } from '../core/model/round';
import type {
  GroupMessage,
  JoinGroupRequest,
  JoinGroupResponse,
  SyncGroupRequest,
  SyncGroupResponse,
} from '../core/protocol/group-messages';
import { toMember } from '../core/protocol/payload';
import { eventFromMemberReason } from '../core/protocol/reasons';
import type { Evidence } from './evidence';

const [INCONSISTENT_GROUP_PROTOCOL, MEMBER_ID_REQUIRED] = [23, 79];

/** A message between a member and its coordinator, with what the source says about who sent it. */
interface ObservedMessage {
  message: GroupMessage;
  clientId: string | null;
  groupId: string | null;
  /** Identifies the connection, if the source shows it. Requests and responses are paired within a channel. */
  channel?: string;
  /** The member's client library, such as `java-4.4.0`. */
  client?: string | null;
  /** True if the source ends inside the message's list of members, so that members may be missing. */
  isCut?: boolean;
}

/** Pairs each JoinGroup and SyncGroup response with its request, because neither alone describes a whole round. */
export class MessagePairer {
  /** By topic, the racks of each partition's replicas, from the latest Metadata response. */
  readonly topics = new Map<string, string[][]>();
  /** Partition counts by topic, for a source that has no Metadata responses. */
  readonly counts = new Map<string, number>();
  /** The latest JoinGroup request, by channel and member id. */
  private readonly joins = new Map<string, JoinGroupRequest>();
  /** By member id: the round that it last joined. */
  private readonly joined = new Map<string, ClassicRound>();
  /** By channel, and then member id: requests not yet answered. Several pods can share one client id in one log. */
  private readonly syncs = new Map<string, Map<string, SyncGroupRequest>>();
  private readonly fullRounds: ClassicRound[] = [];
  /**
   * By member id, the reason in the request that was answered with MEMBER_ID_REQUIRED. The retry gives no real reason.
   */
  private readonly firstJoinReasons = new Map<string, JoinGroupRequest['reason']>();

  constructor(private readonly evidence: Evidence) {}

  add(observed: ObservedMessage): void {
    const { message } = observed;
    const channel = observed.channel ?? JSON.stringify([observed.groupId, observed.clientId]);
    const syncs = this.syncs.get(channel) ?? new Map<string, SyncGroupRequest>();
    this.syncs.set(channel, syncs);
    switch (message.kind) {
      case 'join-group-request':
        this.joins.set(channel + message.memberId, message);
        syncs.delete(message.memberId);
        return this.onJoinRequest(observed, message);
      case 'join-group-response':
        return this.onJoinResponse(
          observed,
          message,
          this.joins.get(channel + message.memberId) ?? this.joins.get(channel),
        );
      case 'sync-group-request':
        syncs.set(message.memberId, message);
        return this.onSyncRequest(observed, message);
      case 'sync-group-response':
        if (syncs.size === 1) this.onSyncResponse(observed, message, [...syncs.values()][0]);
        return syncs.clear();
    }
  }

  addLeave(groupId: string, memberId: string, reason: string | null | undefined): void {
    const lastJoined = this.joined.get(memberId)?.generation ?? null;
    const generation = lastJoined === null ? null : lastJoined + 1;
    this.evidence.addEvent(groupId, eventFromMemberReason('member-left', reason, { memberId, generation }));
  }

  /** If the source has no topic metadata before a round, the round gets the metadata that came later. */
  backfillTopics(): void {
    for (const round of this.fullRounds) this.addTopicMetadata(round, false);
  }

  private onJoinRequest({ clientId }: ObservedMessage, request: JoinGroupRequest): void {
    const { groupId, memberId, groupInstanceId, protocolType, protocols } = request;
    // No assignor is chosen until the response comes. Of the subscriptions offered, a sticky one has the most to show.
    const offer = protocols.find(({ name }) => isSticky(name)) ?? protocols.at(0);
    const { subscription } = toMember(
      { memberId, metadata: offer?.metadata },
      { protocolType, protocol: offer?.name ?? null },
    );
    const member = { memberId, clientId, groupInstanceId, subscription, protocols: offersOf(request) };
    this.evidence.addRound(groupId, { protocolType }, [member]);
  }

  private onJoinResponse(
    observed: ObservedMessage,
    response: JoinGroupResponse,
    request: JoinGroupRequest | undefined,
  ): void {
    const { errorCode, generation, protocol, leader, memberId, members } = response;
    const groupId = request?.groupId ?? observed.groupId;
    const protocols = request && offersOf(request);
    if (errorCode === INCONSISTENT_GROUP_PROTOCOL)
      this.evidence.addEvent(groupId, {
        kind: 'join-refused',
        cause: 'no-common-assignor',
        reportedBy: 'coordinator',
        memberId: (request?.memberId ?? memberId) || null,
        clientId: observed.clientId,
        protocols: protocols ?? null,
      });
    if (errorCode === MEMBER_ID_REQUIRED) this.firstJoinReasons.set(memberId, request?.reason);
    if (errorCode !== 0) return;
    const reason = this.firstJoinReasons.get(memberId) ?? request?.reason;
    this.firstJoinReasons.delete(memberId);
    const rejoined = eventFromMemberReason('member-rejoined', reason, {
      memberId,
      clientId: observed.clientId,
      generation,
    });
    if (rejoined.text !== null) this.evidence.addEvent(groupId, rejoined);
    const known = {
      generation,
      protocolType: response.protocolType ?? request?.protocolType ?? null,
      protocol,
      leader,
      leaderClient: leader === memberId ? (observed.client ?? null) : null,
    };
    const withClientId = members.map((member) =>
      member.memberId === memberId ? { ...member, clientId: observed.clientId } : member,
    );
    const full =
      members.length > 0
        ? this.evidence.addRound(groupId, { ...known, hasAllMembers: !observed.isCut }, withClientId)
        : null;
    if (full) this.fullRounds.push(this.addTopicMetadata(full, true));
    const metadata = request?.protocols.find(({ name }) => name === protocol)?.metadata;
    const own = this.evidence.addRound(groupId, known, [
      { memberId, clientId: observed.clientId, groupInstanceId: request?.groupInstanceId, metadata, protocols },
    ]);
    this.joined.set(memberId, full ?? own);
  }

  private onSyncRequest({ client = null }: ObservedMessage, request: SyncGroupRequest): void {
    if (request.members.length === 0) return;
    // A leader may fetch metadata between its JoinGroup and its SyncGroup.
    const joined = this.joined.get(request.memberId);
    if (joined?.generation === request.generation) this.addTopicMetadata(joined, true);
    this.evidence.addRound(
      request.groupId,
      { ...this.roundOf(request), leader: request.memberId, leaderClient: client },
      request.members,
    );
  }

  private onSyncResponse(
    { clientId }: ObservedMessage,
    { errorCode, assignment }: SyncGroupResponse,
    request: SyncGroupRequest,
  ): void {
    const { groupId, memberId, groupInstanceId } = request;
    if (errorCode === 0)
      this.evidence.addRound(groupId, this.roundOf(request), [{ memberId, clientId, groupInstanceId, assignment }]);
  }

  /** Before v5, a SyncGroup request does not name the protocol. */
  private roundOf({ memberId, generation, protocolType, protocol }: SyncGroupRequest): Partial<ClassicRound> {
    const joined = this.joined.get(memberId);
    return {
      generation,
      protocolType: protocolType ?? joined?.protocolType ?? null,
      protocol: protocol ?? joined?.protocol ?? null,
    };
  }

  private addTopicMetadata(round: ClassicRound, isNewer: boolean): ClassicRound {
    const seen = subscribedTopics(round).flatMap((topic): [string, string[][]][] => {
      const racks = this.topics.get(topic);
      return racks ? [[topic, racks]] : [];
    });
    const counts = subscribedTopics(round).flatMap((topic): PartitionCounts => {
      const count = this.topics.get(topic)?.length ?? this.counts.get(topic);
      return count === undefined ? [] : [[topic, count]];
    });
    round.partitionCounts = [
      ...new Map(isNewer ? [...round.partitionCounts, ...counts] : [...counts, ...round.partitionCounts]),
    ];
    const hasRacks =
      round.members.some(({ subscription }) => subscription?.value?.rack) &&
      seen.some(([, racks]) => racks.flat().length > 0);
    if (hasRacks && (isNewer || !round.replicaRacks)) round.replicaRacks = seen;
    return round;
  }
}

/** The assignors that a member offers, or undefined if a logger cut the list short. */
function offersOf({ protocols }: JoinGroupRequest): string[] | undefined {
  const isWhole = protocols.length > 0 && !protocols.some(({ metadata }) => metadata.isCut);
  return isWhole ? protocols.map(({ name }) => name) : undefined;
}
