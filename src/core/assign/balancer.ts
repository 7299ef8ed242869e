import { LeaderError } from '../errors';
import { printable } from '../words';
import type { DenseGroup } from './dense-group';
import type { Leader } from './leaders';
import { Lightest } from './lightest';
import { Moves } from './moves';
import { balanceScore, type Ownership } from './ownership';

/** Steps 3 to 5 of KIP-54: moves partitions from fuller members to emptier ones, one at a time, in Java's order. */
export class Balancer {
  private readonly before: { owner: Int32Array; load: Int32Array };
  /** By member: how many partitions it could have. */
  private readonly capacity: number[];
  /** By member: 1 if it has all that it could have, and shares none of it. Java sets such members aside. */
  private readonly isFixed: Uint8Array;
  /** By topic: the subscribers that are not fixed. */
  private readonly takers: number[][];
  private readonly lightest: Lightest;
  private readonly moves: Moves;

  constructor(
    private readonly group: DenseGroup,
    private readonly ownership: Ownership,
    private readonly subscribers: number[][],
    private readonly runnersUp: Int32Array,
    private readonly leader: Leader,
  ) {
    const { space, members } = group;
    const { owner, load } = ownership;
    this.before = { owner: owner.slice(), load: load.slice() };
    this.capacity = members.map(({ topics }) => topics.reduce((sum, topic) => sum + space.countOf(topic), 0));
    this.isFixed = Uint8Array.from(members, (_, member) => Number(load[member] >= this.capacity[member]));
    owner.forEach((member, partition) => {
      if (member >= 0 && this.isShared(partition)) this.isFixed[member] = 0;
    });
    for (const [partition, others] of ownership.alsoOwnedBy) {
      if (this.isShared(partition)) for (const member of others) this.isFixed[member] = 0;
    }
    const hasFixed = this.isFixed.includes(1);
    this.takers = subscribers.map((list) =>
      hasFixed && list.some((member) => this.isFixed[member]) ? list.filter((member) => !this.isFixed[member]) : list,
    );
    this.lightest = new Lightest(load);
    this.moves = new Moves(space, this.before.owner, members.length);
  }

  /** Goes through the partitions again and again, until none moves. Says whether any did. */
  even(partitions: Int32Array): boolean {
    const { owner } = this.ownership;
    let earlier: Int32Array | undefined;
    let passes = 0;
    while (this.pass(partitions)) {
      // A pass depends only on the owners, so owners that come round again always will.
      if (earlier?.every((member, partition) => member === owner[partition])) {
        throw new LeaderError(
          `A ${this.leader.label} leader would never finish: it would move the same partitions round in a circle. ` +
            'Restart the members, so that they forget their claims.',
        );
      }
      passes++;
      if ((passes & (passes - 1)) === 0) earlier = owner.slice();
    }
    return passes > 0;
  }

  undoUnlessBetter(): void {
    const { owner, load } = this.ownership;
    // Java adds the score up in 32 bits.
    const score = (loads: Int32Array): number => balanceScore(loads.filter((_, member) => !this.isFixed[member])) | 0;
    if (score(load) < score(this.before.load)) return;
    owner.set(this.before.owner);
    load.set(this.before.load);
  }

  private pass(partitions: Int32Array): boolean {
    let hasMoved = false;
    for (const partition of partitions) {
      const taker = this.isShared(partition) ? this.takerOf(partition) : -1;
      if (taker < 0) continue;
      // Java tests the whole plan before every partition, which is what makes it slow. A proper move is itself proof
      // that the plan is not balanced, so the test is needed only before an improper one.
      if (!this.isProper(partition, taker) && this.isBalanced()) break;
      if (this.isFixed[taker]) throw this.crashOn(taker);
      this.move(this.moves.choose(partition, taker), taker);
      hasMoved = true;
    }
    return hasMoved;
  }

  /** Who should have the partition instead, or -1. A fixed member that Java would stumble on counts too. */
  private takerOf(partition: number): number {
    const { owner, load } = this.ownership;
    const topic = this.group.space.topicOf(partition);
    const fewer = load[owner[partition]] - 1;
    const runnerUp = this.runnersUp[partition];
    if (runnerUp >= 0 && (this.isFixed[runnerUp] || load[runnerUp] < fewer)) return runnerUp;
    if (this.takers[topic] !== this.subscribers[topic]) {
      const first = this.subscribers[topic].find((member) => this.isFixed[member] || load[member] < fewer) ?? -1;
      if (first < 0 || this.isFixed[first]) return first;
    }
    const lightest = this.lightest.among(this.takers[topic]);
    return load[lightest] < fewer ? lightest : -1;
  }

  private isProper(partition: number, taker: number): boolean {
    const { space, members } = this.group;
    const { load, alsoOwnedBy } = this.ownership;
    if (load[taker] >= this.capacity[taker] || alsoOwnedBy.has(partition)) return false;
    // Java does not check that a runner-up still subscribes.
    return taker !== this.runnersUp[partition] || members[taker].topics.includes(space.topicOf(partition));
  }

  /** KIP-54: loads differ by one at most, or no member could take a partition from one with two more. */
  private isBalanced(): boolean {
    const { space, members, order } = this.group;
    const { ownership } = this;
    const { load } = ownership;
    const active = order.filter((member) => !this.isFixed[member]);
    const loads = active.map((member) => load[member]).sort((a, b) => a - b);
    if (loads[loads.length - 1] - loads[0] <= 1) return true;
    // Of several owners, Java sees the last.
    const holder = ownership.owner.slice();
    for (const partition of ownership.alsoOwnedBy.keys()) {
      holder[partition] = active.findLast((member) => ownership.holds(member, partition)) ?? holder[partition];
    }
    const couldTake = (member: number, topic: number): boolean =>
      holder
        .subarray(space.firstOf(topic), space.firstOf(topic) + space.countOf(topic))
        .some((other, i) => load[other] > load[member] + 1 && !ownership.holds(member, space.firstOf(topic) + i));
    return active.every(
      (member) =>
        load[member] === this.capacity[member] || !members[member].topics.some((topic) => couldTake(member, topic)),
    );
  }

  private move(partition: number, to: number): void {
    const from = this.ownership.owner[partition];
    this.moves.record(partition, from, to);
    this.ownership.revoke(partition);
    this.lightest.update(from);
    this.ownership.grant(partition, to);
    this.lightest.update(to);
  }

  private isShared(partition: number): boolean {
    return this.subscribers[this.group.space.topicOf(partition)].length > 1;
  }

  private crashOn(member: number): LeaderError {
    return new LeaderError(
      `A ${this.leader.label} leader would throw a NullPointerException on the old claim of ` +
        `${printable(this.group.members[member].memberId)}. Restart that member, so that it forgets the claim.`,
    );
  }
}
