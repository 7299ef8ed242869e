import { printable } from '../words';
import { type DenseGroup, leaderError } from './dense-group';
import { LeastLoaded } from './least-loaded';
import { MoveHistory } from './move-history';
import { balanceScore, type Ownership } from './ownership';
import type { StickySetup } from './sticky-setup';

export interface BalancerInput {
  /** For each topic: its subscribers, in the leader's order. */
  subscribers: number[][];
  /** For each member: its position when the members are sorted by id. */
  ranks: Int32Array;
  /** For each partition: a member that Java wrongly records as its owner. Moving such a partition gives it a second owner. */
  presumedOwners: Map<number, number>;
}

/**
 * Steps 3 to 5 of KIP-54: moves partitions from members with more to members with fewer, one at a time, in Java's
 * order.
 */
export class Balancer {
  protected readonly beforeBalancing: Ownership;
  /** For each partition: the member that Java records as its owner. */
  protected readonly recordedOwner: Int32Array;
  /** For each member: how many partitions it could have. */
  private readonly capacity: number[];
  /**
   * By member: 1 if it has every partition that it could have, and no other member could take any. Java leaves such
   * fixed members out of the balancing.
   */
  protected readonly isFixed: Uint8Array;
  /** For each topic: the subscribers that are not fixed. */
  private readonly candidates: number[][];
  /** For each partition: a member with an older claim, which is offered the partition first, or -1. */
  protected readonly previousOwners: Int32Array;
  private readonly leastLoaded: LeastLoaded;
  protected readonly moves: MoveHistory;

  constructor(
    protected readonly group: DenseGroup,
    private readonly setup: StickySetup,
    protected readonly ownership: Ownership,
    private readonly input: BalancerInput,
  ) {
    const { space, members } = group;
    this.beforeBalancing = ownership.copy();
    this.recordedOwner = ownership.owner.slice();
    for (const [partition, member] of input.presumedOwners) this.recordedOwner[partition] = member;
    this.capacity = space.capacities(members);
    const isFixed = (this.isFixed = this.findFixedMembers());
    const hasFixed = isFixed.includes(1);
    this.candidates = input.subscribers.map((list) =>
      hasFixed && list.some((member) => isFixed[member]) ? list.filter((member) => !isFixed[member]) : list,
    );
    this.previousOwners = setup.claims.previousOwners();
    this.leastLoaded = new LeastLoaded(ownership.load, input.ranks);
    this.moves = new MoveHistory(group, this.recordedOwner.slice());
  }

  /** Goes through the partitions again and again, until a whole pass moves none. Returns whether any moved. */
  balance(partitions: Int32Array): boolean {
    let earlier: Int32Array | undefined;
    let passes = 0;
    while (this.balanceOnce(partitions)) {
      // If all partitions are back with their owners of an earlier pass, the loop is taken never to end. That is not a
      // proof, as a pass also depends on the record of earlier moves. Saving the owners after passes 1, 2, 4, 8 and so
      // on is enough to notice a cycle of any length.
      if (earlier?.every((member, partition) => member === this.recordedOwner[partition])) {
        throw leaderError(
          this.group.leader,
          'would never finish: it would move the same partitions round in a circle. Restart the members, so that they forget their claims.',
        );
      }
      passes++;
      if ((passes & (passes - 1)) === 0) earlier = this.recordedOwner.slice();
    }
    return passes > 0;
  }

  /** Undoes all moves unless they improved the balance. Java adds the score up in 32 bits, so it can overflow. */
  undoUnlessBetter(): void {
    const scoreOf = ({ load }: Ownership): number =>
      balanceScore(load.filter((_, member) => !this.isFixed[member])) | 0;
    if (scoreOf(this.ownership) >= scoreOf(this.beforeBalancing)) this.ownership.restore(this.beforeBalancing);
  }

  /** Goes through the partitions once, and returns whether any moved. */
  private balanceOnce(partitions: Int32Array): boolean {
    let hasMoved = false;
    for (let i = 0; i < partitions.length; i++) {
      const partition = partitions[i];
      const receiver = this.hasSeveralSubscribers(partition) ? this.receiverOf(partition) : -1;
      if (receiver < 0) continue;
      // Java tests the balance of the whole plan before every partition, which is what makes it slow. A valid move
      // already proves that the plan is not balanced, so the test is needed only before an invalid move.
      if (!this.isValidMove(partition, receiver) && this.isBalanced()) break;
      if (this.reassign(partition, receiver)) hasMoved = true;
    }
    return hasMoved;
  }

