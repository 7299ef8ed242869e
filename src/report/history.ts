// A group's past: its rebalances, its events, and the difference between two of its rounds.
import { groupBy } from '../core/collections';
import { memberNameIn } from '../core/diagnose/event-findings';
import { type Change, changesOf } from '../core/diagnose/history/changes';
import type { RoundComparison } from '../core/diagnose/history/compare';
import { durationsByGeneration, type TimedRebalance, timedRebalances } from '../core/diagnose/history/durations';
import { revocationsIn, wasFenced } from '../core/diagnose/history/revocations';
import { eventsByRound, memberIdReplacer, reasonFromTrigger } from '../core/model/events';
import { namesOf } from '../core/model/member';
import type { EventCause, EventKind, Group, GroupEvent, Round } from '../core/model/model';
import { sizeOf } from '../core/model/partitions';
import {
  generationInWords,
  isClassic,
  isKip848,
  leaderOf,
  roundNumberName,
  roundTitle,
  statedGenerationOrEpoch,
} from '../core/model/round';
import type { RoundCache } from '../core/model/round-cache';
import { seriesOf } from '../core/model/series';
import { shortReason } from '../core/protocol/reasons';
import { durationInWords, listOf, plural, printable } from '../core/words';
import { millisToReachTarget } from './steps';
import { type TextTable, withoutEmptyColumns } from './table';
import { placeTimes } from './timeline/clocks';

/** One row for each round, oldest first. */
export function rebalanceTable(group: Group, cache: RoundCache): TextTable {
  const { rounds } = group;
  const hasGenerations = rounds.length === 0 || rounds.some(isClassic);
  const changes = changesOf(rounds, cache);
  const events = eventsByRound(group);
  const timings = timingsOfRounds(group);
  const withNames = memberIdReplacer(group);
  const fencingsByRound = groupBy(revocationsIn(group).filter(wasFenced), ({ round }): Round | null => round);
  const rows = rounds.map((round, i) => {
    const { before, trigger, emptied } = events[i];
    const leader = leaderOf(round);
    // Under KIP-848 the coordinator's timing ends with the target, before any member has moved.
    const endsAtTarget = isKip848(round) && timings[i]?.end.reportedBy === 'coordinator';
    const fencedIds = [
      ...before.flatMap(({ kind, memberId }) => (isKip848(round) && kind === 'member-removed' ? (memberId ?? []) : [])),
      ...(fencingsByRound.get(rounds[i - 1]) ?? []).map(({ member }) => member.memberId),
    ];
    const fenced = i > 0 && fencedIds.length > 0 ? fencedIds.map(namesOf(rounds[i - 1].members)) : [];
    return toCells([
      hasGenerations && !isClassic(round) ? (generationInWords(round) ?? '?') : roundNumberInWords(round),
      round.at && (hasOnlyFirstSeenTime(round) ? `seen ${round.at.text}` : round.at.text),
      endsAtTarget ? '' : durationCell(timings[i]?.millis),
      endsAtTarget ? durationCell(timings[i]?.millis) : '',
      durationCell(millisToReachTarget(round)),
      leader && namesOf(round.members)(leader),
      round.hasAllMembers ? round.members.length : round.memberCount,
      changes[i]?.moved,
      changes[i]?.needed,
      [protocolChangeInWords(round, rounds[i - 1]), changeInWords(changes[i], fenced, emptied)]
        .filter(Boolean)
        .join('; '),
      shortReason(withNames(reasonFromTrigger(trigger) ?? '')),
    ]);
  });
  const header = [
    hasGenerations ? 'Generation' : 'Epoch',
    'Time',
    'Took',
    'Computed',
    'Reached',
    'Leader',
    'Members',
    'Moved',
    'Needed',
    'Change',
    'Reason',
  ];
  return withoutEmptyColumns({ header, rows });
}

/** How many milliseconds the rebalance of each round took, or null where the source does not show its start and end. */
export function durationsOfRounds(group: Group): (number | null)[] {
  return timingsOfRounds(group).map((timing) => timing?.millis ?? null);
}

