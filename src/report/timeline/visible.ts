// The part of a timeline that is on screen. Its size depends on the screen, and not on how much happened.
import { elapsedPeriodInWords, elapsedTicksIn, periodInWords, type Tick, ticksIn } from './axis';
import { type VisibleCurve, visibleCurve } from './curve';
import { type Band, type TimelineItem, type Lane, type Mark, MARK_KINDS, type Period, type Timeline } from './timeline';

export const LANES_ON_A_PAGE = 25;

/** Items that begin closer together than this many pixels are drawn as one stack. */
const ITEM_STACK_PIXELS = 36;
const PIXELS_PER_TICK = 100;
const MAX_ITEMS_LISTED_IN_STACK = 6;

/** Which part of the timeline the user is looking at. */
export interface Viewport {
  /** Without a period, the whole timeline is shown. */
  period?: Period;
  /** The width of the time axis. */
  pixels: number;
  /** Which page of lanes is shown, counted from 0. */
  page: number;
}

/** One item, or several that are too close together to draw apart. */
export interface ItemStack<T extends TimelineItem = TimelineItem> extends Period {
  /** The time at which the stack is drawn: as near to its most important item as the next stack leaves room for. */
  at: number;
  /** The number of items in the stack, including those left out of `items`. */
  count: number;
  /** The few most important items, the most important first. */
  items: T[];
}

export interface VisibleLane {
  name: string;
  stacks: ItemStack<Mark>[];
  periods: Period[];
}

export interface VisibleTimeline extends Period {
  /** The whole timeline, with a margin at each end. */
  whole: Period;
  caption: string;
  ticks: Tick[];
  /**
   * The labels of the bands. A label needs more room than a band, so one stack of labels can cover several
   * `bandPeriods`.
   */
  bands: ItemStack<Band>[];
  /** The stripes to draw. Bands with no visible gap between them are joined. */
  bandPeriods: Period[];
  lanes: VisibleLane[];
  unread: VisibleCurve | null;
  page: number;
  laneCount: number;
  caveats: string[];
}

export function visiblePart(timeline: Timeline, viewport: Viewport): VisibleTimeline {
  const { hasDates, isUtc, isElapsed, unread, lanes, caveats } = timeline;
  const margin = Math.max((timeline.to - timeline.from) / 20, 500);
  const whole = { from: timeline.from - margin, to: timeline.to + margin };
  const period = viewport.period && overlaps(viewport.period, whole) ? viewport.period : whole;
  const millisPerPixel = (period.to - period.from) / viewport.pixels;
  const page = Math.max(0, Math.min(viewport.page, Math.ceil(lanes.length / LANES_ON_A_PAGE) - 1));
  const gravity = ({ kind }: Mark): number => -MARK_KINDS.indexOf(kind);
  const visibleLane = ({ name, marks, periods }: Lane): VisibleLane => ({
    name,
    stacks: stackItems(marks, period, ITEM_STACK_PIXELS * millisPerPixel, gravity),
    periods: joinPeriods(periods, period, 4 * millisPerPixel),
  });
  const tickCount = Math.max(2, viewport.pixels / PIXELS_PER_TICK);
  return {
    ...period,
    whole,
    caption: isElapsed ? elapsedPeriodInWords(period) : periodInWords(period, hasDates, isUtc),
    ticks: isElapsed ? elapsedTicksIn(period, tickCount) : ticksIn(period, tickCount, hasDates),
    unread: unread ? visibleCurve(unread, period, millisPerPixel) : null,
    bands: stackItems(timeline.bands, period, ITEM_STACK_PIXELS * millisPerPixel, ({ from, to }) => to - from),
    bandPeriods: joinPeriods(timeline.bands, period, 4 * millisPerPixel),
    lanes: lanes.slice(page * LANES_ON_A_PAGE, (page + 1) * LANES_ON_A_PAGE).map(visibleLane),
    page,
    laneCount: lanes.length,
    caveats,
  };
}

function overlaps(a: Period, b: Period): boolean {
  return a.from <= b.to && b.from <= a.to;
}

/**
 * Stacks the items in `period` that begin less than `width` milliseconds apart. A higher `weight` is more important.
 */
function stackItems<T extends TimelineItem>(
  items: T[],
  period: Period,
  width: number,
  weight: (item: T) => number,
): ItemStack<T>[] {
  const stacks: ItemStack<T>[] = [];
  for (const item of items) {
    if (!overlaps(item, period)) continue;
    const last = stacks.at(-1);
    if (last && item.from - Math.max(last.from, period.from) < width) {
      last.count = last.items.push(item);
      last.to = Math.max(last.to, item.to);
    } else {
      stacks.push({ at: item.from, from: item.from, to: item.to, count: 1, items: [item] });
    }
  }
  stacks.forEach((stack, i) => {
    stack.items = stack.items.sort((a, b) => weight(b) - weight(a)).slice(0, MAX_ITEMS_LISTED_IN_STACK);
    stack.at = Math.min(stack.items[0].from, (stacks.at(i + 1)?.from ?? Infinity) - width);
  });
  return stacks;
}

/** Joins the periods whose gap is too small to see. */
function joinPeriods(periods: Period[], visible: Period, smallestGap: number): Period[] {
  const joined: Period[] = [];
  for (const period of periods) {
    if (!overlaps(period, visible)) continue;
    const last = joined.at(-1);
    if (last && period.from - last.to < smallestGap) last.to = Math.max(last.to, period.to);
    else joined.push({ from: period.from, to: period.to });
  }
  return joined;
}
