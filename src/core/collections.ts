/** Map.groupBy, which Node 20 lacks. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    if (group.push(item) === 1) groups.set(key, group);
  }
  return groups;
}

export function inBatches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** Whether the two lists have the same strings in the same order. */
export function isSameList<T>(one: readonly T[], other: readonly T[]): boolean {
  if (one === other) return true;
  if (one.length !== other.length) return false;
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i]) return false;
  return true;
}

/** Splits a list wherever `continues` is false for two neighbours. */
export function splitInSeries<T>(items: readonly T[], continues: (previous: T, item: T) => boolean): T[][] {
  const series: T[][] = [];
  items.forEach((item, i) => {
    if (i > 0 && continues(items[i - 1], item)) series[series.length - 1].push(item);
    else series.push([item]);
  });
  return series;
}
