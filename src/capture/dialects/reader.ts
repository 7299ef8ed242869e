// Turns the lines of a log into events, by the tables of all dialects.
import { newEvent } from '../../core/model/events';
import type { GroupEvent, Timeouts } from '../../core/model/model';
import type { Evidence } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { LiteralFinder } from '../text/literal-finder';
import { ConsumerTracker } from './consumers';
import type { ConsumerState, Dialect, LineFields, MatchedLine, DialectRow } from './dialect';
import { DIALECTS } from './index';

/** Patterns see only this many characters of a line, so that a long line cannot make them slow. */
const MAX_LINE_LENGTH = 4000;
const MAX_RECENT_EVENTS = 50;
const ID_FIELDS = ['group', 'client', 'member', 'instance'] as const;

/** Kafka's own log layout ends each line with the logger's name. */
const LOGGER_SUFFIX = / \((?:kafka|org)\.[\w.$]{1,200}(?::\d{1,6})?\)\s*$/;

const MARKERS = [...new Set(DIALECTS.flatMap(({ rows }) => rows.map(({ marker }) => marker)))];

/** The log form that reads the events of all dialects. */
export const dialectLog: LogForm = {
  marker: new RegExp(MARKERS.map((marker) => marker.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')),
  start: (evidence) => new DialectReader(evidence),
};

/** Every row of every dialect, in the order in which they are tried. */
const ROWS = DIALECTS.flatMap((dialect) => dialect.rows.map((row) => ({ dialect, row })));

/** Finds the markers in a line, and gives their rows as indexes into `ROWS`. It is built on first use. */
let rowFinder: LiteralFinder<number> | undefined;

export function isBrokerLine(line: string): boolean {
  return firstMatchPerDialect(line.slice(0, MAX_LINE_LENGTH), '').some(({ dialect }) => dialect.library === null);
}

interface RowMatch {
  dialect: Dialect;
  row: DialectRow;
  line: string;
  /** The offset in the line at which the message starts. */
  messageStart: number;
  fields: LineFields | undefined;
}

class DialectReader implements LineReader {
  private readonly trackers = new Map<Dialect, ConsumerTracker>();
  /** The dialect of the last line that only one dialect could have written. */
  private lastCertainDialect: Dialect | undefined;

  constructor(private readonly evidence: Evidence) {}

  read(message: string, _mayBeCut: boolean, record: string): void {
    const shortRecord = record.slice(0, MAX_LINE_LENGTH);
    const match = this.chooseMatch(firstMatchPerDialect(message.slice(0, MAX_LINE_LENGTH), shortRecord), shortRecord);
    if (match && !match.dialect.ignoredLines?.test(shortRecord)) this.readMatch(match, shortRecord);
  }

  /**
   * Picks the match whose dialect wrote the line. Undefined if the line has the signature of a dialect that did not
   * match.
   */
  private chooseMatch(matches: RowMatch[], record: string): RowMatch | undefined {
    const signed = matches.find(({ dialect }) => dialect.signature.test(record));
    if (!signed && DIALECTS.some(({ signature }) => signature.test(record))) return undefined;
    const certain = signed ?? (matches.length === 1 ? matches[0] : undefined);
    if (certain) this.lastCertainDialect = certain.dialect;
    return certain ?? matches.find(({ dialect }) => dialect === this.lastCertainDialect) ?? matches.at(0);
  }

  private readMatch({ dialect, row, line, messageStart, fields: own }: RowMatch, record: string): void {
    const fields: LineFields = {};
    addMissingFields(fields, own);
    for (const pattern of dialect.commonPatterns)
      addMissingFields(fields, (pattern.exec(line) ?? (record === line ? null : pattern.exec(record)))?.groups);
    for (const name of ID_FIELDS) fields[name] &&= this.evidence.internName(fields[name]);

    const consumers = this.trackers.get(dialect) ?? new ConsumerTracker();
    this.trackers.set(dialect, consumers);
    const isBroker = dialect.library === null;
    const consumer = isBroker ? consumers.stateOfGroup(fields.group) : consumers.consumerOfLine(fields);
    if (!isBroker) rememberIdAndTimeouts(consumer, fields);

    const text = (fields.text ?? line.slice(messageStart)).replace(LOGGER_SUFFIX, '').trim();
    const emit: MatchedLine['emit'] = (known) => {
      const event = newEvent({
        at: this.evidence.at,
        where: this.evidence.where,
        reportedBy: isBroker ? 'coordinator' : 'member',
        memberId: fields.member ?? consumer.memberId,
        clientId: fields.client ?? consumer.clientId,
        groupInstanceId: fields.instance ?? consumer.groupInstanceId,
        library: dialect.library,
        timeoutMs: toWholeNumber(fields.timeout) ?? timeoutMsFor(known.cause, consumer),
        generation: toWholeNumber(fields.generation),
        ...known,
        text: this.evidence.shortCopyOf(known.text === undefined ? text : known.text),
      });
      event.memberId &&= this.evidence.internName(event.memberId);
      // Settings count only once the coordinator has accepted them.
      const timeouts = !isBroker && event.kind === 'rebalance-completed' ? timeoutsOf(consumer) : undefined;
      this.evidence.observations.push({ groupId: consumer.groupId, event, timeouts });
      rememberEvent(consumer, event);
      return event;
    };
    if (row.read) row.read({ fields, text, consumer, evidence: this.evidence, emit });
    else if (row.kind) emit({ kind: row.kind, cause: row.cause ?? null });
    if (row.clearsMemberId) consumer.memberId = null;
  }
}

/**
 * For each dialect, the first of its rows that matches. `record` is the message with its JSON wrapper, if it had one.
 */
function firstMatchPerDialect(message: string, record: string): RowMatch[] {
  rowFinder ??= new LiteralFinder(ROWS.map(({ row }, index) => [row.marker, index]));
  const candidates = rowFinder.allIn(record === message ? message : `${message}\n${record}`);
  const matches: RowMatch[] = [];
  for (const index of [...candidates].sort((a, b) => a - b)) {
    const { dialect, row } = ROWS[index];
    const line = dialect.readsJson ? record : message;
    const at = line.indexOf(row.marker);
    if (at < 0 || matches.at(-1)?.dialect === dialect) continue;
    const match = row.pattern?.exec(line);
    if (match === null) continue;
    matches.push({ dialect, row, line, messageStart: Math.min(at, match?.index ?? at), fields: match?.groups });
  }
  return matches;
}

/** A field that is already set is kept. An empty field counts as missing. */
function addMissingFields(fields: LineFields, found: LineFields | undefined): void {
  for (const name in found) if (found[name]) fields[name] ??= found[name];
}

function rememberIdAndTimeouts(consumer: ConsumerState, fields: LineFields): void {
  const { member, sessionTimeout, pollTimeout, heartbeatInterval } = fields;
  consumer.memberId = member ?? consumer.memberId;
  consumer.sessionTimeoutMs = toWholeNumber(sessionTimeout) ?? consumer.sessionTimeoutMs;
  consumer.pollTimeoutMs = toWholeNumber(pollTimeout) ?? consumer.pollTimeoutMs;
  consumer.heartbeatIntervalMs = toWholeNumber(heartbeatInterval) ?? consumer.heartbeatIntervalMs;
}

function timeoutsOf({ sessionTimeoutMs, pollTimeoutMs, heartbeatIntervalMs, usesKip848 }: ConsumerState): Timeouts {
  return {
    sessionMs: usesKip848 ? null : sessionTimeoutMs,
    rebalanceMs: pollTimeoutMs,
    heartbeatMs: heartbeatIntervalMs,
  };
}

function rememberEvent(consumer: ConsumerState, event: GroupEvent): void {
  if (event.kind === 'rebalance-started' || event.kind === 'rebalance-completed')
    consumer.rebalanceHeartbeats = undefined;
  if (event.kind === 'rebalance-completed') {
    consumer.generation = event.generation ?? consumer.generation;
    consumer.joinedAt = event.at;
    consumer.recentEvents = [];
  } else if (consumer.recentEvents.push(event) > MAX_RECENT_EVENTS) {
    consumer.recentEvents.shift();
  }
}

/** The consumer's setting for the timeout that ran out, if the cause is a timeout. */
function timeoutMsFor(cause: GroupEvent['cause'] | undefined, consumer: ConsumerState): number | null {
  if (cause === 'poll-timeout' || cause === 'rebalance-timeout') return consumer.pollTimeoutMs;
  return cause === 'session-timeout' ? consumer.sessionTimeoutMs : null;
}

function toWholeNumber(digits: string | undefined): number | null {
  const number = Number(digits);
  return Number.isSafeInteger(number) && number >= 0 ? number : null;
}
