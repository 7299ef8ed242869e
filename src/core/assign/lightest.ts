/** Above any rank, so that a load and a rank make one number that sorts by both. */
const LOAD_UNIT = 0x10000;

/**
 * Finds the member with the least load among some candidates, and of equals the one with the lowest rank. It is a
 * tournament tree, rebuilt when the candidates change, which is seldom as partitions come topic by topic.
 */
export class Lightest {
  private candidates: readonly number[] = [];
  /** Node 1 is the root, and the leaves follow the inner nodes. Each holds the least load and rank below it. */
  private readonly tree: Float64Array;
  /** By member: its leaf, or 0. */
  private readonly leaves: Int32Array;
  private readonly byRank: Int32Array;

  constructor(
    private readonly load: Int32Array,
    private readonly ranks: Int32Array,
  ) {
    this.tree = new Float64Array(2 * load.length);
    this.leaves = new Int32Array(load.length);
    this.byRank = new Int32Array(load.length);
    ranks.forEach((rank, member) => (this.byRank[rank] = member));
  }

  /** There is at least one candidate. */
  among(candidates: readonly number[]): number {
    if (candidates !== this.candidates) this.rebuild(candidates);
    return this.byRank[this.tree[1] & (LOAD_UNIT - 1)];
  }

  /** Call after each change to a member's load. */
  update(member: number): void {
    const { tree } = this;
    let least = this.keyOf(member);
    for (let node = this.leaves[member]; node > 0; node >>= 1) {
      tree[node] = least;
      if (tree[node ^ 1] < least) least = tree[node ^ 1];
    }
  }

  private rebuild(candidates: readonly number[]): void {
    const { tree, leaves } = this;
    for (const member of this.candidates) leaves[member] = 0;
    this.candidates = candidates;
    candidates.forEach((member, i) => {
      leaves[member] = candidates.length + i;
      tree[candidates.length + i] = this.keyOf(member);
    });
    for (let node = candidates.length - 1; node > 0; node--) tree[node] = Math.min(tree[2 * node], tree[2 * node + 1]);
  }

  private keyOf(member: number): number {
    return this.load[member] * LOAD_UNIT + this.ranks[member];
  }
}
