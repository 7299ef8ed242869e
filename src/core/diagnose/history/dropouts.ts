// A dropout is one time that a member lost its place in the group without meaning to. It usually leaves several lines:
// its cause and its effects in the member's log, and the member's removal in the broker's. This file groups those lines.
import { groupBy } from '../../collections';
import { idPrefix } from '../../model/member';
import type { GroupEvent } from '../../model/model';
import { mayBeWithin } from '../../model/time';
import { TimeIndex } from '../../model/time-index';
import { memberNameIn } from '../event-findings';

/**
 * Why a member dropped out: a poll timeout, a session timeout, or `unknown` if only effects were seen, such as a failed
 * commit. If the events show several causes, the earliest in this list is used.
 */
export const DROPOUT_CAUSES = ['poll', 'session', 'unknown'] as const;

export type DropoutCause = (typeof DROPOUT_CAUSES)[number];

export interface Dropout {
  cause: DropoutCause;
  /** The first event that shows the cause. */
  main: GroupEvent;
  events: GroupEvent[];
  /** The id that the member lost, if any event gives it. */
  memberId: string | null;
  /** The member's name, which stays the same when it joins again. Empty if no event names the member. */
  name: string;
}

/** A client logs one failure in several lines, and retries, within about this time. */
const SAME_FAILURE_MILLIS = 10_000;

/** A member can go on failing to commit for as long as it works through one batch. */
const SAME_BATCH_MILLIS = 60_000;

/** A frozen member notices its removal only when it runs again, which can be minutes after the broker removed it. */
const MAX_NOTICE_DELAY_MILLIS = 10 * 60_000;

/** Oldest first. */
export function dropoutsIn(events: readonly GroupEvent[]): Dropout[] {
  const bySource = groupBy(events, ({ reportedBy, where, at }) =>
    reportedBy === 'coordinator' ? '' : (where?.file ?? at?.clock ?? '?'),
  );
  const sources = [...bySource].sort(([a], [b]) => Number(b === '') - Number(a === ''));
  const dropouts = sources.map(([, own]) => dropoutsInOneSource(own)).reduce(mergeSources, []);
  if (sources.length < 2) return dropouts;
  const places = new Map(events.map((event, i) => [event, i]));
  return dropouts.sort((a, b) => Number(places.get(a.main)) - Number(places.get(b.main)));
}

function dropoutsInOneSource(events: readonly GroupEvent[]): Dropout[] {
  const dropouts: Dropout[] = [];
  const byMemberId = new Map<string | null, Dropout>();
  /** For each name: the dropout from which the member has not returned yet. */
  const unfinished = new Map<string, Dropout>();
  for (const event of events) {
    const name = memberNameIn(event) || (dropouts.at(-1)?.name ?? '');
    if (event.kind === 'rebalance-completed' && event.reportedBy === 'member') unfinished.delete(name);
    const cause = dropoutCauseOf(event);
    if (cause === null) continue;
    const next: Dropout = { cause, main: event, events: [event], memberId: lostMemberIdIn(event), name };
    const last = unfinished.get(name) ?? unfinished.get('');
    const same = byMemberId.get(next.memberId) ?? (last && isSameDropout(last, next) ? last : undefined);
    if (same) mergeInto(same, next);
    else dropouts.push(next);
    const dropout = same ?? next;
    // A classic member id is lost only once. A KIP-848 member comes back with the same id.
    if (dropout.memberId !== null && idPrefix(dropout.memberId) !== null) byMemberId.set(dropout.memberId, dropout);
    unfinished.delete('');
    if (event.kind === 'member-joined') unfinished.delete(name);
    else unfinished.set(name, dropout);
  }
  return dropouts;
}

function dropoutCauseOf({ kind, cause }: GroupEvent): DropoutCause | null {
  if (cause === 'poll-timeout' || cause === 'rebalance-timeout') return 'poll';
  if (cause === 'session-timeout') return 'session';
  return kind === 'member-evicted' || kind === 'commit-failed' || cause === 'unknown-member-id' ? 'unknown' : null;
}

function isJoinOrRejoin({ kind }: GroupEvent): boolean {
  return kind === 'member-joined' || kind === 'member-rejoined';
}

/** The member id that was lost, if the event gives it. A member that returns says why it left, but under its new id. */
function lostMemberIdIn(event: GroupEvent): string | null {
  return isJoinOrRejoin(event) ? null : event.memberId;
}

/** Whether `next` is one more line about the dropout `last`, from which the member has not returned yet. */
function isSameDropout(last: Dropout, next: Dropout): boolean {
  if (haveDifferentMemberIds(last, next)) return false;
  const previous = last.events[last.events.length - 1];
  if (isJoinOrRejoin(next.main) && !isJoinOrRejoin(previous)) return true;
  if (next.cause === 'unknown' && last.cause !== 'unknown' && !isJoinOrRejoin(next.main)) return true;
  const limit = next.main.kind === 'commit-failed' ? SAME_BATCH_MILLIS : SAME_FAILURE_MILLIS;
  const isOtherGeneration = ![null, previous.generation ?? next.main.generation].includes(next.main.generation);
  return !isOtherGeneration && mayBeWithin(limit, previous.at, next.main.at);
}

/** Adds the dropouts of one more log. Each is merged into the known dropout that it matches, or else added as new. */
function mergeSources(known: Dropout[], next: Dropout[]): Dropout[] {
  const byTime = (dropouts: Dropout[]): TimeIndex<Dropout> => new TimeIndex(dropouts, ({ main }) => main.at);
  const all = byTime(known);
  const byId = groupBy(known, ({ memberId }) => memberId);
  const byName = new Map([...groupBy(known, ({ name }) => name)].map(([name, same]) => [name, byTime(same)]));
  const matched = new Set<Dropout>();
  const added = next.filter((dropout) => {
    const isSame = (other: Dropout): boolean =>
      !matched.has(other) &&
      !haveDifferentMemberIds(other, dropout) &&
      mayBeWithin(MAX_NOTICE_DELAY_MILLIS, other.main.at, dropout.main.at);
    const same =
      (dropout.memberId === null ? undefined : byId.get(dropout.memberId)?.find(isSame)) ??
      (dropout.name === '' ? all : byName.get(dropout.name))?.findNear(
        dropout.main.at,
        MAX_NOTICE_DELAY_MILLIS,
        isSame,
      );
    if (!same) return true;
    mergeInto(same, dropout);
    matched.add(same);
    return false;
  });
  return known.concat(added);
}

function haveDifferentMemberIds(a: Dropout, b: Dropout): boolean {
  return a.memberId !== null && b.memberId !== null && a.memberId !== b.memberId;
}

function mergeInto(dropout: Dropout, other: Dropout): void {
  if (DROPOUT_CAUSES.indexOf(other.cause) < DROPOUT_CAUSES.indexOf(dropout.cause)) {
    dropout.cause = other.cause;
    dropout.main = other.main;
  }
  for (const event of other.events) dropout.events.push(event);
  // The broker knows a KIP-848 member only by its random id. The member's own log has its client id.
  if (dropout.name === '' || dropout.name === dropout.memberId) dropout.name = other.name || dropout.name;
  dropout.memberId ??= other.memberId;
}

/**
 * Whether the events prove that the member lost its place. A Java member whose heartbeats only got no answer may still
 * be in the group.
 */
export function isRemovalConfirmed({ events }: Dropout): boolean {
  return events.some(({ kind }) => kind !== 'coordinator-unavailable');
}
