import type { DenseGroup } from './dense-group';

/** Who owns each partition while a plan is being made. */
export class Ownership {
  /** For each partition: its owner, or -1. */
  readonly owner: Int32Array;
  /** For each member: how many partitions it has. */
  readonly load: Int32Array;
  /**
   * A faulty leader can give one partition to several members. `owner` has the last of them, and this map has the
   * others.
   */
  readonly alsoOwnedBy = new Map<number, number[]>();
  /** True if the real leader could make another plan from the same input, as its library walks a map in random order. */
  isRandom = false;
  /**
   * Set by the algorithm of an assignor that is random for some inputs, whether or not `isRandom` is true. By partition,
   * it gives 1 if the partition is sure to stay with its owner in this plan: in every run of the real leader, whatever
   * ids new members get, and through any handover rounds that follow. When in doubt, it gives 0.
   */
  findSureToStay: (() => Uint8Array) | null = null;

  constructor(private readonly group: DenseGroup) {
    this.owner = new Int32Array(group.space.size).fill(-1);
    this.load = new Int32Array(group.members.length);
  }

  copy(): Ownership {
    return new Ownership(this.group).restore(this);
  }

  /** Sets every owner and load to those of an earlier copy. */
  restore({ owner, load, alsoOwnedBy }: Ownership): this {
    this.owner.set(owner);
    this.load.set(load);
    this.alsoOwnedBy.clear();
    for (const [partition, others] of alsoOwnedBy) this.alsoOwnedBy.set(partition, others);
    return this;
  }

  grant(partition: number, member: number): void {
    const earlier = this.owner[partition];
    if (earlier >= 0) this.alsoOwnedBy.set(partition, [...(this.alsoOwnedBy.get(partition) ?? []), earlier]);
    this.owner[partition] = member;
    this.load[member]++;
  }

  revoke(partition: number): void {
    this.load[this.owner[partition]]--;
    this.owner[partition] = -1;
  }

  /** For each member: the partitions of which it is the last owner, in ascending order. */
  lists(): number[][] {
    const lists = Array.from(this.load, (): number[] => []);
    this.owner.forEach((member, partition) => {
      if (member >= 0) lists[member].push(partition);
    });
    return lists;
  }

  holds(member: number, partition: number): boolean {
    return this.owner[partition] === member || (this.alsoOwnedBy.get(partition)?.includes(member) ?? false);
  }
}

/** KIP-54: the sum, over all pairs of members, of the difference in their loads. Zero is perfectly even. */
export function balanceScore(loads: ArrayLike<number>): number {
  const sorted = Float64Array.from(loads).sort();
  return sorted.reduce((score, load, rank) => score + load * (2 * rank - sorted.length + 1), 0);
}
