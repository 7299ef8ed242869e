// Each function gives the period to show next. Undefined means the whole timeline.
import type { Period } from '../../report/timeline/timeline';

const SHORTEST_PERIOD_MS = 10;

/** The period that is on screen. `whole` is the period of the whole timeline. */
interface ShownPeriod extends Period {
  whole: Period;
}

/** A factor below 1 zooms in. The time `fixed` stays at the same place on the screen. */
export function zoomedPeriod(
  shown: ShownPeriod,
  factor: number,
  fixed = (shown.from + shown.to) / 2,
): Period | undefined {
  const length = Math.max(SHORTEST_PERIOD_MS, (shown.to - shown.from) * factor);
  const share = Math.min(1, Math.max(0, (fixed - shown.from) / (shown.to - shown.from)));
  return fitIntoTimeline(shown.whole, fixed - share * length, length);
}

/** Moves by half a screen: -1 is earlier, and 1 is later. */
export function shiftedPeriod({ from, to, whole }: ShownPeriod, direction: number): Period | undefined {
  return fitIntoTimeline(whole, from + (direction * (to - from)) / 2, to - from);
}

/** Puts the period in the middle of the screen, with as much room again on each side. */
export function periodAround({ whole }: ShownPeriod, { from, to }: Period): Period | undefined {
  const length = Math.max(SHORTEST_PERIOD_MS, 3 * (to - from));
  return fitIntoTimeline(whole, (from + to - length) / 2, length);
}

/** A period of `length` milliseconds that begins as near to `start` as `whole` allows. */
function fitIntoTimeline(whole: Period, start: number, length: number): Period | undefined {
  if (length >= whole.to - whole.from - 1) return undefined;
  const from = Math.min(Math.max(start, whole.from), whole.to - length);
  return { from, to: from + length };
}
