import type { PartitionSpace } from '../assign/partition-space';

/** Who has had each partition. It is told only of changes, so a round costs no more than it moves. */
export class Ledger {
  /** By partition: its changes of owner. Time without an owner is no change. */
  readonly moves: Int32Array;
  /** By partition: how many hold it now. */
  readonly owners: Int32Array;
  /** How many partitions have several. */
  doubled = 0;
  private beganDoubled = false;
  private readonly lastOwner: Int32Array;

  constructor(private readonly space: PartitionSpace) {
    this.moves = new Int32Array(space.total);
    this.owners = new Int32Array(space.total);
    this.lastOwner = new Int32Array(space.total).fill(-1);
  }

  /** Gives how many of the partitions had another owner last. */
  change(owner: number, before: Int32Array, after: Int32Array): number {
    const { moves, owners, lastOwner } = this;
    if (this.beganDoubled) {
      const had = new Set(before);
      this.keep(
        owner,
        after.filter((partition) => had.has(partition)),
      );
    }
    let [moved, doubled] = [0, this.doubled];
    for (let i = 0; i < before.length; i++) doubled -= Number(--owners[before[i]] === 1);
    for (let i = 0; i < after.length; i++) {
      const partition = after[i];
      doubled += Number(++owners[partition] === 2);
      const hasMoved = Number(lastOwner[partition] !== owner && lastOwner[partition] >= 0);
      moves[partition] += hasMoved;
      moved += hasMoved;
      lastOwner[partition] = owner;
    }
    this.doubled = doubled;
    return moved;
  }

  /** Moves count from here. */
  begin(): void {
    this.moves.fill(0);
    this.beganDoubled = this.doubled > 0;
  }

  /** A partition that stays with one of its two owners has not moved, whichever was given it last. */
  keep(owner: number, partitions: Int32Array): void {
    for (const partition of partitions) this.lastOwner[partition] = owner;
  }

  isRead(topic: number): boolean {
    const first = this.space.firstOf(topic);
    for (let partition = first; partition < first + this.space.countOf(topic); partition++)
      if (this.owners[partition] > 0) return true;
    return false;
  }
}
