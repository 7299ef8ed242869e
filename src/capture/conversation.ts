import { isSticky } from '../core/group/member';
import type { PartitionCounts, Round } from '../core/group/model';
import { newRound } from '../core/group/round';
import type {
  GroupMessage,
  JoinGroupRequest,
  JoinGroupResponse,
  SyncGroupRequest,
  SyncGroupResponse,
} from '../core/protocol/group-messages';
import { type MemberBytes, toMember } from '../core/protocol/payload';
import type { Sighting } from './form';

/** A message between a member and its coordinator, with what the source says around it. */
export interface Heard {
  message: GroupMessage;
  clientId: string | null;
  groupId: string | null;
  /** The member's client library, such as `java-4.4.0`. */
  client?: string | null;
  /** The message's list of members may go on past where the source ends. */
  isCut?: boolean;
  partitionCounts?: PartitionCounts;
}

/** Pairs responses with their requests, as neither tells the whole of a round. */
export function followConversation(messages: readonly Heard[]): Sighting[] {
  const conversation = new Conversation();
  for (const heard of messages) conversation.hear(heard);
  return conversation.sightings;
}

class Conversation {
  readonly sightings: Sighting[] = [];
  /** By client and member id: its latest request. */
  private readonly joins = new Map<string, JoinGroupRequest>();
  /** By member id: the round that it last joined. */
  private readonly joined = new Map<string, Round>();
  /** By client, and then member id: requests not yet answered. Several pods can share one client id in one log. */
  private readonly syncs = new Map<string, Map<string, SyncGroupRequest>>();

  hear(heard: Heard): void {
    const { message } = heard;
    const client = JSON.stringify([heard.groupId, heard.clientId]);
    const syncs = this.syncs.get(client) ?? new Map<string, SyncGroupRequest>();
    this.syncs.set(client, syncs);
    switch (message.kind) {
      case 'join-group-request':
        this.joins.set(client + message.memberId, message);
        syncs.delete(message.memberId);
        return this.onJoinRequest(heard, message);
      case 'join-group-response':
        return this.onJoinResponse(heard, message, this.joins.get(client + message.memberId) ?? this.joins.get(client));
      case 'sync-group-request':
        syncs.set(message.memberId, message);
        return this.onSyncRequest(heard, message);
      case 'sync-group-response':
        if (syncs.size === 1) this.onSyncResponse(heard, message, [...syncs.values()][0]);
        return syncs.clear();
    }
  }

  private onJoinRequest({ clientId }: Heard, request: JoinGroupRequest): void {
    const { groupId, memberId, groupInstanceId, protocolType, protocols } = request;
    // Until the answer comes, no protocol is chosen. A sticky one has the most to show.
    const offer = protocols.find(({ name }) => isSticky(name)) ?? protocols.at(0);
    const member = { memberId, clientId, groupInstanceId, metadata: offer?.metadata };
    this.see(groupId, { protocolType, protocol: offer?.name ?? null }, [member]);
  }

  private onJoinResponse(heard: Heard, response: JoinGroupResponse, request: JoinGroupRequest | undefined): void {
    const { errorCode, generation, protocol, leader, memberId, members } = response;
    if (errorCode !== 0) return;
    const groupId = request?.groupId ?? heard.groupId;
    const round = {
      generation,
      protocolType: response.protocolType ?? request?.protocolType ?? null,
      protocol,
      leader,
      leaderClient: leader === memberId ? (heard.client ?? null) : null,
    };
    if (members.length > 0) {
      const named = members.map((member) =>
        member.memberId === memberId ? { ...member, clientId: heard.clientId } : member,
      );
      this.see(groupId, { ...round, hasAllMembers: !heard.isCut }, named);
    }
    const metadata = request?.protocols.find(({ name }) => name === protocol)?.metadata;
    const self = { memberId, clientId: heard.clientId, groupInstanceId: request?.groupInstanceId, metadata };
    this.joined.set(memberId, this.see(groupId, round, [self]));
  }

  private onSyncRequest(heard: Heard, request: SyncGroupRequest): void {
    if (request.members.length === 0) return;
    const { client: leaderClient = null, partitionCounts = [] } = heard;
    const round = { ...this.roundOf(request), leader: request.memberId, leaderClient, partitionCounts };
    this.see(request.groupId, round, request.members);
  }

  private onSyncResponse(
    { clientId }: Heard,
    { errorCode, assignment }: SyncGroupResponse,
    request: SyncGroupRequest,
  ): void {
    const { groupId, memberId, groupInstanceId } = request;
    if (errorCode === 0)
      this.see(groupId, this.roundOf(request), [{ memberId, clientId, groupInstanceId, assignment }]);
  }

  /** Before v5, a SyncGroup request does not name the protocol. */
  private roundOf({ memberId, generation, protocolType, protocol }: SyncGroupRequest): Partial<Round> {
    const joined = this.joined.get(memberId);
    return {
      generation,
      protocolType: protocolType ?? joined?.protocolType ?? null,
      protocol: protocol ?? joined?.protocol ?? null,
    };
  }

  private see(groupId: string | null, known: Partial<Round>, members: MemberBytes[]): Round {
    const round = newRound(known);
    round.members = members.map((member) => toMember(member, round));
    this.sightings.push({ groupId, round });
    return round;
  }
}
