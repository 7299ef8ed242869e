// From 2.3, Java prints a request or response as Name(field=value, …), which is called a dump here. Bytes are signed
// decimals, and strings are in quotes with no escapes.
import type { RawBytes } from '../../core/model/model';
import type { GroupMessage } from '../../core/protocol/group-messages';
import type { MemberBytes, Protocol } from '../../core/protocol/payload';

export const DUMP_START = /(?:Join|Sync)Group(?:Request|Response)Data\(/;

// A string can hold quotes, so it ends only where the next field begins. The bound keeps a search from going quadratic.
const QUOTED_STRING = String.raw`'([^]{0,2000}?)'(?=, \w+=)`;
const BYTE_LIST = String.raw`\[([-\d, ]*)(\])?`;
const PROTOCOL_ENTRY = new RegExp(
  String.raw`JoinGroupRequestProtocol\(name=${QUOTED_STRING}, metadata=${BYTE_LIST}`,
  'g',
);
const MEMBER_ENTRY = new RegExp(
  String.raw`(?:JoinGroupResponseMember|SyncGroupRequestAssignment)\(memberId=${QUOTED_STRING}, ` +
    String.raw`(?:groupInstanceId=(?:null|${QUOTED_STRING}), )?(metadata|assignment)=${BYTE_LIST}`,
  'g',
);

/**
 * Parses a printed JoinGroup or SyncGroup message, starting at its name. Null if the text is cut before anything of
 * use.
 */
export function parseDump(dump: string): { message: GroupMessage; isCut: boolean } | null {
  const list = /, (?:protocols|members|assignments?)=\[/.exec(dump);
  if (!list) return null;
  const head = dump.slice(0, list.index + list[0].length);
  const tail = dump.slice(head.length - 1);
  const message = toMessage(head, tail);
  return message && { message, isCut: !/^\[\]|\]\)\]/.test(tail) };
}

/** `head` has the message's single fields, and `tail` has its list of protocols, members or bytes. */
function toMessage(head: string, tail: string): GroupMessage | null {
  const text = (field: string): string | null => new RegExp(`[( ]${field}=${QUOTED_STRING}`).exec(head)?.[1] ?? null;
  const number = (field: string): number => Number(new RegExp(String.raw`[( ]${field}=(-?\d+),`).exec(head)?.[1]);
  const protocol: Protocol = { protocolType: text('protocolType'), protocol: text('protocolName') };
  const [groupId, memberId, groupInstanceId, leader] = ['groupId', 'memberId', 'groupInstanceId', 'leader'].map(text);
  const [errorCode, generation] = ['errorCode', 'generationId'].map(number);

  if (head.startsWith('SyncGroupResponse')) {
    const [, numbers, closingBracket] = new RegExp(BYTE_LIST).exec(tail) ?? [];
    return {
      kind: 'sync-group-response',
      errorCode,
      ...protocol,
      assignment: toRawBytes(numbers ?? '', closingBracket),
    };
  }
  if (memberId === null) return null;
  if (head.startsWith('JoinGroupRequest')) {
    if (groupId === null) return null;
    const protocols = [...tail.matchAll(PROTOCOL_ENTRY)].map(([, name, numbers, closingBracket]) => ({
      name,
      metadata: toRawBytes(numbers, closingBracket),
    }));
    return {
      kind: 'join-group-request',
      groupId,
      sessionTimeoutMs: number('sessionTimeoutMs') || null,
      rebalanceTimeoutMs: number('rebalanceTimeoutMs') || null,
      memberId,
      groupInstanceId,
      protocolType: protocol.protocolType ?? '',
      protocols,
    };
  }
  if (Number.isNaN(generation)) return null;
  const members = [...tail.matchAll(MEMBER_ENTRY)].map(toMemberBytes);
  if (head.startsWith('JoinGroupResponse')) {
    return leader === null
      ? null
      : { kind: 'join-group-response', errorCode, generation, ...protocol, leader, memberId, members };
  }
  return groupId === null
    ? null
    : { kind: 'sync-group-request', groupId, generation, memberId, groupInstanceId, ...protocol, members };
}

function toMemberBytes([, memberId, groupInstanceId, field, numbers, closingBracket]: RegExpMatchArray): MemberBytes {
  return { memberId, groupInstanceId, [field]: toRawBytes(numbers, closingBracket) };
}

function toRawBytes(numbers: string, closingBracket: string | undefined): RawBytes {
  // The last number of a cut list may be cut itself.
  const whole = closingBracket ? numbers : numbers.slice(0, numbers.lastIndexOf(',') + 1);
  return { bytes: Uint8Array.from(whole.match(/-?\d+/g) ?? [], Number), isCut: !closingBracket };
}
