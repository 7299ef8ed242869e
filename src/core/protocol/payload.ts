// A payload is a member's metadata or assignment bytes. The broker does not read them, and their format depends on the
// group's protocol type.
import type { RawBytes, ClassicRound, Member, Round } from '../model/model';
import { idPrefix } from '../model/member';
import { decodeConnectAssignment, decodeConnectMetadata } from './connect';
import { decodeAssignment, decodeSubscription, sentAssignment, sentSubscription } from './consumer';
import { read, type Reader, type ReadResult, type ReadOptions } from './reader';

/** A group's protocol type, such as `consumer`, and the name of its assignor. */
export type Protocol = Pick<ClassicRound, 'protocolType' | 'protocol'>;
export type Payload = 'metadata' | 'assignment';

export interface MemberBytes {
  memberId: string;
  clientId?: string | null;
  groupInstanceId?: string | null;
  host?: string | null;
  metadata?: RawBytes;
  assignment?: RawBytes;
}

/** Older responses do not state the protocol type, but Connect can be recognised by its protocol names. */
export function protocolTypeOf({ protocolType, protocol }: Protocol): string {
  return protocolType || (['default', 'compatible', 'sessioned'].includes(protocol ?? '') ? 'connect' : 'consumer');
}

/**
 * Whether the round's members are consumers. Connect, Schema Registry and others use classic groups too, but not to
 * assign partitions.
 */
export function isConsumerRound(round: Round): boolean {
  return round.type !== 'classic' || protocolTypeOf(round) === 'consumer';
}

export function decodePayload(
  blob: RawBytes,
  options: ReadOptions,
  payload: Payload,
  groupProtocol: Protocol,
): ReadResult<unknown> {
  const type = protocolTypeOf(groupProtocol);
  if (type === 'consumer') {
    return (payload === 'metadata' ? decodeSubscription : decodeAssignment)(blob, options, groupProtocol.protocol);
  }
  if (type === 'connect' && blob.bytes.length > 0) {
    return (payload === 'metadata' ? decodeConnectMetadata : decodeConnectAssignment)(blob, options);
  }
  return read(blob, options, `${type} ${payload}`, (reader) => reader.rest('data'));
}

/** Reads a member's bytes inside a larger message. They are decoded here only if annotations were asked for. */
export function readPayload(reader: Reader, payload: Payload, groupProtocol: Protocol): RawBytes {
  const annotate = (blob: RawBytes): ReadResult<unknown> =>
    decodePayload(blob, { annotate: true }, payload, groupProtocol);
  const bytes = reader.bytes(payload, reader.options.annotate ? annotate : undefined);
  return { bytes: bytes ?? reader.fail(payload, 'null is not allowed here') };
}

export function toMember(from: MemberBytes, groupProtocol: Protocol): Member {
  const { memberId, groupInstanceId = null, host = null, metadata, assignment } = from;
  const isConsumer = protocolTypeOf(groupProtocol) === 'consumer';
  return {
    memberId,
    clientId: from.clientId ?? (groupInstanceId === null ? idPrefix(memberId) : null),
    groupInstanceId,
    host,
    subscription: isConsumer && metadata ? sentSubscription(metadata, groupProtocol.protocol) : null,
    assignment: isConsumer && assignment ? sentAssignment(assignment, groupProtocol.protocol) : null,
  };
}
