// The bodies of ConsumerGroupHeartbeat and ConsumerGroupDescribe, the messages of KIP-848. All versions are flexible.
// Lists keep the order in which they were sent, because the broker's assignor depends on that order.
import type { Partitions } from '../model/partitions';
import { readErrorCode, readNonEmptyString } from './group-messages';
import type { Reader } from './reader';
import { readTopic } from './topics';

/** In a request, null means that the value has not changed since the member's last heartbeat. */
export interface HeartbeatRequest {
  kind: 'consumer-group-heartbeat-request';
  groupId: string;
  /** Empty in a member's first request of v0, where the broker makes the id. */
  memberId: string;
  /** 0 to join, -1 to leave, and -2 for a static member that leaves and will come back. */
  memberEpoch: number;
  groupInstanceId: string | null;
  rack: string | null;
  rebalanceTimeoutMs: number | null;
  topics: string[] | null;
  pattern: string | null;
  serverAssignor: string | null;
  /** The partitions that the member says it has. Each `topic` is a topic id. */
  owned: Partitions | null;
}

export interface HeartbeatResponse {
  kind: 'consumer-group-heartbeat-response';
  errorCode: number;
  errorMessage: string | null;
  memberId: string | null;
  memberEpoch: number;
  heartbeatIntervalMs: number;
  /**
   * The partitions that the member may have now, or null if they have not changed. Each `topic` is a topic id. This is
   * not the member's target: it lacks the partitions that other members have yet to give up.
   */
  assignment: Partitions | null;
}

export interface DescribeResponse {
  kind: 'consumer-group-describe-response';
  groups: DescribedGroup[];
}

export interface DescribedGroup {
  errorCode: number;
  groupId: string;
  state: string;
  groupEpoch: number;
  assignmentEpoch: number;
  assignor: string;
  members: DescribedMember[];
}

export interface DescribedMember {
  memberId: string;
  groupInstanceId: string | null;
  rack: string | null;
  memberEpoch: number;
  clientId: string;
  host: string;
  topics: string[];
  pattern: string | null;
  assigned: DescribedTopic[];
  target: DescribedTopic[];
  /** Whether the member still uses the classic protocol. Known from v1. */
  isClassic: boolean | null;
}

export interface DescribedTopic {
  topicId: string;
  topic: string;
  partitions: number[];
}

export type Kip848Message = HeartbeatRequest | HeartbeatResponse | DescribeResponse;

// groupId memberId memberEpoch instanceId? rackId? rebalanceTimeoutMs [topic]?  v1+ subscribedTopicRegex?
// serverAssignor? [topicId [partition]]?
export function readHeartbeatRequest(reader: Reader, version: number): HeartbeatRequest {
  const groupId = readNonEmptyString(reader, 'groupId');
  const memberId = reader.string('memberId');
  const memberEpoch = readEpoch(reader, 'memberEpoch');
  const groupInstanceId = reader.nullableString('instanceId');
  const rack = reader.nullableString('rackId');
  const rebalanceTimeoutMs = reader.int32('rebalanceTimeoutMs');
  return {
    kind: 'consumer-group-heartbeat-request',
    groupId,
    memberId,
    memberEpoch,
    groupInstanceId,
    rack,
    rebalanceTimeoutMs: rebalanceTimeoutMs < 0 ? null : rebalanceTimeoutMs,
    topics: reader.nullableArray('subscribedTopicNames', () => readTopic(reader)),
    pattern: version >= 1 ? reader.nullableString('subscribedTopicRegex') : null,
    serverAssignor: reader.nullableString('serverAssignor'),
    owned: reader.nullableArray('topicPartitions', () => readPartitionsOfTopicId(reader)),
  };
}

