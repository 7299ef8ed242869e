// What the tables of several client libraries share. Each library words Kafka's error codes in its own way, but a code
// means the same in all of them.
import { SLOW_REBALANCE_MILLIS } from '../../core/diagnose/history/durations';
import { earlierBy, mayBeWithin, millisBetween } from '../../core/model/time';
import type { GroupEvent } from '../../core/model/model';
import type { MatchedLine, DialectRow } from './dialect';

const EVENT_BY_ERROR_CODE = {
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

type ErrorCode = keyof typeof EVENT_BY_ERROR_CODE;

const ERROR_CODES = Object.keys(EVENT_BY_ERROR_CODE) as ErrorCode[];

/**
 * Patterns that tell whether an error answered a commit, or a producer's request. A dialect that uses `errorRows` needs
 * them in its `commonPatterns`.
 */
export const REQUEST_TYPE_PATTERNS = [
  /(?<commit>COMMITFAIL|OffsetCommit|(?<![\w.-])[cC]ommit(?:ting)?(?![\w.-]))/,
  /(?<producer>#producer-\d|InitProducerI[dD]|AddPartitionsToTxn|EndTxn|txnmgr|[tT]ransaction(?:al id| coordinator))/,
];

/** A row for each of a library's wordings of an error code. */
export function errorRows(wordings: Partial<Record<ErrorCode, string | string[]>>): DialectRow[] {
  return ERROR_CODES.flatMap((code) =>
    [wordings[code] ?? []].flat().map((marker): DialectRow => ({ marker, read: (line) => readError(code, line) })),
  );
}

/** The error rows of a library that prints the name of an error code. `wording` gives the markers for one name. */
export function errorNameRows(wording: (code: string) => string | string[]): DialectRow[] {
  return errorRows(Object.fromEntries(ERROR_CODES.map((code) => [code, wording(code)])));
}

function readError(code: ErrorCode, { fields, emit }: MatchedLine): void {
  const { kind, cause } = EVENT_BY_ERROR_CODE[code];
  // A producer gets the same errors from the coordinator of its transactions, which says nothing about a group.
  if (fields.producer && kind === 'coordinator-unavailable') return;
  emit({ kind: fields.commit && kind === 'member-evicted' ? 'commit-failed' : kind, cause });
}

/**
 * Producers log failed connections in the same words, so a failed connection counts only in a log that has named a
 * group.
 */
export function readFailedConnection({ consumer, emit }: MatchedLine): void {
  if (consumer.groupId !== null) emit({ kind: 'broker-unreachable' });
}

/** The member has lost its coordinator, and the reason is a connection that failed. */
export function readFailedConnectionToCoordinator({ emit }: MatchedLine): void {
  emit({ kind: 'coordinator-unavailable' });
  emit({ kind: 'broker-unreachable' });
}

/**
 * A member that does not poll cannot finish a rebalance. So its leave leads to the generation after the last one that
 * it completed.
 */
export function readPollTimeout({ consumer, emit }: MatchedLine): void {
  const generation = consumer.generation === null ? null : consumer.generation + 1;
  emit({ kind: 'member-left', cause: 'poll-timeout', generation });
}

/** Adds a leave, unless an earlier line already did: a client may log why it leaves, and then that it leaves. */
export function readLeave({ consumer, emit }: MatchedLine): void {
  if (!consumer.recentEvents.some(({ kind }) => kind === 'member-left')) emit({ kind: 'member-left' });
}

/**
 * For a line that shows a rebalance but no reason. It gives an event only if the log has shown nothing else of this
 * member.
 */
export function readRebalanceNoticed({ consumer, emit }: MatchedLine): void {
  if (consumer.recentEvents.length === 0 && consumer.generation === null) emit({ kind: 'member-rejoined', text: null });
}

/**
 * Two heartbeats that report a rebalance are taken to report different rebalances if they are further apart than this.
 */
const MAX_HEARTBEAT_GAP_MILLIS = 15_000;

/**
 * Each heartbeat tells a member of a rebalance, until the member joins. If the member is slow to join, the first and
 * the last of these heartbeats become events.
 */
export function readHeartbeatDuringRebalance(line: MatchedLine): void {
  const { consumer, emit } = line;
  const { at, where } = line.evidence;
  readRebalanceNoticed(line);
  if (at === null) return;
  const { rebalanceHeartbeats } = consumer;
  if (!rebalanceHeartbeats || !mayBeWithin(MAX_HEARTBEAT_GAP_MILLIS, rebalanceHeartbeats.lastAt, at)) {
    consumer.rebalanceHeartbeats = { first: { at, where }, lastAt: at };
    return;
  }
  rebalanceHeartbeats.lastAt = at;
  if (rebalanceHeartbeats.lastEvent) Object.assign(rebalanceHeartbeats.lastEvent, { at, where });
  else if ((millisBetween(rebalanceHeartbeats.first.at, at) ?? 0) > SLOW_REBALANCE_MILLIS) {
    emit({ kind: 'rebalance-noticed', ...rebalanceHeartbeats.first });
    rebalanceHeartbeats.lastEvent = emit({ kind: 'rebalance-noticed' });
  }
}

/**
 * Works out when a join began from a line that says how long the join took, unless an earlier line showed the start.
 */
export function readJoinStart({ fields, consumer, evidence: { at }, emit }: MatchedLine): void {
  const isKnown = consumer.recentEvents.some(({ kind }) => kind === 'rebalance-started');
  if (isKnown || at === null || fields.joinMillis === undefined) return;
  emit({ kind: 'rebalance-started', at: earlierBy(at, Number(fields.joinMillis)) });
}

/**
 * A pattern for one field of a structured log, as `"key":"value"`, `key=value` or `key: 'value'`. The quotes may be
 * escaped, as they are when a log shipper wraps one JSON record in another.
 */
export function structuredFieldPattern(key: string, captureName: string): RegExp {
  const value = String.raw`(?<=["'])[^"'\\]{0,1000}|[^\s,;"'\\{}<]{1,1000}`;
  return new RegExp(String.raw`(?<![\w.-])(?:${key})(?:\\{0,7}["'])?[:=] ?(?:\\{0,7}["'])?(?<${captureName}>${value})`);
}
