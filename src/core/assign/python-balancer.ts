import { printable } from '../words';
import { Balancer } from './balancer';
import { leaderError } from './dense-group';
import { balanceScore } from './ownership';

const MOVES_OTHERWISE_BEFORE_FIX =
  'Before 3.0.12, kafka-python makes another move in this round, and may never finish. A later release is assumed.';

/** The balancing of kafka-python and aiokafka. They choose their moves as Java does, but have other faults. */
export class PythonBalancer extends Balancer {
  /**
   * A substitute is a partition that moves instead of the intended one, so that two members do not swap. If a third member
   * has the intended partition, moving the substitute alone does not relieve that member. If this is true, the intended
   * partition goes back to its first owner too.
   */
  returnsBothPartitions = false;
  /** The partitions that have moved at least once. */
  readonly moved = new Set<number>();
  /** True once the real leader would have taken an arbitrary partition out of a set of several. */
  hasPickedAtRandom = false;
  /** Fixed members that the leader has put back among the others by mistake, as if they had no partitions. */
  private readonly countedAsEmpty = new Set<number>();

  override undoUnlessBetter(): void {
    const loadsOf = (load: Int32Array): number[] => [...load].filter((_, member) => !this.isFixed[member]);
    const before = loadsOf(this.beforeBalancing.load);
    const after = [...loadsOf(this.ownership.load), ...Array.from(this.countedAsEmpty, () => 0)];
    if (balanceScore(after) >= balanceScore(before)) this.ownership.restore(this.beforeBalancing);
  }

  /** Whether these partitions differ in nothing that the balancing looks at, and have all ended with one member. */
  wentTogether(partitions: readonly number[]): boolean {
    const { group, previousOwners, ownership } = this;
    const [first] = partitions;
    return partitions.every(
      (partition) =>
        group.space.topicOf(partition) === group.space.topicOf(first) &&
        previousOwners[partition] === previousOwners[first] &&
        ownership.owner[partition] === ownership.owner[first],
    );
  }

  protected override reassign(partition: number, receiver: number): boolean {
    const { leader, members } = this.group;
    if (this.isFixed[receiver]) {
      // The leader takes a fixed member to have no partitions, and fails only if it then tries to give it one.
      this.countedAsEmpty.add(receiver);
      if (this.ownership.load[this.ownership.owner[partition]] <= 1) return false;
      const culprit = printable(members[receiver].memberId);
      throw leaderError(leader, `would throw a KeyError on the old claim of ${culprit}. Restart that member.`);
    }
    const substitutes = this.moves.movedOppositeWay(partition, receiver);
    if (substitutes && substitutes.size > 1) this.hasPickedAtRandom = true;
    // Any of the substitutes will do, so caveats about Java's order among them are thrown away.
    const chosen = substitutes?.first(new Set()) ?? partition;
    const { owner } = this.ownership;
    if (this.returnsBothPartitions && owner[chosen] !== owner[partition]) {
      this.group.caveats.add(MOVES_OTHERWISE_BEFORE_FIX);
      this.move(partition, owner[chosen]);
    }
    this.move(chosen, receiver);
    return true;
  }

  protected override move(partition: number, to: number): void {
    this.moved.add(partition);
    super.move(partition, to);
  }
}
