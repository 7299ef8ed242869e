/**
 * Finds the member with the least load among some candidates, and of equals the one with the lowest rank. It is a
 * tournament tree, rebuilt when the candidates change, which is seldom as partitions come topic by topic.
 */
export class Lightest {
  private candidates: readonly number[] = [];
  /** Node 1 is the root, and the leaves follow the inner nodes. Each holds the member that wins there. */
  private readonly tree: Int32Array;
  /** By member: its leaf, or 0. */
  private readonly leaves: Int32Array;

  constructor(
    private readonly load: Int32Array,
    private readonly ranks: Int32Array,
  ) {
    this.tree = new Int32Array(2 * load.length);
    this.leaves = new Int32Array(load.length);
  }

  /** There is at least one candidate. */
  among(candidates: readonly number[]): number {
    if (candidates !== this.candidates) this.rebuild(candidates);
    return this.tree[1];
  }

  /** Call after each change to a member's load. */
  update(member: number): void {
    for (let node = this.leaves[member] >> 1; node > 0; node >>= 1) this.play(node);
  }

  private rebuild(candidates: readonly number[]): void {
    for (const member of this.candidates) this.leaves[member] = 0;
    this.candidates = candidates;
    candidates.forEach((member, i) => {
      this.leaves[member] = candidates.length + i;
      this.tree[candidates.length + i] = member;
    });
    for (let node = candidates.length - 1; node > 0; node--) this.play(node);
  }

  private play(node: number): void {
    const { tree, load, ranks } = this;
    const left = tree[2 * node];
    const right = tree[2 * node + 1];
    tree[node] = (load[left] - load[right] || ranks[left] - ranks[right]) < 0 ? left : right;
  }
}
