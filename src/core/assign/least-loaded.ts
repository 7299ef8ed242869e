/** This is greater than any rank, so that `load * LOAD_UNIT + rank` sorts by load and then by rank. */
const LOAD_UNIT = 0x10000;

/**
 * Finds the member with the fewest partitions among some candidates. A tie goes to the lowest rank, which is a member's
 * position in the order of ids. The candidates are kept in a tournament tree that is rebuilt when they change. They
 * rarely change, as partitions come topic by topic.
 */
export class LeastLoaded {
  private candidates: readonly number[] = [];
  /** Node 1 is the root, and the leaves follow the inner nodes. Each node holds the smallest key below it. */
  private readonly tree: Float64Array;
  /** For each member: the index of its leaf in `tree`, or 0 if it is not a candidate. */
  private readonly leaves: Int32Array;
  private readonly memberByRank: Int32Array;

  constructor(
    private readonly load: Int32Array,
    private readonly ranks: Int32Array,
  ) {
    this.tree = new Float64Array(2 * load.length);
    this.leaves = new Int32Array(load.length);
    this.memberByRank = new Int32Array(load.length);
    ranks.forEach((rank, member) => (this.memberByRank[rank] = member));
  }

  /** The least loaded member among `candidates`, which must not be empty. */
  among(candidates: readonly number[]): number {
    if (candidates !== this.candidates) this.rebuild(candidates);
    return this.memberByRank[this.tree[1] & (LOAD_UNIT - 1)];
  }

  /** Call after each change to a member's load. */
  update(member: number): void {
    const { tree } = this;
    let least = this.sortKeyOf(member);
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
      tree[candidates.length + i] = this.sortKeyOf(member);
    });
    for (let node = candidates.length - 1; node > 0; node--) tree[node] = Math.min(tree[2 * node], tree[2 * node + 1]);
  }

  private sortKeyOf(member: number): number {
    return this.load[member] * LOAD_UNIT + this.ranks[member];
  }
}
