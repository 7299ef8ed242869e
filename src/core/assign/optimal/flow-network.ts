/** A flow network on flat arrays. Arc `a ^ 1` is the reverse of arc `a`. */
export class FlowNetwork {
  static readonly SOURCE = 0;
  static readonly SINK = 1;

  /** For each node: its first arc, or -1. */
  private readonly firstArc: number[] = [-1, -1];
  private arcCount = 0;
  /**
   * By arc: the next arc from the same node, the node that it leads to, its unused capacity, and its cost for each
   * unit.
   */
  private nextArc = new Int32Array(64);
  private head = new Int32Array(64);
  private room = new Int32Array(64);
  private cost = new Int32Array(64);

  addNode(): number {
    return this.firstArc.push(-1) - 1;
  }

  /** Adds an arc and its reverse, and returns the number of the forward arc. `cost` is for each unit of flow. */
  addArc(from: number, to: number, capacity: number, cost = 0): number {
    if (this.arcCount === this.head.length) this.grow();
    this.addOneWayArc(from, to, capacity, cost);
    return this.addOneWayArc(to, from, 0, -cost) - 1;
  }

  flowOn(arc: number): number {
    return this.room[arc ^ 1];
  }

  /**
   * Finds the greatest flow at the least cost. It fills all the cheapest paths at once, then the next cheapest, and so
   * on. Returns a test of whether a node is on the source's side of the minimum cut.
   */
  maximise(): (node: number) => boolean {
    for (;;) {
      const price = this.cheapestPathCosts();
      if (price[FlowNetwork.SINK] === Infinity) return (node) => price[node] < Infinity;
      for (let depth = this.depths(price); depth[FlowNetwork.SINK] >= 0; depth = this.depths(price))
        this.fillShortestPaths(price, depth);
    }
  }

  private addOneWayArc(from: number, to: number, room: number, cost: number): number {
    const arc = this.arcCount++;
    this.head[arc] = to;
    this.room[arc] = room;
    this.cost[arc] = cost;
    this.nextArc[arc] = this.firstArc[from];
    return (this.firstArc[from] = arc);
  }

  private grow(): void {
    for (const field of ['nextArc', 'head', 'room', 'cost'] as const) {
      const larger = new Int32Array(4 * this.arcCount);
      larger.set(this[field]);
      this[field] = larger;
    }
  }

  /** For each node: the cost of the cheapest path from the source (Bellman and Ford, with a queue). */
  private cheapestPathCosts(): Float64Array {
    const { firstArc, nextArc, head, room, cost } = this;
    const price = new Float64Array(firstArc.length).fill(Infinity);
    const isQueued = new Uint8Array(firstArc.length);
    price[FlowNetwork.SOURCE] = 0;
    const queue = [FlowNetwork.SOURCE];
    for (const node of queue) {
      isQueued[node] = 0;
      for (let arc = firstArc[node]; arc >= 0; arc = nextArc[arc]) {
        const to = head[arc];
        if (room[arc] === 0 || price[node] + cost[arc] >= price[to]) continue;
        price[to] = price[node] + cost[arc];
        if (!isQueued[to]) queue.push(to);
        isQueued[to] = 1;
      }
    }
    return price;
  }

  /** For each node: how many arcs from the source it is along cheapest paths, or -1. */
  private depths(price: Float64Array): Int32Array {
    const { firstArc, nextArc, head, room, cost } = this;
    const depth = new Int32Array(firstArc.length).fill(-1);
    depth[FlowNetwork.SOURCE] = 0;
    const queue = [FlowNetwork.SOURCE];
    for (const node of queue) {
      for (let arc = firstArc[node]; arc >= 0; arc = nextArc[arc]) {
        const to = head[arc];
        if (room[arc] === 0 || depth[to] >= 0 || price[node] + cost[arc] !== price[to]) continue;
        depth[to] = depth[node] + 1;
        queue.push(to);
      }
    }
    return depth;
  }

  /**
   * Fills paths that go one layer deeper at each step, until none is left (Dinic's algorithm). It uses a
   * stack, because a path can be too long for recursion.
   */
  private fillShortestPaths(price: Float64Array, depth: Int32Array): void {
    const { nextArc, head, room, cost } = this;
    const untried = this.firstArc.slice();
    const path: number[] = [];
    for (let node = FlowNetwork.SOURCE; ; node = path.length > 0 ? head[path[path.length - 1]] : FlowNetwork.SOURCE) {
      if (node === FlowNetwork.SINK) {
        let amount = Infinity;
        for (const arc of path) amount = Math.min(amount, room[arc]);
        for (const arc of path) {
          room[arc] -= amount;
          room[arc ^ 1] += amount;
        }
        while (path.length > 0) path.pop();
        continue;
      }
      let arc = untried[node];
      while (
        arc >= 0 &&
        (room[arc] === 0 || depth[head[arc]] !== depth[node] + 1 || price[node] + cost[arc] !== price[head[arc]])
      ) {
        arc = nextArc[arc];
      }
      untried[node] = arc;
      if (arc >= 0) path.push(arc);
      else if (path.pop() === undefined) return;
      else depth[node] = -1;
    }
  }
}
