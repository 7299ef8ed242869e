import { type Time, UTC } from '../../core/model/time';
import { DAY_MS } from './axis';

/** Times from several logs, put on one time axis. The logs may differ in time zone, and some may have no dates. */
export interface PlacedTimes {
  /** The position of a time on the axis, in milliseconds. */
  placeOf: (time: Time) => number;
  hasDates: boolean;
  isUtc: boolean;
  /** A warning for the user if the positions rest on a guess about zones or dates. */
  caveat: string | null;
}

/**
 * Puts the times on one axis. The times of each log must be given roughly in order, so that a log with no dates can run
 * past midnight.
 */
export function placeTimes(times: readonly Time[]): PlacedTimes {
  const firstDated = times.find(({ hasDate }) => hasDate);
  const places = new Map<Time, number>();
  const latest = new Map<string, number>();
  for (const time of times) {
    if (time.hasDate || places.has(time)) continue;
    const near = latest.get(time.clock) ?? (firstDated ?? times[0]).millis;
    const place = time.millis + DAY_MS * Math.round((near - time.millis) / DAY_MS);
    places.set(time, place);
    latest.set(time.clock, place);
  }
  const clocks = new Set(times.map(({ clock }) => clock));
  const sentences = [
    clocks.size > 1 &&
      'Not all of these sources state a time zone, so their times are ordered as they were written. If the hosts are in different zones, times from different sources cannot be compared.',
    firstDated && places.size > 0 && 'Times with no date are put on the day that brings them nearest to the others.',
  ];
  return {
    placeOf: (time) => places.get(time) ?? time.millis,
    hasDates: !!firstDated,
    isUtc: clocks.size === 1 && clocks.has(UTC),
    caveat: sentences.filter(Boolean).join(' ') || null,
  };
}
