/**
 * Returns its items in turns, each as many times as its count says. Taking turns spreads each topic over many members.
 */
export class Rotation<T> {
  private readonly items: T[] = [];
  private readonly counts: number[] = [];
  /** How many items take a turn in this lap. A lap is one pass over the items that have turns left. */
  private size = 0;
  private turn = 0;
  /** The items that have turns left are moved to the front of the arrays, up to this index. */
  private packed = 0;

  add(item: T, count: number): void {
    if (count === 0) return;
    this.items.push(item);
    this.size = this.counts.push(count);
  }

  next(): T {
    const { items, counts } = this;
    if (this.turn === this.size) {
      this.size = this.packed;
      this.turn = this.packed = 0;
    }
    const item = items[this.turn];
    const count = counts[this.turn++] - 1;
    if (count > 0) {
      items[this.packed] = item;
      counts[this.packed++] = count;
    }
    return item;
  }
}