function timingsOfRounds(group: Group): (TimedRebalance | undefined)[] {
  return seriesOf(group).flatMap(({ rounds, events }) => {
    const durations = durationsByGeneration(events);
    return rounds.map((round) =>
      round.isConverted ? undefined : durations.get(statedGenerationOrEpoch(round) ?? NaN),
    );
  });
}

function protocolChangeInWords(round: Round, before: Round | undefined): string {
  if (!round.isConverted && (before ?? round).type === round.type) return '';
  return isClassic(round) ? 'back to the classic protocol' : 'moved to KIP-848';
}

/**
 * For each event that ends a rebalance, how many milliseconds the rebalance took, as seen by the client or broker that
 * logged the event.
 */
export function durationsOfEvents(events: readonly GroupEvent[]): Map<GroupEvent, number> {
  return new Map(timedRebalances(events).map(({ end, millis }) => [end, millis]));
}

function durationCell(millis: number | null | undefined): string {
  return typeof millis === 'number' ? durationInWords(millis) : '';
}

/** The round's generation or epoch: "5", "5 (inferred)" or "?". */
export function roundNumberInWords(round: Round): string {
  return generationInWords(round)?.replace(/^\w+ /, '') ?? '?';
}

/**
 * Whether the round's time is only when polling the cluster first showed the round, and not when the round happened.
 */
export function hasOnlyFirstSeenTime(round: Round): boolean {
  return isClassic(round) ? round.generation === null : !!round.isFirstSeen;
}

/** `fenced` has the names of the members that the broker took out of a KIP-848 group. */
function changeInWords(change: Change | null, fenced: string[], emptied: GroupEvent | null): string {
  const clause = (names: string[] | undefined, verb: string): string | false =>
    !!names?.length && `${listOf(names, 4)} ${verb}`;
  const removed = change?.left.filter((name) => fenced.includes(name));
  const clauses = [
    clause(change?.joined, 'joined'),
    clause(
      change?.left.filter((name) => !fenced.includes(name)),
      'left',
    ),
    clause(removed, removed?.length === 1 ? 'was fenced' : 'were fenced'),
    clause(change?.returned, 'came back with a new id'),
    change?.isHandover && 'handover begins',
    emptied && `the group then emptied${emptied.at ? `, at ${emptied.at.text}` : ''}`,
  ];
  return clauses.filter(Boolean).join('; ');
}

const EVENT_WORDS: Record<EventKind, string> = {
  'member-joined': 'Member joined',
  'member-rejoined': 'Member rejoined',
  'member-left': 'Member left',
  'member-removed': 'Member removed',
  'member-evicted': 'Member thrown out',
  'member-replaced': 'Static member replaced',
  'member-fenced': 'Member fenced',
  'commit-failed': 'Commit failed',
  'join-refused': 'Join refused',
  'rebalance-noticed': 'Heard of a rebalance',
  'rebalance-started': 'Rebalance started',
  'rebalance-completed': 'Rebalance completed',
  'coordinator-unavailable': 'Coordinator unavailable',
  'coordinator-found': 'Coordinator found',
  'coordinator-moved': 'Coordinator moved',
  'broker-unreachable': 'Broker unreachable',
  'offsets-committed': 'Offsets committed',
  'group-emptied': 'Group emptied',
  'group-deleted': 'Group deleted',
  'protocol-changed': 'Protocol changed',
};

const CAUSE_WORDS: Partial<Record<EventCause, string>> = {
  'poll-timeout': 'poll timeout',
  'session-timeout': 'session timeout',
  'rebalance-timeout': 'rebalance timeout',
  'pending-timeout': 'never joined',
  downgrade: 'back to classic',
};

/** "Member left (poll timeout)" */
export function eventInWords({ kind, cause, reportedBy }: GroupEvent): string {
  if (cause === 'reconciliation') return kind === 'rebalance-started' ? 'Began to reconcile' : 'Finished reconciling';
  if (reportedBy === 'member' && kind === 'rebalance-started') return 'Began to join';
  if (reportedBy === 'member' && kind === 'rebalance-completed') return 'Finished joining';
  const why = cause && CAUSE_WORDS[cause];
  return EVENT_WORDS[kind] + (why ? ` (${why})` : '');
}

