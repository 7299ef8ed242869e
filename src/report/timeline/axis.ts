// The labels of a time axis.
import type { Period } from './timeline';

/** A label on the axis. `at` is its time in milliseconds. */
export interface Tick {
  at: number;
  label: string;
}

const SECOND_MS = 1000;
const MINUTE_MS = 60 * SECOND_MS;
const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const TICK_INTERVALS_MS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 30].map((count) => count * SECOND_MS),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE_MS),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR_MS),
];

/** Evenly spaced ticks within the period, such as one on each full minute. There are at most about `maxCount`. */
export function ticksIn({ from, to }: Period, maxCount: number, hasDates: boolean): Tick[] {
  const shortest = (to - from) / maxCount;
  const step = TICK_INTERVALS_MS.find((each) => each >= shortest) ?? Math.ceil(shortest / DAY_MS) * DAY_MS;
  const ticks: Tick[] = [];
  for (let at = Math.ceil(from / step) * step; at <= to; at += step) {
    const isDate = hasDates && step >= MINUTE_MS && at % DAY_MS === 0;
    ticks.push({ at, label: isDate ? dateOf(at) : timeOfDay(at, step) });
  }
  return ticks;
}

/** "2026-01-31 10:02:10 to 10:02:40 UTC" */
export function periodInWords({ from, to }: Period, hasDates: boolean, isUtc: boolean): string {
  const step = Math.min((to - from) / 10, SECOND_MS);
  const start = (hasDates ? `${dateOf(from)} ` : '') + timeOfDay(from, step);
  const end = (hasDates && dateOf(to) !== dateOf(from) ? `${dateOf(to)} ` : '') + timeOfDay(to, step);
  return `${start} to ${end}${isUtc ? ' UTC' : ''}`;
}

/** Like `ticksIn`, but labelled with the time since a simulation began, such as "1 min 30 s". There is none before 0. */
export function elapsedTicksIn(period: Period, maxCount: number): Tick[] {
  return ticksIn(period, maxCount, false).flatMap(({ at }) => (at < 0 ? [] : { at, label: elapsedLabel(at) }));
}

/** "0 s to 1 min 30 s" */
export function elapsedPeriodInWords({ from, to }: Period): string {
  const unit = to - from < 10 * SECOND_MS ? 10 : SECOND_MS;
  return [Math.max(0, from), to].map((millis) => elapsedLabel(unit * Math.round(millis / unit))).join(' to ');
}

function elapsedLabel(millis: number): string {
  const parts = [
    [Math.floor(millis / HOUR_MS), 'h'],
    [Math.floor((millis % HOUR_MS) / MINUTE_MS), 'min'],
    [(millis % MINUTE_MS) / SECOND_MS, 's'],
  ];
  return parts.flatMap(([count, unit]) => (count === 0 ? [] : `${count} ${unit}`)).join(' ') || '0 s';
}

function dateOf(millis: number): string {
  return new Date(millis).toISOString().split('T')[0];
}

/** "10:02", "10:02:10" or "10:02:10.250". The parts that are finer than `step` milliseconds are left out. */
function timeOfDay(millis: number, step: number): string {
  const text = new Date(millis).toISOString().split('T')[1];
  if (step >= MINUTE_MS) return text.slice(0, 5);
  return text.slice(0, step >= SECOND_MS ? 8 : 12);
}
