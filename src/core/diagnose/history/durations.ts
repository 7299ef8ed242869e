// How long rebalances took, from the events that mark their start and their end.
import { canStartRebalance } from '../../model/events';
import type { GroupEvent } from '../../model/model';
import { millisBetween } from '../../model/time';

/** A rebalance that takes longer than this is reported as slow. */
export const SLOW_REBALANCE_MILLIS = 20_000;

/** One rebalance, as the coordinator or as one member saw it. */
export interface TimedRebalance {
  start: GroupEvent;
  /**
   * The event that completed the rebalance. It has the generation, if that is known, and says who saw the rebalance.
   */
  end: GroupEvent;
  millis: number;
}

/** Oldest first. A rebalance that several logs show is listed once for each of them. */
export function timedRebalances(events: readonly GroupEvent[]): TimedRebalance[] {
  const starts = new Map<string, GroupEvent>();
  const timed: TimedRebalance[] = [];
  for (const event of events) {
    const { kind, reportedBy } = event;
    // The coordinator's log and its records may show the same start, and only the one on the end's clock can be used.
    const reporter = reportedBy === 'coordinator' ? `${reportedBy} ${event.at?.clock}` : reporterOf(event);
    const start = starts.get(reporter);
    if (kind === 'rebalance-completed') {
      const millis = start && isSameRebalance(start, event) ? millisBetween(start.at, event.at) : null;
      if (start && millis !== null && millis >= 0) timed.push({ start, end: event, millis });
      starts.delete(reporter);
    } else if (reportedBy === 'coordinator') {
      const isStart = canStartRebalance(event) && event.generation !== null;
      if (isStart && start?.generation !== event.generation) starts.set(reporter, event);
    } else if (kind === 'rebalance-started') {
      // A member logs the start again when it retries, so only the first start counts.
      if (!start) starts.set(reporter, event);
    } else if (kind !== 'member-rejoined') {
      // The member's wait was interrupted, so its length would say nothing about the rebalance.
      starts.delete(reporter);
    }
  }
  return timed;
}

/** For each generation, the coordinator's own timing if there is one, and otherwise the longest that a member waited. */
export function durationsByGeneration(events: readonly GroupEvent[]): Map<number, TimedRebalance> {
  const durations = new Map<number, TimedRebalance>();
  for (const timed of timedRebalances(events)) {
    const { generation, reportedBy } = timed.end;
    const known = generation === null ? undefined : durations.get(generation);
    const isBetter =
      !known || reportedBy === 'coordinator' || (known.end.reportedBy === 'member' && timed.millis > known.millis);
    if (generation !== null && isBetter) durations.set(generation, timed);
  }
  return durations;
}

/** A key for the log that the event comes from: the coordinator's log, or one consumer's lines in one file. */
export function reporterOf({ reportedBy, clientId, at, where }: GroupEvent): string {
  return reportedBy === 'coordinator' ? reportedBy : `${clientId} in ${where?.file ?? at?.clock}`;
}

/** An excerpt can lack the lines between the start of one rebalance and the end of a later one. */
function isSameRebalance(start: GroupEvent, end: GroupEvent): boolean {
  return start.generation === null || start.generation === end.generation;
}