  /** Gives the receiver this partition, or another of the same topic. Returns whether anything moved. */
  protected reassign(partition: number, receiver: number): boolean {
    if (this.isFixed[receiver]) {
      const culprit = printable(this.group.members[receiver].memberId);
      throw leaderError(
        this.group.leader,
        `would throw a NullPointerException on the old claim of ${culprit}. Restart that member.`,
      );
    }
    this.move(this.moves.partitionToMove(partition, receiver), receiver);
    return true;
  }

  /**
   * The member that should get the partition, or -1. If Java would throw on looking up a fixed member, returns that
   * member.
   */
  private receiverOf(partition: number): number {
    const { load } = this.ownership;
    const { isFixed } = this;
    const owner = this.recordedOwner[partition];
    if (isFixed[owner]) return owner;
    const fewer = load[owner] - 1;
    const previousOwner = this.previousOwners[partition];
    if (previousOwner >= 0 && (isFixed[previousOwner] || load[previousOwner] < fewer)) return previousOwner;
    const topic = this.group.space.topicOf(partition);
    if (this.candidates[topic] !== this.input.subscribers[topic]) {
      const first = this.input.subscribers[topic].find((member) => isFixed[member] || load[member] < fewer) ?? -1;
      if (first < 0 || isFixed[first]) return first;
    }
    const leastLoaded = this.leastLoaded.among(this.candidates[topic]);
    return load[leastLoaded] < fewer ? leastLoaded : -1;
  }

  /** False for the moves that Java makes only because of its faults. */
  private isValidMove(partition: number, receiver: number): boolean {
    const { space, members } = this.group;
    const { owner, load, alsoOwnedBy } = this.ownership;
    if (
      load[receiver] >= this.capacity[receiver] ||
      alsoOwnedBy.has(partition) ||
      owner[partition] !== this.recordedOwner[partition]
    )
      return false;
    // Java does not check that a previous owner still subscribes.
    return receiver !== this.previousOwners[partition] || members[receiver].topics.includes(space.topicOf(partition));
  }

  /** KIP-54: loads differ by one at most, or no member could take a partition from a member with more. */
  private isBalanced(): boolean {
    const { space, members, leader } = this.group;
    const { ownership } = this;
    const { load } = ownership;
    const active = this.setup.order.filter((member) => !this.isFixed[member]);
    const loads = active.map((member) => load[member]).sort((a, b) => a - b);
    if (loads[loads.length - 1] - loads[0] <= 1) return true;
    // If a partition has several owners, Java sees only the last.
    const holder = ownership.owner.slice();
    for (const partition of ownership.alsoOwnedBy.keys()) {
      holder[partition] = active.findLast((member) => ownership.holds(member, partition)) ?? holder[partition];
    }
    const couldTake = (member: number, topic: number): boolean =>
      space.countOf(topic) > 0 &&
      holder
        .subarray(space.firstOf(topic), space.firstOf(topic + 1))
        .some(
          (other, i) =>
            load[other] > load[member] + leader.balanceTolerance && !ownership.holds(member, space.firstOf(topic) + i),
        );
    return active.every(
      (member) =>
        load[member] === this.capacity[member] || !members[member].topics.some((topic) => couldTake(member, topic)),
    );
  }

  protected move(partition: number, to: number): void {
    const from = this.recordedOwner[partition];
    this.moves.record(partition, from, to);
    if (!this.input.presumedOwners.delete(partition)) this.ownership.revoke(partition);
    this.leastLoaded.update(from);
    this.ownership.grant(partition, to);
    this.leastLoaded.update(to);
    this.recordedOwner[partition] = to;
  }

  private findFixedMembers(): Uint8Array {
    const { owner, load, alsoOwnedBy } = this.ownership;
    const isFixed = Uint8Array.from(load, (count, member) => Number(count >= this.capacity[member]));
    if (!isFixed.includes(1)) return isFixed;
    for (let partition = 0; partition < owner.length; partition++) {
      if (owner[partition] >= 0 && this.hasSeveralSubscribers(partition)) isFixed[owner[partition]] = 0;
    }
    for (const [partition, others] of alsoOwnedBy) {
      if (this.hasSeveralSubscribers(partition)) for (const member of others) isFixed[member] = 0;
    }
    return isFixed;
  }

  private hasSeveralSubscribers(partition: number): boolean {
    return this.input.subscribers[this.group.space.topicOf(partition)].length > 1;
  }
}
