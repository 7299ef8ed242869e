// What the tables of several client libraries share. Each library words Kafka's error codes in its own way, but a code
// means the same in all of them.
import { SLOW_REBALANCE_MILLIS } from '../../core/diagnose/history/durations';
import { earlierBy, mayBeWithin, millisBetween } from '../../core/model/time';
import type { GroupEvent } from '../../core/model/model';
import type { MatchedLine, Row } from './dialect';

const ERRORS = {
  COORDINATOR_LOAD_IN_PROGRESS: { kind: 'coordinator-unavailable', cause: 'not-coordinator' },
  COORDINATOR_NOT_AVAILABLE: { kind: 'coordinator-unavailable', cause: null },
  NOT_COORDINATOR: { kind: 'coordinator-unavailable', cause: 'not-coordinator' },
  ILLEGAL_GENERATION: { kind: 'member-evicted', cause: 'stale-generation' },
  INCONSISTENT_GROUP_PROTOCOL: { kind: 'join-refused', cause: 'no-common-assignor' },
  UNKNOWN_MEMBER_ID: { kind: 'member-evicted', cause: 'unknown-member-id' },
  INVALID_SESSION_TIMEOUT: { kind: 'join-refused', cause: 'invalid-session-timeout' },
  GROUP_AUTHORIZATION_FAILED: { kind: 'join-refused', cause: 'not-authorized' },
  GROUP_MAX_SIZE_REACHED: { kind: 'join-refused', cause: 'group-full' },
  FENCED_INSTANCE_ID: { kind: 'member-fenced', cause: null },
  FENCED_MEMBER_EPOCH: { kind: 'member-evicted', cause: 'stale-generation' },
  UNRELEASED_INSTANCE_ID: { kind: 'member-fenced', cause: null },
  UNSUPPORTED_ASSIGNOR: { kind: 'join-refused', cause: 'protocol-not-supported' },
} satisfies Record<string, Pick<GroupEvent, 'kind' | 'cause'>>;

type ErrorCode = keyof typeof ERRORS;

const ERROR_CODES = Object.keys(ERRORS) as ErrorCode[];

/** A dialect that uses `errorRows` needs these in its `context`. They tell which request got the error. */
export const ERROR_CONTEXT = [
  /(?<commit>COMMITFAIL|OffsetCommit|(?<![\w.-])[cC]ommit(?:ting)?(?![\w.-]))/,
  /(?<producer>#producer-\d|InitProducerI[dD]|AddPartitionsToTxn|EndTxn|txnmgr|[tT]ransaction(?:al id| coordinator))/,
];

/** A row for each of a library's wordings of an error code. */
export function errorRows(wordings: Partial<Record<ErrorCode, string | string[]>>): Row[] {
  return ERROR_CODES.flatMap((code) =>
    [wordings[code] ?? []].flat().map((marker): Row => ({ marker, read: (line) => readError(code, line) })),
  );
}

/** For a library that prints the name of an error code. `wording` gives the markers for one name. */
export function namedErrorRows(wording: (code: string) => string | string[]): Row[] {
  return errorRows(Object.fromEntries(ERROR_CODES.map((code) => [code, wording(code)])));
}

function readError(code: ErrorCode, { fields, emit }: MatchedLine): void {
  const { kind, cause } = ERRORS[code];
  // A producer gets the same errors from the coordinator of its transactions, which says nothing about a group.
  if (fields.producer && kind === 'coordinator-unavailable') return;
  emit({ kind: fields.commit && kind === 'member-evicted' ? 'commit-failed' : kind, cause });
}

/** Producers log failed connections in the same words, so one counts only in a log that has named a group. */
export function readFailedConnection({ consumer, emit }: MatchedLine): void {
  if (consumer.groupId !== null) emit({ kind: 'broker-unreachable' });
}

/** The member has lost its coordinator, and the reason is a connection that failed. */
export function readFailedConnectionToCoordinator({ emit }: MatchedLine): void {
  emit({ kind: 'coordinator-unavailable' });
  emit({ kind: 'broker-unreachable' });
}

/** A member that does not poll cannot finish a rebalance. So when it leaves, the group moves one generation past the member's last. */
export function readPollTimeout({ consumer, emit }: MatchedLine): void {
  const generation = consumer.generation === null ? null : consumer.generation + 1;
  emit({ kind: 'member-left', cause: 'poll-timeout', generation });
}

/** A client that has just said why it leaves logs the leaving itself too. */
export function readLeave({ consumer, emit }: MatchedLine): void {
  if (!consumer.recent.some(({ kind }) => kind === 'member-left')) emit({ kind: 'member-left' });
}

/** The member takes part in a rebalance, and gives no reason. That is worth an event only if nothing else shows it. */
export function readRebalanceNoticed({ consumer, emit }: MatchedLine): void {
  if (consumer.recent.length === 0 && consumer.generation === null) emit({ kind: 'member-rejoined', text: null });
}

/** Notices that are further apart than this are taken to be of different rebalances. */
const MAX_HEARTBEAT_GAP_MILLIS = 15_000;

/** A member hears of a rebalance with each heartbeat, until it joins. That gives events only if it goes on for long. */
export function readHeartbeatDuringRebalance(line: MatchedLine): void {
  const { consumer, emit } = line;
  const { at, where } = line.evidence;
  readRebalanceNoticed(line);
  if (at === null) return;
  const { notices } = consumer;
  if (!notices || !mayBeWithin(MAX_HEARTBEAT_GAP_MILLIS, notices.lastAt, at)) {
    consumer.notices = { first: { at, where }, lastAt: at };
    return;
  }
  notices.lastAt = at;
  if (notices.lastEvent) Object.assign(notices.lastEvent, { at, where });
  else if ((millisBetween(notices.first.at, at) ?? 0) > SLOW_REBALANCE_MILLIS) {
    emit({ kind: 'rebalance-noticed', ...notices.first });
    notices.lastEvent = emit({ kind: 'rebalance-noticed' });
  }
}

/** Works out when a join began from a line that says how long the join took, unless an earlier line showed the start. */
export function readJoinStart({ fields, consumer, evidence: { at }, emit }: MatchedLine): void {
  const isKnown = consumer.recent.some(({ kind }) => kind === 'rebalance-started');
  if (isKnown || at === null || fields.joinMillis === undefined) return;
  emit({ kind: 'rebalance-started', at: earlierBy(at, Number(fields.joinMillis)) });
}

/**
 * A pattern for one field of a structured log, as `"key":"value"`, `key=value` or `key: 'value'`. The quotes may be
 * escaped, as they are when a log shipper wraps one JSON record in another.
 */
export function structuredField(key: string, name: string): RegExp {
  const value = String.raw`(?<=["'])[^"'\\]{0,1000}|[^\s,;"'\\{}<]{1,1000}`;
  return new RegExp(String.raw`(?<![\w.-])(?:${key})(?:\\{0,7}["'])?[:=] ?(?:\\{0,7}["'])?(?<${name}>${value})`);
}
