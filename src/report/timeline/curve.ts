import type { CurvePoint, Period } from './timeline';

export interface VisibleCurve {
  /** The first point is at the start of the visible period. Each count holds until the next point. */
  points: CurvePoint[];
  /** The highest count of the whole curve, so that the scale stays the same in every view. */
  peak: number;
}

/** Keeps at most two points for each pixel: the highest count in it, so that a short pause still shows, and the last. */
export function visibleCurve(curve: readonly CurvePoint[], { from, to }: Period, millisPerPixel: number): VisibleCurve {
  const countAtStart = curve.findLast(([at]) => at <= from)?.[1] ?? 0;
  const points: CurvePoint[] = [[from, countAtStart]];
  let highest: CurvePoint | undefined;
  let last: CurvePoint | undefined;
  for (const [at, count] of curve.filter(([at]) => at > from && at <= to)) {
    if (highest && last && at < last[0]) {
      highest[1] = Math.max(highest[1], count);
      last[1] = count;
    } else {
      highest = [at, count];
      last = [at + millisPerPixel, count];
      points.push(highest, last);
    }
  }
  return { points, peak: curve.reduce((most, [, count]) => Math.max(most, count), 0) };
}