/** A warning if the events' times may not be comparable, for example because their logs state no time zone. */
export function clockCaveatOf(events: readonly GroupEvent[]): string | null {
  return placeTimes(events.flatMap(({ at }) => at ?? [])).caveat;
}

/** Sorts the events as the timeline does. An event with no time stays after the event that it follows in the list. */
function inTimeOrder(events: readonly GroupEvent[]): readonly GroupEvent[] {
  const { placeOf } = placeTimes(events.flatMap(({ at }) => at ?? []));
  const places: number[] = [];
  for (const { at } of events) places.push(at ? placeOf(at) : (places.at(-1) ?? Number.MIN_SAFE_INTEGER));
  return [...events.keys()].sort((a, b) => places[a] - places[b]).map((i) => events[i]);
}

/** One row for each of the last `maxRows` events, oldest first. `count` is the number of rows with no such limit. */
export function eventTable(group: Group, maxRows = Infinity): TextTable & { count: number } {
  const durations = durationsOfEvents(group.events);
  const numberName = roundNumberName(group);
  const events = numberName === 'Generation' ? group.events : withoutCopies(group.events);
  const withNames = memberIdReplacer(group);
  const epochs = new Set(
    group.rounds.flatMap((round) => (isKip848(round) && !round.isConverted ? (round.assignmentEpoch ?? []) : [])),
  );
  const rows = inTimeOrder(events)
    .slice(-maxRows)
    .map((event) => {
      const { kind, reportedBy, at, generation, text } = event;
      const isTarget = kind === 'rebalance-completed' && reportedBy === 'coordinator' && epochs.has(generation ?? NaN);
      const what = isTarget ? 'Target computed' : eventInWords(event);
      const took = durationCell(durations.get(event));
      return toCells([what, at?.text, memberNameIn(event), generation, took, shortReason(withNames(text ?? ''))]);
    });
  const header = ['Event', 'Time', 'Member', numberName, 'Took', 'Reason'];
  return { ...withoutEmptyColumns({ header, rows }), count: events.length };
}

const MEMBERSHIP_KINDS: EventKind[] = ['member-joined', 'member-left', 'member-removed', 'member-evicted'];

/**
 * The broker's log, its request log, its records and packets all show a KIP-848 member come and go. Of such copies,
 * only those that add a reason are kept, or else the first.
 */
function withoutCopies(events: readonly GroupEvent[]): GroupEvent[] {
  const comparable = events.filter(
    ({ kind, memberId, generation, at }) => MEMBERSHIP_KINDS.includes(kind) && memberId && (generation ?? at) !== null,
  );
  const byOccurrence = groupBy(comparable, ({ kind, memberId, generation, at, seriesAgo }) =>
    [kind, memberId, generation ?? at?.millis, seriesAgo].join(),
  );
  const copies = new Set<GroupEvent>();
  for (const same of byOccurrence.values()) {
    const kept = same.find(({ text }) => text) ?? same[0];
    for (const event of same) if (event !== kept && (!event.text || event.text === kept.text)) copies.add(event);
  }
  return events.filter((event) => !copies.has(event));
}

/** "From generation 3 to generation 5, 4 partitions moved. The best balance needed 3." */
export function comparisonInWords({ from, to, moved, needed, members }: RoundComparison): string {
  const nameOf = (round: Round): string => roundTitle(round).replace(/^./, (letter) => letter.toLowerCase());
  const gainedWithoutMove = members.reduce((sum, { gained }) => sum + sizeOf(gained), 0) - moved;
  const sentences = [
    `From ${nameOf(from)} to ${nameOf(to)}, ${plural(moved, 'partition')} moved.`,
    needed !== null && `The best balance needed ${needed}.`,
    gainedWithoutMove > 0 && `Members also gained ${plural(gainedWithoutMove, 'partition')} that nobody gave up.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

function toCells(values: (string | number | null | undefined)[]): string[] {
  return values.map((value) => printable(String(value ?? '')));
}
