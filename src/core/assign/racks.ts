import type { DenseMember } from './dense-group';
import type { AssignInput } from './input';
import type { PartitionSpace } from './partition-space';

/** KIP-881: a member should read partitions that have a replica in its own rack. */
export class Racks {
  private constructor(
    private readonly members: readonly DenseMember[],
    private readonly space: PartitionSpace,
    /** By topic, and then by index. */
    private readonly replicaRacks: (readonly (readonly string[])[] | undefined)[],
  ) {}

  /** Null where no member has a rack, or no replica. */
  static of(members: readonly DenseMember[], space: PartitionSpace, known: AssignInput['replicaRacks']): Racks | null {
    if (!known || members.every(({ rack }) => rack === null)) return null;
    return new Racks(
      members,
      space,
      space.topicNames.map((name) => (Object.hasOwn(known, name) ? known[name] : undefined)),
    );
  }

  /** Racks are used only if one of these members shares one with a replica, and not every partition is in every rack. */
  matterFor(members: Iterable<number>, topics: readonly number[]): boolean {
    const perPartition = topics.flatMap((topic) =>
      Array.from({ length: this.space.countOf(topic) }, (_, index) => new Set(this.replicaRacks[topic]?.[index])),
    );
    const all = new Set<string | null>(perPartition.flatMap((racks) => [...racks]));
    return (
      [...members].some((member) => all.has(this.members[member].rack)) &&
      perPartition.some(({ size }) => size < all.size)
    );
  }

  /** The member has a rack, and the partition is in it. */
  isLocal(member: number, partition: number): boolean {
    const { rack } = this.members[member];
    return rack !== null && this.racksOf(partition).includes(rack);
  }

  /** A member with no rack suits any partition. */
  suits(member: number, partition: number): boolean {
    return this.members[member].rack === null || this.isLocal(member, partition);
  }

  /** Those with the fewest members in their racks first, as they have the least choice. */
  scarcestFirst(partitions: Int32Array): number[] {
    const sizes = new Map<string | null, number>();
    for (const { rack } of this.members) sizes.set(rack, (sizes.get(rack) ?? 0) + 1);
    const choiceOf = (partition: number): number =>
      [...new Set(this.racksOf(partition))].reduce((sum, rack) => sum + (sizes.get(rack) ?? 0), 0);
    return Array.from(partitions, (partition) => ({ partition, choice: choiceOf(partition) }))
      .sort((a, b) => a.choice - b.choice)
      .map(({ partition }) => partition);
  }

  private racksOf(partition: number): readonly string[] {
    const { space } = this;
    return (partition < space.total && this.replicaRacks[space.topicOf(partition)]?.[space.indexOf(partition)]) || [];
  }
}
