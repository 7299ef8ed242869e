import type { DenseGroup } from './dense-group';
import { JavaHashSet } from './java-hash';

/**
 * Records which partitions have left their first owner, so that two members never swap partitions of the same topic.
 */
export class MoveHistory {
  /** The partitions that have moved, by route. A route is a topic, a first owner and a present owner, as one number. */
  private readonly movedByRoute = new Map<number, JavaHashSet<number>>();

  /** `firstOwner` is by partition, and does not change. */
  constructor(
    private readonly group: DenseGroup,
    private readonly firstOwner: Int32Array,
  ) {}

  /**
   * Which partition to move to the member `to`. If another partition of the same topic has gone the opposite way, that
   * other partition is moved back instead.
   */
  partitionToMove(partition: number, to: number): number {
    return this.movedOppositeWay(partition, to)?.first(this.group.caveats) ?? partition;
  }

  /** The partitions of the same topic that went from the member `to` to this partition's first owner, if there are any. */
  movedOppositeWay(partition: number, to: number): JavaHashSet<number> | undefined {
    return this.movedByRoute.get(this.routeKey(partition, to, this.firstOwner[partition]));
  }

  record(partition: number, from: number, to: number): void {
    const first = this.firstOwner[partition];
    const oldRoute = this.routeKey(partition, first, from);
    const old = this.movedByRoute.get(oldRoute);
    old?.delete(partition);
    if (old?.size === 0) this.movedByRoute.delete(oldRoute);
    if (to === first) return;

    const newRoute = this.routeKey(partition, first, to);
    const moved = this.movedByRoute.get(newRoute) ?? new JavaHashSet();
    moved.add(partition, this.group.space.javaHashOf(partition));
    this.movedByRoute.set(newRoute, moved);
  }

  private routeKey(partition: number, from: number, to: number): number {
    const { space, members } = this.group;
    return (space.topicOf(partition) * members.length + from) * members.length + to;
  }
}
