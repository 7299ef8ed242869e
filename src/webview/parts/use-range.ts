import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Range } from '../views/sheet';

/** A range begins and ends on a multiple of this, so that it changes seldom. */
const STRIDE = 10;

/** The rows of a long list that are in view or nearly so. All are `rowHeight` high, and the list is as high as all of them. */
export function useRange(list: RefObject<HTMLElement | null>, rowHeight: number, count: number): Range {
  const [range, setRange] = useState<Range>([0, 4 * STRIDE]);
  useLayoutEffect(() => {
    const measure = (): void => {
      if (!list.current) return;
      const { top } = list.current.getBoundingClientRect();
      const frame = list.current.closest('.scroller')?.getBoundingClientRect() ?? {
        top: 0,
        bottom: window.innerHeight,
      };
      const strideAt = (y: number): number => Math.max(0, Math.floor((y - top) / rowHeight / STRIDE));
      const [from, to] = [Math.max(0, strideAt(frame.top) - 1) * STRIDE, (strideAt(frame.bottom) + 2) * STRIDE];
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
