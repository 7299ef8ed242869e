// The parts around a timeline's picture.
import type { JSX } from 'preact';
import type { FileLine } from '../../core/model/model';
import { printable } from '../../core/words';
import type { MarkKind } from '../../report/timeline/timeline';
import { type ItemStack, LANES_ON_A_PAGE, type Viewport, type VisibleTimeline } from '../../report/timeline/visible';
import { Icon } from '../parts/icon';
import { shiftedPeriod, zoomedPeriod } from './zoom';

export const MARK_ICONS: Record<MarkKind, { icon: string; meaning: string }> = {
  join: { icon: 'circle-filled', meaning: 'joins' },
  leave: { icon: 'close', meaning: 'leaves' },
  trouble: { icon: 'warning', meaning: 'times out or fails' },
  other: { icon: 'circle-outline', meaning: 'other event' },
};

interface ToolbarProps {
  view: VisibleTimeline;
  /** The time, in milliseconds, that stays at the same place on the screen during a zoom. */
  fixed: number | undefined;
  onChange: (changes: Partial<Viewport>) => void;
}

export function Toolbar({ view, fixed, onChange }: ToolbarProps): JSX.Element {
  const { page, laneCount, whole } = view;
  // A button that is really disabled would drop the focus, so these buttons use only `aria-disabled`.
  const button = (label: string, icon: string, isEnabled: boolean, changes: Partial<Viewport>): JSX.Element => (
    <button aria-label={label} title={label} aria-disabled={!isEnabled} onClick={() => isEnabled && onChange(changes)}>
      <Icon name={icon} />
    </button>
  );
  const isZoomed = view.from > whole.from || view.to < whole.to;
  const lastLane = page * LANES_ON_A_PAGE + view.lanes.length;
  return (
    <div class="toolbar">
      {button('Zoom in', 'zoom-in', true, { period: zoomedPeriod(view, 1 / 2, fixed) })}
      {button('Zoom out', 'zoom-out', isZoomed, { period: zoomedPeriod(view, 2, fixed) })}
      {button('Earlier', 'arrow-left', view.from > whole.from, { period: shiftedPeriod(view, -1) })}
      {button('Later', 'arrow-right', view.to < whole.to, { period: shiftedPeriod(view, 1) })}
      {button('Show all', 'screen-full', isZoomed, { period: undefined })}
      <span class="muted period" role="status">
        {view.caption}
      </span>
      {laneCount > LANES_ON_A_PAGE && (
        <span class="pages">
          Lanes {page * LANES_ON_A_PAGE + 1} to {lastLane} of {laneCount.toLocaleString('en-US')}
          {button('Previous lanes', 'arrow-up', page > 0, { page: page - 1 })}
          {button('Next lanes', 'arrow-down', lastLane < laneCount, { page: page + 1 })}
        </span>
      )}
    </div>
  );
}

export function Legend(): JSX.Element {
  return (
    <ul class="legend muted">
      <li>
        <span class="sample band" /> rebalance
      </li>
      <li>
        <span class="sample presence" /> in the group
      </li>
      {Object.values(MARK_ICONS).map(({ icon, meaning }) => (
        <li key={icon}>
          <Icon name={icon} /> {meaning}
        </li>
      ))}
      <li>×3: several, too close to draw apart</li>
      <li>Keys: arrows, Enter, + and −</li>
    </ul>
  );
}

interface DetailsProps {
  name: string;
  stack: ItemStack;
  onOpen?: (where: FileLine) => void;
}

/** Lists the items of the stack at the cursor. */
export function StackDetails({ name, stack: { items, count }, onOpen }: DetailsProps): JSX.Element {
  return (
    <ul class="details" aria-label={`Selected in ${name}`}>
      {items
        .toSorted((a, b) => a.from - b.from)
        .map(({ time, title, detail, where }, i) => (
          <li key={i}>
            <span class="muted">{time}</span> {name}: <strong>{title}.</strong> {detail}{' '}
            {onOpen && where?.file && (
              <button class="link" title={printable(where.file)} onClick={() => onOpen(where)}>
                Go to line {where.line}
              </button>
            )}
          </li>
        ))}
      {count > items.length && <li class="muted">And {(count - items.length).toLocaleString('en-US')} more.</li>}
    </ul>
  );
}
