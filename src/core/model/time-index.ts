import { groupBy } from '../collections';
import { DAY_MILLIS, type Time, MAX_ZONE_GAP_MILLIS } from './time';

interface TimedItem<T> {
  item: T;
  at: Time;
}

/**
 * Finds the items near a time, so that two long lists can be matched without comparing every pair. It only narrows the
 * search: it also gives the items whose distance cannot be known, and the caller decides what to make of those.
 */
export class TimeIndex<T> {
  /** One list for each set of times that can be subtracted from each other, oldest first. */
  private readonly lists: TimedItem<T>[][];
  private readonly untimed: T[];

  constructor(
    private readonly items: readonly T[],
    timeOf: (item: T) => Time | null,
  ) {
    const entries = items.map((item) => ({ item, at: timeOf(item) }));
    const timed = entries.filter((entry): entry is TimedItem<T> => entry.at !== null);
    this.untimed = entries.filter(({ at }) => at === null).map(({ item }) => item);
    this.lists = [...groupBy(timed, ({ at }) => `${at.hasDate} ${at.clock}`).values()];
    for (const list of this.lists) list.sort((a, b) => a.at.millis - b.at.millis);
  }

  /** The first item that passes the test, among those that may be within `margin` milliseconds of the time. */
  findNear(at: Time | null, margin: number, test: (item: T) => boolean): T | undefined {
    for (const item of this.between(at, at, margin)) if (test(item)) return item;
    return undefined;
  }

  /** The items whose time may lie between `from` and `to`, with `margin` milliseconds added at each end. */
  *between(from: Time | null, to: Time | null, margin: number): Generator<T> {
    if (!from || !to) return yield* this.items;
    for (const list of this.lists) {
      const { clock, hasDate } = list[0].at;
      const isComparable = clock === from.clock && hasDate === from.hasDate;
      const zoneGap = hasDate && from.hasDate ? MAX_ZONE_GAP_MILLIS : Infinity;
      const slack = isComparable ? margin : Math.max(margin, zoneGap);
      const isCircular = isComparable && !hasDate;
      // Times of day wrap around at midnight.
      const end = isCircular && to.millis < from.millis ? to.millis + DAY_MILLIS : to.millis;
      for (const shift of isCircular ? [-DAY_MILLIS, 0, DAY_MILLIS] : [0]) {
        let next = firstIndexAtOrAfter(list, from.millis + shift - slack);
        while (next < list.length && list[next].at.millis <= end + shift + slack) yield list[next++].item;
      }
    }
    yield* this.untimed;
  }
}

function firstIndexAtOrAfter<T>(list: readonly TimedItem<T>[], millis: number): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle].at.millis < millis) low = middle + 1;
    else high = middle;
  }
  return low;
}
