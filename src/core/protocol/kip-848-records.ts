// The records that a KIP-848 group has in __consumer_offsets. Each holds one fact, and a later record with the same key
// replaces it. The fields have Kafka's names, so that the JSON of kafka-dump-log has the same shape.
// Key   => type:2 groupId, and then a member id or a regular expression for some types
// Value => version:2 and flexible fields. Kafka adds only tagged fields, so every value has version 0.
import type { RawBytes } from '../model/model';
import { read, type Reader, type ReadOptions, type ReadResult } from './reader';

export interface TopicIdPartitions {
  topicId: string;
  partitions: number[];
}

export interface MemberMetadata {
  instanceId: string | null;
  rackId: string | null;
  clientId: string;
  clientHost: string;
  subscribedTopicNames: string[];
  subscribedTopicRegex: string | null;
  rebalanceTimeoutMs: number;
  serverAssignor: string | null;
  /** Set only for a member that speaks the classic protocol. */
  classicMemberMetadata: { sessionTimeoutMs: number; supportedProtocols: { name: string }[] } | null;
}

export interface CurrentAssignment {
  memberEpoch: number;
  /** 0 is stable, 1 is unrevoked and 2 is unreleased. */
  state: number;
  assignedPartitions: TopicIdPartitions[];
  partitionsPendingRevocation: TopicIdPartitions[];
}

/** The value of each type of record. */
export interface Kip848Values {
  'group-epoch': { epoch: number };
  /** Only Kafka 4.0 and older write this type. */
  topics: { topics: { topicId: string; topicName: string; numPartitions: number }[] };
  member: MemberMetadata;
  /** This record follows the members' targets, and so completes a target assignment. */
  'target-epoch': { assignmentEpoch: number };
  /** This record is written only for the members whose targets have changed. */
  'member-target': { topicPartitions: TopicIdPartitions[] };
  'member-assignment': CurrentAssignment;
  /** The topics that a regular expression matches. */
  regex: { topics: string[] };
}

export type Kip848RecordType = keyof Kip848Values;

export type Kip848Value = { [Type in Kip848RecordType]: { type: Type; data: Kip848Values[Type] } }[Kip848RecordType];

export interface Kip848Key {
  type: Kip848RecordType;
  groupId: string;
  /** The member id or the regular expression. Empty for a record about the whole group. */
  subject: string;
}

interface RecordLayout<Value> {
  /** The number with which the key starts. */
  keyType: number;
  /** Kafka's name for the record, without `Key` or `Value`. */
  name: string;
  subject?: 'memberId' | 'regularExpression';
  readValue(reader: Reader): Value;
}

const LAYOUTS: { [Type in Kip848RecordType]: RecordLayout<Kip848Values[Type]> } = {
  'group-epoch': { keyType: 3, name: 'ConsumerGroupMetadata', readValue: readGroupEpoch },
  topics: { keyType: 4, name: 'ConsumerGroupPartitionMetadata', readValue: readTopics },
  member: { keyType: 5, name: 'ConsumerGroupMemberMetadata', subject: 'memberId', readValue: readMember },
  'target-epoch': { keyType: 6, name: 'ConsumerGroupTargetAssignmentMetadata', readValue: readTargetEpoch },
  'member-target': {
    keyType: 7,
    name: 'ConsumerGroupTargetAssignmentMember',
    subject: 'memberId',
    readValue: readTarget,
  },
  'member-assignment': {
    keyType: 8,
    name: 'ConsumerGroupCurrentMemberAssignment',
    subject: 'memberId',
    readValue: readCurrentAssignment,
  },
  regex: { keyType: 16, name: 'ConsumerGroupRegularExpression', subject: 'regularExpression', readValue: readRegex },
};

export const KIP_848_RECORD_TYPES = Object.keys(LAYOUTS) as Kip848RecordType[];

const TYPES_BY_NUMBER = new Map(KIP_848_RECORD_TYPES.map((type) => [LAYOUTS[type].keyType, type]));

/** Undefined for a key that is not of a KIP-848 group. */
export function kip848RecordType(keyType: number): Kip848RecordType | undefined {
  return TYPES_BY_NUMBER.get(keyType);
}

export function decodeKip848Key(blob: RawBytes, options: ReadOptions): ReadResult<Kip848Key> {
  return read(blob, options, 'key of a KIP-848 record', (reader) => {
    const keyType = reader.int16('type');
    const type = kip848RecordType(keyType) ?? reader.fail('type', `${keyType} is not a type of KIP-848 record`, 0);
    const { name, subject } = LAYOUTS[type];
    reader.title = `${name}Key from __consumer_offsets`;
    const groupId = reader.string('groupId');
    reader.check(groupId !== '', 'groupId', 'it is empty');
    return { type, groupId, subject: subject ? reader.string(subject) : '' };
  });
}

