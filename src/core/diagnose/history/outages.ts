// An outage is a time during which one member could not reach its coordinator.
import { groupBy, splitInSeries } from '../../collections';
import type { GroupEvent } from '../../model/model';
import { mayBeWithin, millisBetween } from '../../model/time';
import { TimeIndex } from '../../model/time-index';
import { reporterOf } from './durations';

export interface Outage {
  /** The failures, oldest first. */
  events: GroupEvent[];
  /**
   * How long the outage lasted: until the member found its coordinator again, or else until the last failure. Null if
   * the source has no times.
   */
  millis: number | null;
  hasEnded: boolean;
  /** Connections to a broker failed, which shows that the member's process was running and not frozen. */
  hasFailedConnections: boolean;
}

/** Clients retry at least this often, so failures that are further apart are separate outages. */
const MAX_RETRY_MILLIS = 60_000;

/** A member that loses its coordinator again within this time has not really got it back. */
const RELAPSE_MILLIS = 5000;

export function outagesIn(events: readonly GroupEvent[]): Outage[] {
  const fromMembers = events.filter(({ reportedBy }) => reportedBy === 'member');
  return [...groupBy(fromMembers, reporterOf).values()].flatMap(outagesOfMember);
}

function outagesOfMember(events: GroupEvent[]): Outage[] {
  const hasEverReached = events.some(isRecovery);
  const relevant = events.filter((event) => isConnectionFailure(event) || isRecovery(event));
  return splitInSeries(relevant, isSameOutage).flatMap((series) => {
    // A broker that cannot be reached is no outage, as long as the member is in touch with its coordinator.
    const start = series.findIndex(({ kind }) => kind === 'coordinator-unavailable');
    if (start < 0 && (hasEverReached || series.length < 3)) return [];
    const lastLoss = series.findLastIndex(({ kind }) => kind === 'coordinator-unavailable');
    const recovery = series.findIndex((event, i) => i > lastLoss && isRecovery(event));
    const during = series.slice(Math.max(start, 0), recovery < 0 ? undefined : recovery + 1);
    return {
      events: during.filter(isConnectionFailure),
      millis: millisBetween(during[0].at, during[during.length - 1].at),
      hasEnded: recovery >= 0,
      hasFailedConnections: during.some(({ kind }) => kind === 'broker-unreachable'),
    };
  });
}

function isSameOutage(a: GroupEvent, b: GroupEvent): boolean {
  if (a.kind === 'coordinator-unavailable' && b.kind === 'coordinator-found') return true;
  return mayBeWithin(isRecovery(a) ? RELAPSE_MILLIS : MAX_RETRY_MILLIS, a.at, b.at);
}

/** Whether the event shows that the member is in touch with its coordinator. */
function isRecovery({ kind }: GroupEvent): boolean {
  return kind === 'coordinator-found' || kind === 'rebalance-completed';
}

function isConnectionFailure({ kind }: GroupEvent): boolean {
  return kind === 'coordinator-unavailable' || kind === 'broker-unreachable';
}

/** A member can notice the effects of an outage this long after it. */
const AFTERMATH_MILLIS = 30_000;

/**
 * Returns a function that takes an outage and finds the events that the same member reported during it or just after.
 */
export function outageEventLookup(events: readonly GroupEvent[]): (outage: Outage) => GroupEvent[] {
  const indexes = new Map(
    [...groupBy(events, reporterOf)].map(([reporter, own]) => [reporter, new TimeIndex(own, ({ at }) => at)]),
  );
  return (outage) => {
    const [first, last] = [outage.events[0], outage.events[outage.events.length - 1]];
    const near = indexes.get(reporterOf(first))?.between(first.at, last.at, AFTERMATH_MILLIS) ?? [];
    return [...near].filter((event) => isDuringOutage(outage, event));
  };
}

/** Whether the event happened during the outage, up to five seconds before it, or just after it. */
function isDuringOutage({ events }: Outage, event: GroupEvent): boolean {
  const sinceStart = millisBetween(events[0].at, event.at) ?? 0;
  const sinceEnd = millisBetween(events[events.length - 1].at, event.at) ?? 0;
  return sinceStart >= -5000 && sinceEnd <= AFTERMATH_MILLIS;
}

/**
 * Whether the broker or the network caused the outage. A member that was only frozen gets no failed connection, and no
 * answer that the coordinator has moved.
 */
export function isBrokersFault({ events, hasFailedConnections }: Outage): boolean {
  return hasFailedConnections || events.some(({ cause }) => cause === 'not-coordinator');
}

/**
 * When a JoinGroup request times out, a client logs that it has lost its coordinator. If nothing else fails, a slow
 * rebalance is the more likely reason.
 */
export function isJoinTimeout(outage: Outage): boolean {
  return !isBrokersFault(outage) && outage.events.some(({ cause }) => cause === 'join-timeout');
}
