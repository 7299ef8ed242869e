// The decode job: the fields of some pasted bytes.
import { type Decoded, decodeBytes, type Kind, type Reading } from '../core/decode/decode-bytes';
import { type Decoding, decodeText, explainFailure, isDecoded } from '../core/decode/decode-text';
import type { Fault } from '../core/model/model';
import { type PartitionsByTopic, toRecord } from '../core/model/partitions';
import type { Message } from '../core/protocol/frame';
import type { GroupMessage } from '../core/protocol/group-messages';
import type { DescribeResponse, HeartbeatRequest, HeartbeatResponse } from '../core/protocol/kip-848-messages';
import type { Kip848Key, Kip848Value } from '../core/protocol/kip-848-records';
import { toMember } from '../core/protocol/payload';
import type { Field } from '../core/protocol/reader';
import {
  type AssignmentJson,
  assignmentJson,
  type MemberJson,
  memberJson,
  type RoundJson,
  roundJson,
  type SubscriptionJson,
  subscriptionJson,
  type UserDataJson,
  userDataJson,
} from './json';

/** `text` spells the bytes, for example in hex or in base64. Without `as`, every kind of value is tried. */
export type DecodeOptions = ({ text: string } | { bytes: Uint8Array }) & { as?: Kind };

export interface DecodeOutcome {
  /** One decoding for each sequence of bytes that was found in the text. */
  decodings: Decoding[];
  /** The first decoding that reached the end of its bytes, or else the first of all. */
  main: Decoding;
  /** Why `main` could not be decoded, or null if it was. */
  failure: string | null;
}

/** A JoinGroup or SyncGroup request or response. */
type ClassicMessageJson =
  | {
      kind: 'join-group-request';
      groupId: string;
      memberId: string;
      groupInstanceId: string | null;
      protocolType: string;
      protocols: { name: string; subscription: SubscriptionJson | null }[];
      reason: string | null;
    }
  | (ProtocolJson & {
      kind: 'join-group-response';
      errorCode: number;
      generation: number | null;
      leader: string;
      memberId: string;
      members: MemberJson[];
    })
  | (ProtocolJson & {
      kind: 'sync-group-request';
      groupId: string;
      generation: number | null;
      memberId: string;
      groupInstanceId: string | null;
      members: MemberJson[];
    })
  | (ProtocolJson & { kind: 'sync-group-response'; errorCode: number; assignment: AssignmentJson | null });

/** In a heartbeat, partitions are listed by topic id. */
type MessageJson =
  | ClassicMessageJson
  | (Omit<HeartbeatRequest, 'owned'> & { owned: PartitionsByTopic | null })
  | (Omit<HeartbeatResponse, 'assignment'> & { assignment: PartitionsByTopic | null })
  | DescribeResponse;

interface ProtocolJson {
  protocolType: string | null;
  protocol: string | null;
}

/** What some bytes were decoded to. */
type ValueJson =
  | { kind: 'unreadable' }
  | { kind: 'user-data'; userData: UserDataJson }
  | { kind: 'subscription'; subscription: SubscriptionJson }
  | { kind: 'assignment'; assignment: AssignmentJson }
  | { kind: 'connect'; connect: { type: 'metadata' | 'assignment'; version: number; url: string } }
  | { kind: 'group-record'; round: RoundJson }
  | { kind: 'kip-848-record-key'; key: Kip848Key }
  | { kind: 'kip-848-record'; record: Kip848Value }
  | (MessageJson & { version: number | null; clientId: string | null });

/** One way to read some bytes. */
export type InterpretationJson = ValueJson & { title: string; fields: Field[]; faults: Fault[] };

/** The most likely way to read some bytes, with the other ways that also fit. */
export type DecodingJson = InterpretationJson & { alternatives: InterpretationJson[] };

/** `more` has the other sequences of bytes in the same text. */
export type DecodeResult = DecodingJson & { more: DecodingJson[]; failure: string | null };

export function decode(options: DecodeOptions): DecodeResult {
  return decodeResult(runDecode(options));
}