/** A value does not say which type it has. Only its key does. */
export function decodeKip848Value(
  type: Kip848RecordType,
  blob: RawBytes,
  options: ReadOptions,
): ReadResult<Kip848Value> {
  const layout = LAYOUTS[type];
  return read(blob, options, `${layout.name}Value from __consumer_offsets`, (reader) => {
    const version = reader.int16('version');
    reader.check(version === 0, 'version', `v${version} is not known`);
    reader.isFlexible = true;
    return { type, data: layout.readValue(reader) } as Kip848Value;
  });
}

function readGroupEpoch(reader: Reader): Kip848Values['group-epoch'] {
  const epoch = readEpoch(reader, 'epoch');
  reader.taggedFields(() => reader.int64('metadataHash'));
  return { epoch };
}

function readTargetEpoch(reader: Reader): Kip848Values['target-epoch'] {
  const assignmentEpoch = readEpoch(reader, 'assignmentEpoch');
  reader.taggedFields(() => {
    const millis = reader.int64('assignmentTimestamp');
    // The record of a group's epoch has the same layout, with a hash in place of this time.
    reader.check(
      !reader.options.guess || (millis >= 0n && millis < 10n ** 13n),
      'assignmentTimestamp',
      'it is no time',
    );
  });
  return { assignmentEpoch };
}

function readEpoch(reader: Reader, name: string): number {
  const epoch = reader.int32(name);
  reader.check(epoch >= 0, name, `it is ${epoch}`);
  return epoch;
}

function readTopics(reader: Reader): Kip848Values['topics'] {
  const topics = reader.array('topics', () => {
    const topic = {
      topicId: reader.uuid('topicId'),
      topicName: reader.string('topicName'),
      numPartitions: reader.int32('numPartitions'),
    };
    reader.array('partitionMetadata', () => {
      reader.int32('partition');
      reader.array('racks', () => reader.string('rack'));
      reader.taggedFields();
    });
    reader.taggedFields();
    return topic;
  });
  reader.taggedFields();
  return { topics };
}

function readMember(reader: Reader): MemberMetadata {
  const member: MemberMetadata = {
    instanceId: reader.nullableString('instanceId'),
    rackId: reader.nullableString('rackId'),
    clientId: reader.string('clientId'),
    clientHost: reader.string('clientHost'),
    subscribedTopicNames: reader.array('subscribedTopicNames', () => reader.string('topic')),
    subscribedTopicRegex: reader.nullableString('subscribedTopicRegex'),
    rebalanceTimeoutMs: reader.int32('rebalanceTimeoutMs'),
    serverAssignor: reader.nullableString('serverAssignor'),
    classicMemberMetadata: null,
  };
  reader.taggedFields(() => (member.classicMemberMetadata = readClassicMemberMetadata(reader)));
  return member;
}

function readClassicMemberMetadata(reader: Reader): MemberMetadata['classicMemberMetadata'] {
  if (reader.int8('classicMemberMetadata') <= 0) return null;
  const sessionTimeoutMs = reader.int32('sessionTimeoutMs');
  const supportedProtocols = reader.array('supportedProtocols', () => {
    const name = reader.string('name');
    reader.bytes('metadata');
    reader.taggedFields();
    return { name };
  });
  reader.taggedFields();
  return { sessionTimeoutMs, supportedProtocols };
}

function readTarget(reader: Reader): Kip848Values['member-target'] {
  const topicPartitions = readPartitions(reader, 'topicPartitions');
  reader.taggedFields();
  return { topicPartitions };
}

function readCurrentAssignment(reader: Reader): CurrentAssignment {
  const memberEpoch = reader.int32('memberEpoch');
  reader.int32('previousMemberEpoch');
  const state = reader.int8('state', ['stable', 'unrevoked partitions', 'unreleased partitions']);
  reader.check(!reader.options.guess || (state >= 0 && state <= 2), 'state', `${state} is not known`);
  const assignedPartitions = readPartitions(reader, 'assignedPartitions');
  const partitionsPendingRevocation = readPartitions(reader, 'partitionsPendingRevocation');
  reader.taggedFields();
  return { memberEpoch, state, assignedPartitions, partitionsPendingRevocation };
}

function readPartitions(reader: Reader, name: string): TopicIdPartitions[] {
  return reader.array(name, () => {
    const topic = { topicId: reader.uuid('topicId'), partitions: reader.int32s('partitions') };
    reader.taggedFields(() => reader.nullableArray('assignmentEpochs', () => reader.int32('epoch')));
    return topic;
  });
}

function readRegex(reader: Reader): Kip848Values['regex'] {
  const topics = reader.array('topics', () => reader.string('topic'));
  reader.int64('metadataVersion');
  reader.int64('timestamp');
  reader.taggedFields();
  return { topics };
}
