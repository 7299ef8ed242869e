import type { ClientSettings } from '../../clients/settings';
import { groupBy, inBatches } from '../../collections';
import type { Group, GroupEvent } from '../../model/model';
import { millisBetween } from '../../model/time';
import { durationInWords, plural } from '../../words';
import {
  atTime,
  memberNameIn,
  namesInWords,
  clientSettingsFor,
  findingFromEvents,
  whenInWords,
} from '../event-findings';
import type { Finding } from '../finding';
import type { Outage } from '../history/outages';
import { reporterOf, SLOW_REBALANCE_MILLIS, type TimedRebalance, timedRebalances } from '../history/durations';

export interface SlowRebalance extends TimedRebalance {
  /** The same rebalance as each log shows it. */
  views: TimedRebalance[];
}

export function slowRebalancesIn(events: readonly GroupEvent[]): SlowRebalance[] {
  const byGeneration = groupBy(timedRebalances(events), (timed) => timed.end.generation ?? timed);
  return [...byGeneration.values()].flatMap((views) => {
    const longest = views.reduce((a, b) => (b.millis > a.millis ? b : a));
    const best = views.find(({ end }) => end.reportedBy === 'coordinator') ?? longest;
    return best.millis > SLOW_REBALANCE_MILLIS ? { ...best, views } : [];
  });
}

/** Whether the coordinator reported the event while it was waiting for members to join. */
export function isReportedDuring({ start, end }: TimedRebalance, { at, reportedBy }: GroupEvent): boolean {
  return (
    reportedBy === 'coordinator' && (millisBetween(start.at, at) ?? -1) > 0 && (millisBetween(at, end.at) ?? -1) >= 0
  );
}

/** One finding, about the slowest of the slow rebalances. */
export function slowRebalance(group: Group, slow: readonly SlowRebalance[]): Finding[] {
  if (slow.length === 0) return [];
  const slowest = slow.reduce((a, b) => (b.millis > a.millis ? b : a));
  const { start, end, millis, views } = slowest;
  const pending = group.events.filter((event) => event.cause === 'pending-timeout' && isReportedDuring(slowest, event));
  // The member that joins last is the one that waits least.
  const late = views
    .filter((view) => view.end.reportedBy === 'member' && view.millis < millis / 4)
    .map((view) => view.end);
  const awaited = pending.length > 0 ? pending : late;
  const who = namesInWords(awaited.map(memberNameIn), 'a member');
  const settings = clientSettingsFor(group, [...awaited, start, end]);
  const finding = findingFromEvents(group, [start, end], {
    code: 'slow-rebalance',
    severity: 'warning',
    title: `A rebalance took ${durationInWords(millis)}${awaited.length > 0 ? `, waiting for ${who}` : ''}.`,
    details: [
      `${start.at ? `It began${atTime(start)}. ` : ''}Meanwhile eager members read nothing, and partitions that were to move had no owner.`,
      slow.length > 1 &&
        `It was the slowest of ${plural(slow.length, 'rebalance')} that took over ${durationInWords(SLOW_REBALANCE_MILLIS)}.`,
      pending.length > 0
        ? `The broker had given a new member its id, and waited a whole session for it to join with that id. Look for a process that died as it started, or lower ${settings.sessionTimeout}.`
        : batchAdvice(settings),
    ],
  });
  return [{ ...finding, members: awaited.map((event) => event.memberId ?? memberNameIn(event)) }];
}

/**
 * Finds a member that kept a rebalance waiting, from that member's own log. `notices` are `rebalance-noticed` events in
 * pairs: the first and the last time that the member heard of one rebalance.
 */
export function lateMember(group: Group, notices: readonly GroupEvent[]): Finding[] {
  const waits = [...groupBy(notices, reporterOf).values()]
    .flatMap((own) => inBatches(own, 2))
    .map((pair) => ({ pair, millis: millisBetween(pair[0].at, pair[pair.length - 1].at) ?? 0 }));
  const longest = waits.sort((a, b) => b.millis - a.millis).at(0);
  if (!longest || longest.millis <= SLOW_REBALANCE_MILLIS) return [];
  const { pair, millis } = longest;
  return [
    findingFromEvents(group, pair, {
      code: 'slow-rebalance',
      severity: 'warning',
      title: `${namesInWords(pair.map(memberNameIn))} kept a rebalance waiting for at least ${durationInWords(millis)}.`,
      details: [
        `It first heard of the rebalance${atTime(pair[0])}, and did not join. Its heartbeats went on, so it was running, but it did not poll.`,
        batchAdvice(clientSettingsFor(group, pair)),
      ],
    }),
  ];
}

/** One finding for the members whose JoinGroup requests timed out. */
export function timedOutJoins(group: Group, outages: readonly Outage[]): Finding[] {
  const events = outages.flatMap((outage) => outage.events).filter(({ cause }) => cause === 'join-timeout');
  if (events.length === 0) return [];
  return [
    findingFromEvents(group, events, {
      code: 'slow-rebalance',
      severity: 'warning',
      title: `${namesInWords(events.map(memberNameIn))} gave up waiting for a rebalance: the JoinGroup request timed out.`,
      details: [
        `${whenInWords(events)} The coordinator answers only when every member has joined. Most likely it was waiting for another member, though it may also have been out of reach.`.trim(),
        `${batchAdvice(clientSettingsFor(group, events))} Keep the client’s request timeout above that.`,
      ],
    }),
  ];
}

function batchAdvice({ batchSize, pollInterval }: ClientSettings): string {
  return `A rebalance waits until every member has joined, and a member joins only between two batches. Shorten the batches${batchSize === null ? '' : ` with ${batchSize}`}. The wait can be as long as ${pollInterval}.`;
}
