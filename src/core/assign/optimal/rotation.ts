/**
 * Returns its items in turns, each as many times as its count says. Taking turns spreads each topic over many members.
 */
export class Rotation<T> {
  private readonly items: T[] = [];
  private readonly counts: number[] = [];
  /** How many items take a turn in this lap. A lap is one pass over the items that have turns left. */
  private lapSize = 0;
  private turn = 0;
  /** The items that have turns left are moved to the front of the arrays, up to this index. */
  private nextLapSize = 0;

  add(item: T, count: number): void {
    if (count === 0) return;
    this.items.push(item);
    this.lapSize = this.counts.push(count);
  }

  next(): T {
    const { items, counts } = this;
    if (this.turn === this.lapSize) {
      this.lapSize = this.nextLapSize;
      this.turn = this.nextLapSize = 0;
    }
    const item = items[this.turn];
    const count = counts[this.turn++] - 1;
    if (count > 0) {
      items[this.nextLapSize] = item;
      counts[this.nextLapSize++] = count;
    }
    return item;
  }
}
