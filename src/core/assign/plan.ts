import { UserError } from '../errors';
import { type Partitions, type PartitionsByTopic, toRecord } from '../model/partitions';
import { printable } from '../words';
import type { DenseGroup } from './dense-group';
import type { Ownership } from './ownership';
import type { PartitionSpace } from './partition-space';
import { RecordMaker } from './record-maker';

/** A finished plan. A member's partitions are turned into topic names and lists only when they are asked for. */
export class Plan {
  /** Why the real leader's plan may differ. If there are no caveats, this plan is exact. */
  readonly caveats: string[];
  /** True if the real leader could make another plan from the same input. One of the caveats then says so. */
  readonly isRandom: boolean;
  private readonly space: PartitionSpace;
  /** Each member's index in the input, by member id. */
  private readonly numbers: Map<string, number>;
  /** The partitions of member m are in `partitions`, from index `starts[m]` up to `starts[m + 1]`. */
  private readonly starts: Int32Array;
  private readonly partitions: Int32Array;
  private readonly hasDoubleAssignments: boolean;
  private readonly findSureToStay: Ownership['findSureToStay'];
  private records: RecordMaker | undefined;

  /** @internal */
  constructor({ space, members, numbers }: DenseGroup, ownership: Ownership, caveats: string[]) {
    const { owner, load, alsoOwnedBy } = ownership;
    this.caveats = caveats;
    this.isRandom = ownership.isRandom;
    this.findSureToStay = ownership.findSureToStay;
    this.space = space;
    this.numbers = numbers;
    const starts = new Int32Array(members.length + 1);
    for (let member = 0; member < load.length; member++) starts[member + 1] = starts[member] + load[member];
    const partitions = new Int32Array(starts[members.length]);
    const next = starts.slice();
    for (let partition = 0; partition < owner.length; partition++) {
      if (owner[partition] >= 0) partitions[next[owner[partition]]++] = partition;
    }
    for (const [partition, others] of alsoOwnedBy) for (const member of others) partitions[next[member]++] = partition;
    this.hasDoubleAssignments = alsoOwnedBy.size > 0;
    this.starts = starts;
    this.partitions = partitions;
  }

  /** The member's partitions in ascending order, as `{ orders: [0, 2] }`. */
  partitionsOf(memberId: string): PartitionsByTopic {
    const { space, starts } = this;
    // A faulty leader's partitions may be out of order, or may not exist.
    if (this.hasDoubleAssignments || space.size > space.total) return toRecord(this.listOf(memberId));
    const member = this.numberOf(memberId);
    return (this.records ??= new RecordMaker(space)).recordOf(this.partitions, starts[member], starts[member + 1]);
  }

  /** Every member's partitions, by member id. */
  toJSON(): Record<string, PartitionsByTopic> {
    return Object.fromEntries([...this.numbers.keys()].map((memberId) => [memberId, this.partitionsOf(memberId)]));
  }

  /**
   * A member's partitions, sorted and numbered as in `space`, which must have the same topics. `member` is an index into
   * the input's members. If the partitions equal `had`, that same array is returned. Otherwise the result may share memory
   * with the plan, so do not change it.
   * @internal
   */
  heldBy(member: number, space: PartitionSpace, had: Int32Array): Int32Array {
    const { space: own, partitions } = this;
    const [start, end] = [this.starts[member], this.starts[member + 1]];
    if (own.size !== space.total || own.total !== space.total) {
      const real = partitions
        .subarray(start, end)
        .filter(
          (partition) => own.indexOf(partition) >= 0 && own.indexOf(partition) < space.countOf(own.topicOf(partition)),
        );
      return sortedWithoutRepeats(
        real.map((partition) => space.firstOf(own.topicOf(partition)) + own.indexOf(partition)),
      );
    }
    let same = 0;
    if (end - start === had.length) while (same < had.length && partitions[start + same] === had[same]) same++;
    if (end - start === had.length && same === had.length) return had;
    return this.hasDoubleAssignments
      ? sortedWithoutRepeats(partitions.subarray(start, end))
      : partitions.subarray(start, end);
  }

  /**
   * The partitions that are sure to stay with their owners in this plan, as `Ownership.findSureToStay` defines them. Null
   * if the model does not work them out.
   * @internal
   */
  sureToStay(): Partitions | null {
    const isSure = this.findSureToStay?.();
    if (!isSure) return null;
    return this.space.listOf(this.partitions.filter((partition) => isSure[partition] === 1).sort());
  }

  /** @internal */
  listOf(memberId: string): Partitions {
    const member = this.numberOf(memberId);
    const byTopic = new Map<number, number[]>();
    for (const partition of this.partitions.subarray(this.starts[member], this.starts[member + 1])) {
      const topic = this.space.topicOf(partition);
      const indexes = byTopic.get(topic) ?? [];
      if (indexes.push(this.space.indexOf(partition)) === 1) byTopic.set(topic, indexes);
    }
    return [...byTopic].map(([topic, indexes]) => ({
      topic: this.space.topicNames[topic],
      partitions: indexes.sort((a, b) => a - b),
    }));
  }

  private numberOf(memberId: string): number {
    const member = this.numbers.get(memberId);
    if (member === undefined) throw new UserError(`${printable(memberId)} is not a member of this plan.`);
    return member;
  }
}

/** A faulty leader can even give a member one partition twice. */
function sortedWithoutRepeats(partitions: Int32Array): Int32Array {
  return partitions.toSorted().filter((partition, i, all) => partition !== all[i - 1]);
}
