// A dialect is the way in which one client library, or the broker, words its log. It is a table with a row for each
// wording. To read one more wording, add a row. All dialects are listed in dialects/index.ts.
import type { ClassicRound, EventCause, EventKind, GroupEvent } from '../../core/model/model';
import type { Time } from '../../core/model/time';
import type { Evidence, ObservedKip848Member } from '../evidence';

export interface Dialect {
  /** The library's name, as in core/clients/settings.ts. Null for the broker. */
  library: string | null;
  /**
   * Matches what only this library prints, such as its logger's name. If libraries share a wording, this tells them
   * apart.
   */
  signature: RegExp;
  /** Matches the lines that are not about a group, whatever row they fit. */
  ignoredLines?: RegExp;
  /**
   * Patterns for the fields that any line may have, such as the group in its prefix. If two patterns find the same
   * field, the first wins.
   */
  commonPatterns: RegExp[];
  /** The library logs JSON, and its rows match the whole record. Otherwise they match the message inside a record. */
  readsJson?: boolean;
  /** The first row that matches a line counts. */
  rows: DialectRow[];
}

/**
 * What a pattern can capture from a line, as named groups. A row's own pattern wins over the dialect's
 * `commonPatterns`.
 */
export interface LineFields {
  /** The ids of the group, the client, the member and the static instance. */
  group?: string;
  client?: string;
  member?: string;
  instance?: string;
  /** Tells apart the consumers of one process where the log has no client id, as `consumer-1` does for librdkafka. */
  handle?: string;
  /** The generation that the event leads to. */
  generation?: string;
  /** In milliseconds: the timeout that ran out. */
  timeout?: string;
  /** In milliseconds: settings, which are remembered for later events. */
  sessionTimeout?: string;
  pollTimeout?: string;
  heartbeatInterval?: string;
  /** What to show of the line. Without it, the text is the match and the rest of the line. */
  text?: string;
  [other: string]: string | undefined;
}

/** One wording of a log line, and the event that the line shows. */
export interface DialectRow {
  /**
   * A fixed part of the line in ASCII, by which the line is found in a large file. Choose text that other lines rarely
   * have.
   */
  marker: string;
  /**
   * Needed only to capture fields or to narrow the match. It sees the line's first 4,000 characters. Give its repeats
   * an upper bound, as in `.{0,500}`.
   */
  pattern?: RegExp;
  /** A row with no kind gives no event. Its fields are still remembered, and it hides the line from later rows. */
  kind?: EventKind;
  cause?: EventCause;
  /** The member has no id after this line, until it joins again. */
  clearsMemberId?: boolean;
  /** For a line that says more than one fixed event. This is called instead of adding the row's event. */
  read?: (line: MatchedLine) => void;
}

/** What is remembered of one consumer from line to line. In a broker's log, each group has one such state. */
export interface ConsumerState {
  groupId: string | null;
  clientId: string | null;
  groupInstanceId: string | null;
  memberId: string | null;
  /** The last generation that the consumer completed. */
  generation: number | null;
  /** When the consumer last completed a rebalance. */
  joinedAt: Time | null;
  sessionTimeoutMs: number | null;
  pollTimeoutMs: number | null;
  heartbeatIntervalMs: number | null;
  /** The consumer's settings choose KIP-848, so the broker sets its session timeout and heartbeat interval. */
  usesKip848: boolean;
  /** The assignors that the consumer offers. */
  protocols: string[] | null;
  /** The last round that a row added, so that a later line can complete the round. */
  lastRound?: ClassicRound;
  /** In a broker's log: the members of a KIP-848 group that have joined and not left, by member id. */
  kip848Members?: Map<string, ObservedKip848Member>;
  /** In a broker's log: the last JoinGroup of a classic member, which may have been new to the KIP-848 group. */
  possibleJoin?: GroupEvent;
  /** The first and the latest heartbeat that told the consumer of a rebalance which it has not joined yet. */
  rebalanceHeartbeats?: { first: Pick<GroupEvent, 'at' | 'where'>; lastAt: Time; lastEvent?: GroupEvent };
  /** The consumer's events since it last completed a rebalance, oldest first. */
  recentEvents: GroupEvent[];
}

/** What a row's `read` function is given: a line that matched the row, and the means to add events. */
export interface MatchedLine {
  fields: LineFields;
  /** The message, without the logger's prefix. */
  text: string;
  consumer: ConsumerState;
  evidence: Evidence;
  /** Adds an event, with all that the line and the consumer's earlier lines show filled in. */
  emit: (known: Pick<GroupEvent, 'kind'> & Partial<GroupEvent>) => GroupEvent;
}
