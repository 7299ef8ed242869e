/** Goes round its takers, passing over those that have had their due. Dealing so spreads each topic over many. */
export class Dealer<T> {
  private readonly takers: T[] = [];
  private readonly dues: number[] = [];
  private size = 0;
  private turn = 0;
  /** Takers that go on to the next round are packed at the front, up to here. */
  private packed = 0;

  add(taker: T, due: number): void {
    if (due === 0) return;
    this.takers.push(taker);
    this.size = this.dues.push(due);
  }

  next(): T {
    const { takers, dues } = this;
    if (this.turn === this.size) {
      this.size = this.packed;
      this.turn = this.packed = 0;
    }
    const taker = takers[this.turn];
    const due = dues[this.turn++] - 1;
    if (due > 0) {
      takers[this.packed] = taker;
      dues[this.packed++] = due;
    }
    return taker;
  }
}
