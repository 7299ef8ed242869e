import type { ComponentProps, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FileLine } from '../../core/model/model';
import type { Period } from '../../report/timeline/timeline';
import type { ItemStack, Viewport, VisibleTimeline } from '../../report/timeline/visible';
import { Icon } from '../parts/icon';
import { Name } from '../parts/name';
import { stackAtCursor, type Cursor, cursorAfterKey } from './cursor';
import { UnreadCurve } from './curve';
import { StackDetails, Legend, MARK_ICONS, Toolbar } from './parts';
import { periodAround, shiftedPeriod, zoomedPeriod } from './zoom';

const BAND_ROW_NAME = 'Rebalances';

interface Props {
  view: VisibleTimeline;
  onChange: (changes: Partial<Viewport>) => void;
  /** Opens a line of the source in an editor. Left out if the source's files are not on this machine. */
  onOpen?: (where: FileLine) => void;
}

/**
 * Draws the visible part of a timeline. Row 0 has the rebalances, and the lanes follow. The Tab key stops only once in
 * the whole picture.
 */
export function Timeline({ view, onChange, onOpen }: Props): JSX.Element {
  const picture = useRef<HTMLDivElement>(null);
  const axis = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Cursor>();
  const rows: ItemStack[][] = [view.bands, ...view.lanes.map(({ stacks }) => stacks)];
  const names = [BAND_ROW_NAME, ...view.lanes.map(({ name }) => name)];
  const current = stackAtCursor(rows, cursor ?? { row: 0, at: view.from });

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width > 0) onChange({ pixels: contentRect.width });
    });
    if (axis.current) observer.observe(axis.current);
    return () => observer.disconnect();
  }, []);
  // A zoom replaces the buttons, so the focus is put back on the button at the cursor.
  const hadFocus = document.hasFocus() && picture.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hadFocus) (picture.current?.querySelector<HTMLElement>('[tabindex="0"]') ?? picture.current)?.focus();
  });

  const percentAt = (at: number): number =>
    Math.min(100, Math.max(0, (100 * (at - view.from)) / (view.to - view.from)));
  const extent = ({ from, to }: Period): { left: string; width: string } => ({
    left: `${percentAt(from)}%`,
    width: `${percentAt(to) - percentAt(from)}%`,
  });
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { key, shiftKey } = event;
    const fixed = cursor && current?.stack.at;
    const next = current && cursorAfterKey(key, rows, current.row, current.stack);
    if (key === '+' || key === '=') onChange({ period: zoomedPeriod(view, 1 / 2, fixed) });
    else if (key === '-') onChange({ period: zoomedPeriod(view, 2, fixed) });
    else if (key === '0') onChange({ period: undefined });
    else if (shiftKey && key === 'ArrowLeft') onChange({ period: shiftedPeriod(view, -1) });
    else if (shiftKey && key === 'ArrowRight') onChange({ period: shiftedPeriod(view, 1) });
    else if (next) setCursor(next);
    else return;
    event.preventDefault();
  };
  const onWheel = (event: WheelEvent): void => {
    const box = axis.current?.getBoundingClientRect();
    if (!box || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    const pointed = view.from + ((event.clientX - box.left) / box.width) * (view.to - view.from);
    onChange({ period: zoomedPeriod(view, event.deltaY < 0 ? 0.8 : 1.25, pointed) });
  };
  const buttonProps = (row: number, stack: ItemStack): ComponentProps<'button'> => {
    const [{ title, time, where }] = stack.items;
    const label = `${names[row]}: ${title}, at ${time}${stack.count > 1 ? `, and others, ×${shortCount(stack.count)} in all` : ''}`;
    const isCurrent = stack === current?.stack;
    return {
      'aria-label': label,
      'aria-current': isCurrent && !!cursor,
      title: label,
      style: { left: `${percentAt(stack.at)}%` },
      tabIndex: isCurrent ? 0 : -1,
      onFocus: () => (!isCurrent || !cursor) && setCursor({ row, at: stack.from }),
      onClick() {
        if (stack.count > 1 && stack.to > stack.from) onChange({ period: periodAround(view, stack) });
        else if (where?.file) onOpen?.(where);
      },
    };
  };

  return (
    <div class="timeline">
      {view.caveats.map((caveat) => (
        <p key={caveat} class="caveat muted">
          <Icon name="info" /> {caveat}
        </p>
      ))}
      <Toolbar view={view} fixed={cursor && current?.stack.at} onChange={onChange} />
      <div class="picture" ref={picture} role="group" aria-label="Timeline" tabIndex={-1} {...{ onKeyDown, onWheel }}>
        <div class="backdrop" ref={axis} aria-hidden>
          {view.ticks.map(({ at, label }) => (
            <span key={at} class="tick" style={{ left: `${percentAt(at)}%` }}>
              {percentAt(at) < 96 && <span>{label}</span>}
            </span>
          ))}
          {view.bandPeriods.map((period, i) => (
            <span key={i} class="band" style={extent(period)} />
          ))}
        </div>
        <div class="lane">
          <span class="muted">{BAND_ROW_NAME}</span>
          <div>
            {view.bands.map((stack, i) => (
              <button key={i} class="band-label" {...buttonProps(0, stack)}>
                {stack.count > 1 ? `×${shortCount(stack.count)}` : stack.items[0].label || '?'}
              </button>
            ))}
          </div>
        </div>
        {view.unread && <UnreadCurve curve={view.unread} percentAt={percentAt} />}
        {view.lanes.map(({ name, stacks, periods }, lane) => (
          <div class="lane" key={name}>
            <span title={name}>
              <Name text={name} />
            </span>
            <div>
              {periods.map((period, i) => (
                <span key={`period ${i}`} class="presence" style={extent(period)} />
              ))}
              {stacks.map((stack, i) => (
                <button key={i} class="mark" {...buttonProps(lane + 1, stack)}>
                  <Icon name={MARK_ICONS[stack.items[0].kind].icon} />
                  {stack.count > 1 && <small>×{shortCount(stack.count)}</small>}
                </button>
              ))}
            </div>
          </div>
        ))}
      </div>
      <Legend />
      {cursor && current && <StackDetails name={names[current.row]} stack={current.stack} onOpen={onOpen} />}
    </div>
  );
}

function shortCount(count: number): string {
  return count < 1000 ? String(count) : `${Math.floor(count / 1000)}k`;
}
