import type { DenseGroup } from './dense-group';
import { JavaHashSet } from './java-hash';

/** Which partitions have left their first owner, so that two members never trade partitions of one topic. */
export class Moves {
  private readonly byRoute = new Map<number, JavaHashSet<number>>();

  /** `firstOwner` is by partition, and does not change. */
  constructor(
    private readonly group: DenseGroup,
    private readonly firstOwner: Int32Array,
  ) {}

  /** If one of the topic has gone the opposite way, that one goes back instead. */
  choose(partition: number, to: number): number {
    return (
      this.byRoute.get(this.route(partition, to, this.firstOwner[partition]))?.first(this.group.caveats) ?? partition
    );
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
    moved.add(partition, this.group.space.javaHashOf(partition));
    this.byRoute.set(newRoute, moved);
  }

  private route(partition: number, from: number, to: number): number {
    const { space, members } = this.group;
    return (space.topicOf(partition) * members.length + from) * members.length + to;
  }
}
