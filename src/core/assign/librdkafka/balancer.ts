import { printable } from '../../words';
import { Balancer } from '../balancer';
import { leaderError } from '../dense-group';

/** @internal */
export const READS_FREED_MEMORY =
  'For this group, librdkafka reads memory that it has freed while it evens out the loads. The leader may crash, or plan otherwise.';

/** The partitions of one topic that have gone from one first owner to one present owner, in the order of their moves. */
interface Route {
  partitions: Set<number>;
  /** The partition whose move began the route. librdkafka frees the route's name when that partition moves on. */
  first: number;
}

/**
 * Chooses its moves as Java does, and adds a caveat for the two known ways in which librdkafka's record of the moves
 * reads freed memory. From then on, the model's moves are only a guess.
 */
export class LibrdkafkaBalancer extends Balancer {
  private readonly routes = new Map<number, Route>();
  private readonly firstOwners = new Map<number, number>();

  protected override reassign(partition: number, receiver: number): boolean {
    const { leader, members, caveats } = this.group;
    if (this.isFixed[receiver]) {
      const culprit = printable(members[receiver].memberId);
      throw leaderError(leader, `would crash on the old claim of ${culprit}. Restart that member.`);
    }
    const from = this.recordedOwner[partition];
    // To avoid a swap, librdkafka means to move back the first partition that went the opposite way. It frees that
    // partition's entry before it has finished with it, so the next entry usually moves instead.
    const [first, next] = this.routeOf(partition, receiver, from)?.partitions ?? [];
    if (first !== undefined) caveats.add(READS_FREED_MEMORY);
    const moving = next ?? first ?? partition;
    this.recordMove(moving, from, receiver);
    this.move(moving, receiver);
    return true;
  }

  private recordMove(partition: number, from: number, to: number): void {
    const firstOwner = this.firstOwners.get(partition) ?? from;
    this.firstOwners.set(partition, firstOwner);
    const old = firstOwner === from ? undefined : this.routeOf(partition, firstOwner, from);
    old?.partitions.delete(partition);
    if (old?.partitions.size === 0) this.routes.delete(this.keyOf(partition, firstOwner, from));
    if (to === firstOwner) return;
    const route = this.routeOf(partition, firstOwner, to) ?? { partitions: new Set(), first: partition };
    route.partitions.add(partition);
    this.routes.set(this.keyOf(partition, firstOwner, to), route);
  }

  /** The route between two members for the partition's topic, if any partition is on it. */
  private routeOf(partition: number, from: number, to: number): Route | undefined {
    const route = this.routes.get(this.keyOf(partition, from, to));
    if (route && !route.partitions.has(route.first)) this.group.caveats.add(READS_FREED_MEMORY);
    return route;
  }

  private keyOf(partition: number, from: number, to: number): number {
    const { space, members } = this.group;
    return (space.topicOf(partition) * members.length + from) * members.length + to;
  }
}
