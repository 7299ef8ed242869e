// The bodies of JoinGroup (flexible from v6) and SyncGroup (flexible from v4).
import type { RawBytes } from '../model/model';
import { type MemberBytes, type Protocol, readPayload } from './payload';
import type { Reader } from './reader';

export interface JoinGroupRequest {
  kind: 'join-group-request';
  groupId: string;
  sessionTimeoutMs: number | null;
  /** From v1. */
  rebalanceTimeoutMs: number | null;
  memberId: string;
  groupInstanceId: string | null;
  protocolType: string;
  protocols: { name: string; metadata: RawBytes }[];
  /** From v8: the member's own explanation of why it joins. */
  reason?: string | null;
}

export interface JoinGroupResponse extends Protocol {
  kind: 'join-group-response';
  errorCode: number;
  generation: number;
  /** Empty after an error, and in a group that has moved to KIP-848, where the broker assigns. */
  leader: string;
  memberId: string;
  /** Empty unless the response goes to the leader. */
  members: MemberBytes[];
}

export interface SyncGroupRequest extends Protocol {
  kind: 'sync-group-request';
  groupId: string;
  generation: number;
  memberId: string;
  groupInstanceId: string | null;
  /** Empty unless the request comes from the leader. */
  members: MemberBytes[];
}

export interface SyncGroupResponse extends Protocol {
  kind: 'sync-group-response';
  errorCode: number;
  assignment: RawBytes;
}

export type GroupMessage = JoinGroupRequest | JoinGroupResponse | SyncGroupRequest | SyncGroupResponse;

// groupId sessionTimeoutMs  v1+ rebalanceTimeoutMs  memberId  v5+ groupInstanceId?  protocolType
// [name metadata]  v8+ reason?
export function readJoinGroupRequest(reader: Reader, version: number): JoinGroupRequest {
  const groupId = readNonEmptyString(reader, 'groupId');
  const sessionTimeoutMs = reader.int32('sessionTimeoutMs');
  const rebalanceTimeoutMs = version >= 1 ? reader.int32('rebalanceTimeoutMs') : null;
  const memberId = reader.string('memberId');
  const groupInstanceId = version >= 5 ? reader.nullableString('groupInstanceId') : null;
  const protocolType = readNonEmptyString(reader, 'protocolType');
  const protocols = reader.array('protocols', () => {
    const name = readNonEmptyString(reader, 'name');
    const metadata = readPayload(reader, 'metadata', { protocolType, protocol: name });
    reader.taggedFields();
    return { name, metadata };
  });
  const reason = version >= 8 ? reader.nullableString('reason') : null;
  return {
    kind: 'join-group-request',
    groupId,
    sessionTimeoutMs,
    rebalanceTimeoutMs,
    memberId,
    groupInstanceId,
    protocolType,
    protocols,
    reason,
  };
}

// v2+ throttleTimeMs  errorCode generationId  v7+ protocolType?  protocolName? leader  v9+ skipAssignment  memberId
// [memberId  v5+ groupInstanceId?  metadata]
export function readJoinGroupResponse(reader: Reader, version: number): JoinGroupResponse {
  const errorCode = readErrorCode(reader, version >= 2);
  const generation = readGenerationId(reader);
  reader.check(errorCode === 0 || generation <= 0, 'generationId', 'a failed join has none');
  const protocolType = version >= 7 ? reader.nullableString('protocolType') : null;
  const protocol = reader.nullableString('protocolName');
  const leader = reader.string('leader');
  if (version >= 9) reader.boolean('skipAssignment');
  const memberId = errorCode === 0 && !leader ? readNonEmptyString(reader, 'memberId') : reader.string('memberId');
  const members = reader.array('members', () => {
    const member = {
      memberId: readNonEmptyString(reader, 'memberId'),
      groupInstanceId: version >= 5 ? reader.nullableString('groupInstanceId') : null,
      metadata: readPayload(reader, 'metadata', { protocolType, protocol }),
    };
    reader.taggedFields();
    return member;
  });
  return { kind: 'join-group-response', errorCode, generation, protocolType, protocol, leader, memberId, members };
}

// groupId generationId memberId  v3+ groupInstanceId?  v5+ protocolType? protocolName?  [memberId assignment]
export function readSyncGroupRequest(reader: Reader, version: number): SyncGroupRequest {
  const groupId = readNonEmptyString(reader, 'groupId');
  const generation = readGenerationId(reader);
  const memberId = readNonEmptyString(reader, 'memberId');
  const groupInstanceId = version >= 3 ? reader.nullableString('groupInstanceId') : null;
  const protocol = readProtocol(reader, version >= 5);
  const members = reader.array('assignments', () => {
    const member = {
      memberId: readNonEmptyString(reader, 'memberId'),
      assignment: readPayload(reader, 'assignment', protocol),
    };
    reader.taggedFields();
    return member;
  });
  return { kind: 'sync-group-request', groupId, generation, memberId, groupInstanceId, ...protocol, members };
}

// v1+ throttleTimeMs  errorCode  v5+ protocolType? protocolName?  assignment
export function readSyncGroupResponse(reader: Reader, version: number): SyncGroupResponse {
  const errorCode = readErrorCode(reader, version >= 1);
  const protocol = readProtocol(reader, version >= 5);
  const assignment = readPayload(reader, 'assignment', protocol);
  return { kind: 'sync-group-response', errorCode, ...protocol, assignment };
}

export function readNonEmptyString(reader: Reader, field: string): string {
  const name = reader.string(field);
  reader.check(name !== '', field, 'it is empty');
  return name;
}

export function readGenerationId(reader: Reader): number {
  const generation = reader.int32('generationId');
  reader.check(generation >= -1, 'generationId', `${generation} is not a generation`);
  return generation;
}

export function readErrorCode(reader: Reader, hasThrottleTime: boolean): number {
  if (hasThrottleTime) reader.check(reader.int32('throttleTimeMs') >= 0, 'throttleTimeMs', 'it is negative');
  const errorCode = reader.int16('errorCode');
  reader.check(errorCode >= -1 && errorCode < 256, 'errorCode', `${errorCode} is not an error code`);
  return errorCode;
}

function readProtocol(reader: Reader, isStated: boolean): Protocol {
  return {
    protocolType: isStated ? reader.nullableString('protocolType') : null,
    protocol: isStated ? reader.nullableString('protocolName') : null,
  };
}
