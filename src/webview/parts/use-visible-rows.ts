import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { RowRange } from '../views/table';

/** The range begins and ends on a multiple of this many rows, so that most scroll events do not change it. */
const ROWS_PER_STEP = 10;

/** The rows of a long list that are in view or close to it. The list must be as high as `count` rows of `rowHeight`. */
export function useVisibleRows(list: RefObject<HTMLElement | null>, rowHeight: number, count: number): RowRange {
  const [range, setRange] = useState<RowRange>([0, 4 * ROWS_PER_STEP]);
  useLayoutEffect(() => {
    const measure = (): void => {
      if (!list.current) return;
      const { top } = list.current.getBoundingClientRect();
      const frame = list.current.closest('.scroller')?.getBoundingClientRect() ?? {
        top: 0,
        bottom: window.innerHeight,
      };
      const strideAt = (y: number): number => Math.max(0, Math.floor((y - top) / rowHeight / ROWS_PER_STEP));
      const from = Math.max(0, strideAt(frame.top) - 1) * ROWS_PER_STEP;
      const to = (strideAt(frame.bottom) + 2) * ROWS_PER_STEP;
      setRange((old) => (old[0] === from && old[1] === to ? old : [from, to]));
    };
    const stop = new AbortController();
    for (const type of ['scroll', 'resize'])
      window.addEventListener(type, measure, { capture: true, passive: true, signal: stop.signal });
    measure();
    return () => stop.abort();
  }, [count]);
  return range;
}