// throttleTimeMs errorCode errorMessage? memberId? memberEpoch heartbeatIntervalMs Assignment?
// Assignment => [topicId [partition]]
export function readHeartbeatResponse(reader: Reader): HeartbeatResponse {
  const errorCode = readErrorCode(reader, true);
  const errorMessage = reader.nullableString('errorMessage');
  const memberId = reader.nullableString('memberId');
  const memberEpoch = readEpoch(reader, 'memberEpoch');
  const heartbeatIntervalMs = reader.int32('heartbeatIntervalMs');
  const presence = reader.int8('hasAssignment');
  reader.check(presence === 1 || presence === -1, 'hasAssignment', `${presence} is neither 1 nor -1`);
  const assignment = presence === 1 ? reader.array('assignment', () => readPartitionsOfTopicId(reader)) : null;
  if (assignment) reader.taggedFields();
  const kind = 'consumer-group-heartbeat-response';
  return { kind, errorCode, errorMessage, memberId, memberEpoch, heartbeatIntervalMs, assignment };
}

// throttleTimeMs
// [errorCode errorMessage? groupId groupState groupEpoch assignmentEpoch assignorName [Member] authorizedOperations]
export function readDescribeResponse(reader: Reader, version: number): DescribeResponse {
  reader.int32('throttleTimeMs');
  const groups = reader.array('groups', () => {
    const errorCode = readErrorCode(reader, false);
    reader.nullableString('errorMessage');
    const group = {
      errorCode,
      groupId: reader.string('groupId'),
      state: reader.string('groupState'),
      groupEpoch: reader.int32('groupEpoch'),
      assignmentEpoch: reader.int32('assignmentEpoch'),
      assignor: reader.string('assignorName'),
      members: reader.array('members', () => readDescribedMember(reader, version)),
    };
    reader.int32('authorizedOperations');
    reader.taggedFields();
    return group;
  });
  reader.check(!reader.options.guess || groups.length > 0, 'groups', 'it is empty');
  return { kind: 'consumer-group-describe-response', groups };
}

// Member => memberId instanceId? rackId? memberEpoch clientId clientHost [topic] subscribedTopicRegex?
// Assignment TargetAssignment  v1+ memberType
function readDescribedMember(reader: Reader, version: number): DescribedMember {
  const member = {
    memberId: reader.string('memberId'),
    groupInstanceId: reader.nullableString('instanceId'),
    rack: reader.nullableString('rackId'),
    memberEpoch: reader.int32('memberEpoch'),
    clientId: reader.string('clientId'),
    host: reader.string('clientHost'),
    topics: reader.array('subscribedTopicNames', () => reader.string('topic')),
    pattern: reader.nullableString('subscribedTopicRegex') || null,
    assigned: readDescribedTopics(reader, 'assignment'),
    target: readDescribedTopics(reader, 'targetAssignment'),
    isClassic: version >= 1 ? isClassicMemberType(reader.int8('memberType')) : null,
  };
  reader.taggedFields();
  return member;
}

/** A member's type is 0 for the classic protocol, 1 for that of KIP-848, and -1 if it is unknown. */
export function isClassicMemberType(memberType: number): boolean | null {
  return memberType < 0 ? null : memberType === 0;
}

// Assignment => [topicId topicName [partition]]
function readDescribedTopics(reader: Reader, name: string): DescribedTopic[] {
  const topics = reader.array(name, () => {
    const topicId = reader.uuid('topicId');
    const topic = reader.string('topicName');
    const partitions = reader.int32s('partitions');
    reader.taggedFields();
    return { topicId, topic, partitions };
  });
  reader.taggedFields();
  return topics;
}

function readPartitionsOfTopicId(reader: Reader): Partitions[number] {
  const topic = reader.uuid('topicId');
  const partitions = reader.int32s('partitions');
  reader.taggedFields();
  return { topic, partitions };
}

function readEpoch(reader: Reader, name: string): number {
  const epoch = reader.int32(name);
  reader.check(epoch >= -2, name, `${epoch} is not an epoch`);
  return epoch;
}
