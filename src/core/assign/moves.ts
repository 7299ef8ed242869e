import { JavaHashSet } from './java-hash';
import type { PartitionSpace } from './partition-space';

/** Which partitions have left their first owner, so that two members never trade partitions of one topic. */
export class Moves {
  private readonly byRoute = new Map<number, JavaHashSet<number>>();

  /** `firstOwner` is by partition, and does not change. */
  constructor(
    private readonly space: PartitionSpace,
    private readonly firstOwner: Int32Array,
    private readonly memberCount: number,
  ) {}

  /** If one of the topic has gone the opposite way, that one goes back instead. */
  choose(partition: number, to: number): number {
    return this.byRoute.get(this.route(partition, to, this.firstOwner[partition]))?.first() ?? partition;
  }

  record(partition: number, from: number, to: number): void {
    const home = this.firstOwner[partition];
    const oldRoute = this.route(partition, home, from);
    const old = this.byRoute.get(oldRoute);
    old?.delete(partition);
    if (old?.size === 0) this.byRoute.delete(oldRoute);
    if (to === home) return;

    const newRoute = this.route(partition, home, to);
    const moved = this.byRoute.get(newRoute) ?? new JavaHashSet();
    moved.add(partition, this.space.javaHashOf(partition));
    this.byRoute.set(newRoute, moved);
  }

  private route(partition: number, from: number, to: number): number {
    return (this.space.topicOf(partition) * this.memberCount + from) * this.memberCount + to;
  }
}
