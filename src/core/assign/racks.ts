import type { AssignInput } from './input';
import type { PartitionSpace } from './partition-space';

type RackedMembers = readonly { rack: string | null }[];

/** KIP-881: a member should read partitions that have a replica in its own rack. */
export class Racks {
  private readonly rackListsByKey = new Map<string, readonly string[]>();

  private constructor(
    private readonly members: RackedMembers,
    private readonly space: PartitionSpace,
    /** By topic, and then by index: the racks of the partition's replicas. */
    private readonly replicaRacks: (readonly (readonly string[])[] | undefined)[],
  ) {}

  /** Null where no member has a rack, or the replicas' racks are not known. */
  static of(members: RackedMembers, space: PartitionSpace, known: AssignInput['replicaRacks']): Racks | null {
    if (!known || members.every(({ rack }) => rack === null)) return null;
    return new Racks(
      members,
      space,
      space.topicNames.map((name) => (Object.hasOwn(known, name) ? known[name] : undefined)),
    );
  }

  /**
   * Whether racks make a difference to placing these topics. They do only if one of the members is in a replica's rack,
   * and not every partition has a replica in every rack.
   */
  affectPlacement(members: Iterable<number>, topics: readonly number[]): boolean {
    const all = new Set<string | null>();
    let fewest = Infinity;
    for (const partition of this.space.partitionsOf(topics)) {
      const racks = this.racksOf(partition);
      for (const rack of racks) all.add(rack);
      fewest = Math.min(fewest, racks.length);
    }
    return [...members].some((member) => all.has(this.members[member].rack)) && fewest < all.size;
  }

  /**
   * Whether the member is in the rack of one of the partition's replicas. A member with no rack suits any partition.
   */
  suits(member: number, partition: number): boolean {
    const { rack } = this.members[member];
    return rack === null || this.replicaRacksOf(partition).includes(rack);
  }

  /**
   * Sorts partitions by how many members are in their racks, because those with the least choice must be placed first.
   */
  fewestLocalMembersFirst(partitions: Int32Array): number[] {
    const sizes = new Map<string | null, number>();
    for (const { rack } of this.members) sizes.set(rack, (sizes.get(rack) ?? 0) + 1);
    const byLocalMembers: number[][] = [];
    for (const partition of partitions) {
      const localMembers = this.racksOf(partition).reduce((sum, rack) => sum + (sizes.get(rack) ?? 0), 0);
      (byLocalMembers[localMembers] ??= []).push(partition);
    }
    return byLocalMembers.flat();
  }

  /**
   * The partition's racks, without repeats. Partitions with the same racks share one array, so it can serve as a key.
   */
  racksOf(partition: number): readonly string[] {
    const listed = this.replicaRacksOf(partition);
    const key = listed.join('\0');
    const racks = this.rackListsByKey.get(key) ?? [...new Set(listed)];
    this.rackListsByKey.set(key, racks);
    return racks;
  }

  private replicaRacksOf(partition: number): readonly string[] {
    const { space } = this;
    return (partition < space.total && this.replicaRacks[space.topicOf(partition)]?.[space.indexOf(partition)]) || [];
  }
}
