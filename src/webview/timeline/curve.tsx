import type { JSX } from 'preact';
import { plural } from '../../core/words';
import type { VisibleCurve } from '../../report/timeline/curve';

interface Props {
  curve: VisibleCurve;
  /** Where a time lies across the picture, from 0 to 100. */
  percentAt: (at: number) => number;
}

/** A row of the timeline that shows how many partitions are unread. Its area is the unread time. */
export function UnreadCurve({ curve: { points, peak }, percentAt }: Props): JSX.Element {
  const steps = points.map(([at, count]) => `H${percentAt(at)}V${100 - (100 * count) / Math.max(1, peak)}`);
  return (
    <div class="lane curve">
      <span>
        Unread
        <small class="muted">up to {plural(peak, 'partition')}</small>
      </span>
      <svg
        viewBox="0 0 100 100"
        preserveAspectRatio="none"
        role="img"
        aria-label={`Unread partitions over time, at most ${peak}`}
      >
        <path d={`M0 100${steps.join('')}H100V100`} />
      </svg>
    </div>
  );
}
