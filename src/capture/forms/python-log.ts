// kafka-python 2 and 3, and aiokafka. At DEBUG they print messages as Python objects, and each client has its own field
// names.
import type { RawBytes, ClassicRound } from '../../core/model/model';
import type { Partitions } from '../../core/model/partitions';
import { printedAssignment } from '../../core/protocol/printed';
import { encodeSubscription } from '../../core/protocol/consumer';
import type { GroupMessage } from '../../core/protocol/group-messages';
import { encodeUserData } from '../../core/protocol/user-data';
import { MessagePairer } from '../message-pairer';
import type { Evidence, ObservedMember } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { groupByTopic } from '../from-text';
import { AwaitingAssignment } from '../awaiting-assignment';
import {
  asRawBytes,
  fieldOf,
  itemsOf,
  parseRepr,
  type PythonContainer,
  asString,
  type PythonValue,
} from './python-repr';

const MESSAGE = /(Join|Sync)Group(Request|Response)(?:_v\d+)?(?=\((?!throttleTimeMs))/;
const JOINED =
  /Joined group '(.{0,500}?)' \(generation (\d+)\) with member_id (\S+)|Successfully joined group (\S+) (?:with generation |<Generation )(\d+)(?: \(member_id: (.{0,2000}?),)?/;
const PLAN = /(Performing|Finished) assignment for group (\S+?)(?: using strategy \S+ with subscriptions|:) (?=\{['"])/;
const OWN_ASSIGNMENT = /Setting newly assigned partitions (?=\{TopicPartition|set\(|\[TopicPartition)/;

export const pythonLog: LogForm = {
  marker:
    /Group(?:Request|Response)(?:_v\d+\(|\((?:version|group_id)=)|Joined group '|Successfully joined group |ed assignment for group |ing assignment for group |Setting newly assigned partitions /,
  start: (evidence) => new PythonLogReader(evidence),
};

/** The round that a consumer is in. */
interface JoinedRound {
  groupId: string | null;
  memberId: string;
  roundFields: Partial<ClassicRound>;
}

class PythonLogReader implements LineReader {
  private readonly pairer: MessagePairer;
  private latestRound: JoinedRound | undefined;
  private readonly waitingByGroup = new Map<string | null, AwaitingAssignment<JoinedRound>>();

  constructor(private readonly evidence: Evidence) {
    this.pairer = new MessagePairer(evidence);
  }

  read(line: string): void {
    const after = (pattern: RegExp): [RegExpExecArray, PythonContainer] | null => {
      const match = pattern.exec(line);
      const container = match && parseRepr(line, match.index + match[0].length);
      return match && container && [match, container];
    };
    const [message, plan, own] = [MESSAGE, PLAN, OWN_ASSIGNMENT].map(after);
    if (message) this.onMessage(toMessage(`${message[0][1]} ${message[0][2]}`, message[1]), line);
    this.onJoined(line);
    const { latestRound, evidence } = this;
    if (!latestRound) return;
    if (plan && (latestRound.groupId ?? plan[0][2]) === plan[0][2])
      evidence.addRound(plan[0][2], latestRound.roundFields, parseLeadersMemberMap(plan[1], plan[0][1] === 'Finished'));
    if (own) this.onOwnAssignment(own[1], /[})\]] for group ([^\s"]+)/.exec(line)?.[1] ?? latestRound.groupId);
  }

  private onOwnAssignment(list: PythonContainer, groupId: string | null): void {
    const items = list.items.flatMap(({ value }) =>
      fieldOf(value, 'topic') === undefined ? itemsOf(value) : { value },
    );
    const pairs = items.map(
      ({ value }) => [asString(fieldOf(value, 'topic')) ?? '', Number(fieldOf(value, 'partition'))] as const,
    );
    const joined = this.waitingByGroup.get(groupId)?.take();
    if (!joined || !pairs.every(([topic, partition]) => topic && partition >= 0)) return;
    this.evidence.addRound(groupId, joined.roundFields, [
      { memberId: joined.memberId, assigned: printedAssignment(groupByTopic(pairs)) },
    ]);
  }

  private onMessage(message: GroupMessage | null, line: string): void {
    if (!message) return;
    this.pairer.add({ message, clientId: null, groupId: null, library: clientOf(line) });
    if (message.kind !== 'join-group-response' || message.errorCode !== 0) return;
    const { memberId, generation, protocol } = message;
    this.latestRound = { groupId: null, memberId, roundFields: { generation, protocol } };
  }

  private onJoined(line: string): void {
    const match = JOINED.exec(line);
    if (!match) return;
    const [groupId, generation, memberId] = match[1] === undefined ? match.slice(4) : match.slice(1);
    const earlier = this.latestRound?.roundFields.generation === Number(generation) ? this.latestRound : undefined;
    this.latestRound = {
      groupId,
      memberId: memberId ?? earlier?.memberId ?? '',
      roundFields: earlier?.roundFields ?? { generation: Number(generation) },
    };
    this.waitingByGroup.set(groupId, this.waitingByGroup.get(groupId) ?? new AwaitingAssignment());
    this.waitingByGroup.get(groupId)?.add(this.latestRound.memberId, Number(generation), this.latestRound);
    this.evidence.addRound(groupId, this.latestRound.roundFields, [{ memberId: this.latestRound.memberId }]);
  }
}

/** `kind` is "Join Request", "Join Response", "Sync Request" or "Sync Response". */
function clientOf(line: string): string {
  if (line.includes('Join group response') || line.includes('aiokafka')) return 'aiokafka';
  // Before version 3, a message's version is part of its class name, as in JoinGroupResponse_v4.
  return /Group(?:Request|Response)\((?:version|group_id)=/.test(line) ? 'kafka-python-3' : 'kafka-python';
}

function toMessage(kind: string, container: PythonContainer): GroupMessage | null {
  const text = (...names: string[]): string | null => asString(fieldOf(container, ...names));
  const list = (...names: string[]): PythonValue[] => itemsOf(fieldOf(container, ...names)).map(({ value }) => value);
  const [errorCode, generation] = ['error_code', 'generation_id'].map((name) => Number(fieldOf(container, name)));
  const protocol = { protocolType: text('protocol_type'), protocol: text('group_protocol', 'protocol_name') };
  const [groupId, memberId, groupInstanceId] = [
    text('group', 'group_id'),
    text('member_id'),
    text('group_instance_id'),
  ];
  const idOf = (member: PythonValue): string => asString(fieldOf(member, 'member_id', 0)) ?? '';

  if (kind === 'Sync Response') {
    const assignment = asRawBytes(fieldOf(container, 'member_assignment', 'assignment'));
    return assignment ? { kind: 'sync-group-response', errorCode, ...protocol, assignment } : null;
  }
  if (memberId === null) return null;
  if (kind === 'Join Request' && groupId !== null) {
    const protocols = list('group_protocols', 'protocols').flatMap((offer) => {
      const metadata = subscriptionBytesOf(fieldOf(offer, -1));
      return metadata ? { name: asString(fieldOf(offer, 0)) ?? '', metadata } : [];
    });
    return {
      kind: 'join-group-request',
      groupId,
      sessionTimeoutMs: Number(fieldOf(container, 'session_timeout', 'session_timeout_ms')) || null,
      rebalanceTimeoutMs: Number(fieldOf(container, 'rebalance_timeout', 'rebalance_timeout_ms')) || null,
      memberId,
      groupInstanceId,
      protocolType: protocol.protocolType ?? '',
      protocols,
    };
  }
  if (!Number.isInteger(generation)) return null;
  if (kind === 'Join Response') {
    const members = list('members').map((member) => {
      return {
        memberId: idOf(member),
        groupInstanceId: asString(fieldOf(member, 'group_instance_id')),
        metadata: subscriptionBytesOf(fieldOf(member, -1)),
      };
    });
    return {
      kind: 'join-group-response',
      errorCode,
      generation,
      ...protocol,
      leader: text('leader_id', 'leader') ?? '',
      memberId,
      members,
    };
  }
  const members = list('group_assignment', 'assignments').map((member) => ({
    memberId: idOf(member),
    assignment: asRawBytes(fieldOf(member, -1)),
  }));
  return groupId === null
    ? null
    : { kind: 'sync-group-request', groupId, generation, memberId, groupInstanceId, ...protocol, members };
}

/**
 * Reads the subscriptions or the plan that the leader logs. These lines are complete even where a message's bytes were
 * cut.
 */
function parseLeadersMemberMap(byId: PythonContainer, isPlan: boolean): ObservedMember[] {
  return byId.items.flatMap(({ name: memberId, value }): ObservedMember[] => {
    if (memberId === undefined) return [];
    if (!isPlan) return [{ memberId, metadata: subscriptionBytesOf(value) }];
    const partitions = fieldOf(value, 'assignment', 'assigned_partitions');
    return [{ memberId, assigned: partitions === undefined ? null : printedAssignment(partitionsOf(partitions)) }];
  });
}

/** The log prints a subscription as bytes, or as an object, which is encoded here. */
function subscriptionBytesOf(value: PythonValue | undefined): RawBytes | undefined {
  const [version, topics, userData] = [
    fieldOf(value, 'version'),
    fieldOf(value, 'topics', 'subscription'),
    fieldOf(value, 'user_data'),
  ];
  if (typeof version !== 'number' || asRawBytes(userData)?.isCut) return asRawBytes(value);
  const claim = {
    partitions: partitionsOf(fieldOf(userData, 'previous_assignment')),
    generation: Number(fieldOf(userData, 'generation')),
  };
  const bytes =
    itemsOf(userData).length > 0 ? encodeUserData('kafka-python-3', claim) : (asRawBytes(userData)?.bytes ?? null);
  const fields = {
    version,
    topics: itemsOf(topics).map((item) => asString(item.value) ?? ''),
    ownedPartitions: partitionsOf(fieldOf(value, 'owned_partitions')),
    generation: Number(fieldOf(value, 'generation_id') ?? -1),
    rack: asString(fieldOf(value, 'rack_id')),
  };
  return { bytes: encodeSubscription(fields, bytes) };
}

function partitionsOf(list: PythonValue | undefined): Partitions {
  return itemsOf(list).map(({ value }) => ({
    topic: asString(fieldOf(value, 'topic', 0)) ?? '',
    partitions: itemsOf(fieldOf(value, 'partitions', 1)).map((item) => Number(item.value)),
  }));
}