export function runDecode(options: DecodeOptions): DecodeOutcome {
  const decodings: Decoding[] =
    'text' in options
      ? decodeText(options.text, options.as)
      : [{ notation: 'binary', bytes: options.bytes, readings: decodeBytes({ bytes: options.bytes }, options.as) }];
  const main = decodings.find(isDecoded) ?? decodings[0];
  return { decodings, main, failure: failureOf(main) };
}

/** Why the bytes could not be decoded, or null if they were. */
export function failureOf(decoding: Decoding): string | null {
  return isDecoded(decoding) ? null : explainFailure(decoding);
}

/** Converts the job's outcome to JSON. */
export function decodeResult({ decodings, main, failure }: DecodeOutcome): DecodeResult {
  return { ...decodingJson(main), more: decodings.filter((each) => each !== main).map(decodingJson), failure };
}

function decodingJson({ readings: [likeliest, ...others] }: Decoding): DecodingJson {
  return { ...interpretationJson(likeliest), alternatives: others.map(interpretationJson) };
}

function interpretationJson({ value: decoded, title, fields, faults }: Reading): InterpretationJson {
  return {
    ...valueJson(decoded),
    title,
    fields: fields.map(({ name, value, start, end, depth }) => ({ name, value, start, end, depth })),
    faults: faults.map(({ field, offset, problem }) => ({ field, offset, problem })),
  };
}

function valueJson(decoded: Decoded | null): ValueJson {
  if (!decoded) return { kind: 'unreadable' };
  switch (decoded.kind) {
    case 'user-data':
      return { kind: decoded.kind, userData: userDataJson(decoded.userData) };
    case 'subscription':
      return { kind: decoded.kind, subscription: subscriptionJson(decoded.subscription) };
    case 'assignment':
      return { kind: decoded.kind, assignment: assignmentJson(decoded.assignment) };
    case 'connect': {
      const { type, version, url } = decoded.connect;
      return { kind: decoded.kind, connect: { type, version, url } };
    }
    case 'group-record':
      return { kind: decoded.kind, round: roundJson(decoded.round) };
    case 'kip-848-record-key':
    case 'kip-848-record':
      return decoded;
    default: {
      const { message, version, clientId } = decoded.frame;
      return { ...messageJson(message), version, clientId };
    }
  }
}

function messageJson(message: Message): MessageJson {
  switch (message.kind) {
    case 'consumer-group-heartbeat-request':
      return { ...message, owned: message.owned && toRecord(message.owned) };
    case 'consumer-group-heartbeat-response':
      return { ...message, assignment: message.assignment && toRecord(message.assignment) };
    case 'consumer-group-describe-response':
      return message;
    default:
      return classicMessageJson(message);
  }
}

function classicMessageJson(message: GroupMessage): ClassicMessageJson {
  if (message.kind === 'join-group-request') {
    const { kind, groupId, memberId, groupInstanceId, protocolType, reason = null } = message;
    const protocols = message.protocols.map(({ name, metadata }) => {
      const subscription = toMember({ memberId, metadata }, { protocolType, protocol: name }).subscription?.value;
      return { name, subscription: subscription ? subscriptionJson(subscription) : null };
    });
    return { kind, groupId, memberId, groupInstanceId, protocolType, protocols, reason };
  }
  const { protocolType, protocol } = message;
  if (message.kind === 'sync-group-response') {
    const { kind, errorCode } = message;
    const assignment = toMember({ memberId: '', assignment: message.assignment }, message).assignment?.value;
    return { kind, errorCode, protocolType, protocol, assignment: assignment ? assignmentJson(assignment) : null };
  }
  const generation = message.generation < 0 ? null : message.generation;
  const members = message.members.map((member) => memberJson(toMember(member, message), protocol));
  if (message.kind === 'join-group-response') {
    const { kind, errorCode, leader, memberId } = message;
    return { kind, errorCode, generation, protocolType, protocol, leader, memberId, members };
  }
  const { kind, groupId, memberId, groupInstanceId } = message;
  return { kind, groupId, generation, memberId, groupInstanceId, protocolType, protocol, members };
}
