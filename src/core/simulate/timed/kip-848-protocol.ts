// The KIP-848 protocol on a clock. There is no barrier. The coordinator computes a target, and moves each member towards
// it in the answers to that member's heartbeats. A partition is given to its next owner only once it has been revoked.
// A classic member of such a group is moved in the same way, but in the answers to its JoinGroup requests.
import { isSameSet, NO_PARTITIONS, without } from '../holdings';
import type { SimulatedMember } from '../simulated-member';
import { outcomeOfRestart } from '../static-restart';
import type { Step } from '../steps';
import type { Consumer } from './consumer';
import type { GroupProtocol, Membership } from './membership';
import type { Run } from './run';
import type { BrokerTimings } from './timings';

export class Kip848Protocol implements GroupProtocol {
  private targets = new Map<SimulatedMember, Int32Array>();
  /** When the group first changed since the newest target. Null if that target is up to date. */
  private changedAt: number | null = null;
  private targetComputedAt = -Infinity;
  private targetStep: Step | undefined;
  /** For each partition, how many members hold it. */
  private readonly holders: Uint16Array;
  /** Running members that have not reached their targets, or have not heard of the newest one. */
  private readonly reconciling = new Set<Consumer>();
  /** The members that are at the newest target's epoch. */
  private readonly upToDate: Set<Consumer>;
  /** Members whose processes have ended. The group has not settled until they return or are removed. */
  private readonly ended = new Set<Consumer>();

  constructor(
    private readonly run: Run,
    private readonly membership: Membership,
    private readonly broker: BrokerTimings,
  ) {
    this.holders = new Uint16Array(run.simulator.start.space.total);
    this.upToDate = new Set(membership.consumers.values());
    for (const [member, consumer] of membership.consumers) {
      this.targets.set(member, member.held);
      this.countHolders(member.held, 1);
      if (!consumer.isRunning) this.ended.add(consumer);
    }
  }

  /** The group has just come from the classic protocol. The members that were in a rebalance are told to join again. */
  takeOver(rebalancing: ReadonlySet<Consumer>): void {
    for (const consumer of rebalancing) {
      // A member that waits for nothing of its own has a request at the coordinator, which now fails.
      if (consumer.isWaiting) consumer.stopWaiting();
      else consumer.takeStep(false, () => this.sendJoin(consumer));
      this.awaitHeartbeat(consumer);
    }
  }

  /** The members that have not reached the group's epoch. */
  membersBehind(): Set<Consumer> {
    const all = [...this.membership.consumers.values()];
    return new Set(all.filter((consumer) => this.changedAt !== null || !this.upToDate.has(consumer)));
  }

  onJoined(consumer: Consumer): void {
    this.bumpEpoch();
    this.sendFirstRequest(consumer);
  }

  onChanged(consumer: Consumer, released: Int32Array): void {
    this.countHolders(released, -1);
    this.onJoined(consumer);
  }

  /** The new process takes over the target and the partitions. It needs a new target only if it asks for something else. */
  onReplaced(former: Consumer, consumer: Consumer, held: Int32Array): void {
    const { simulator, clock } = this.run;
    const { member } = consumer;
    this.ended.delete(former);
    this.targets.set(member, this.targets.get(former.member) ?? NO_PARTITIONS);
    simulator.give(member, held);
    if (outcomeOfRestart(simulator, former.member, member, held).rebalances) this.bumpEpoch();
    else if (this.changedAt === null) this.targetStep = this.run.endStep(clock.now);
    this.sendFirstRequest(consumer);
  }

  onEnded(consumer: Consumer, leaves: boolean): void {
    const { groupInstanceId, usesKip848 } = consumer.member.config;
    this.reconciling.delete(consumer);
    this.ended.add(consumer);
    if (leaves) return this.membership.remove(consumer, 'left');
    // A static member's last heartbeat says that it will be back, and it is sent as the member closes.
    if (groupInstanceId !== null && usesKip848) consumer.heartbeatAt = this.run.clock.now;
    this.membership.removeAt(consumer.sessionEnd(), consumer, 'expired');
  }

  onRemoved(consumer: Consumer, held: Int32Array): void {
    this.ended.delete(consumer);
    this.countHolders(held, -1);
    this.bumpEpoch();
    if (this.membership.consumers.size > 0) return;
    this.run.endStep(this.changedAt ?? 0);
    this.changedAt = null;
    this.run.onSettled();
  }

  // The member's side.

  private sendFirstRequest(consumer: Consumer): void {
    this.reconciling.add(consumer);
    if (consumer.member.config.usesKip848) this.sendHeartbeat(consumer);
    else this.sendJoin(consumer);
  }

  private awaitHeartbeat(consumer: Consumer): void {
    if (!consumer.isRunning) return;
    this.reconciling.add(consumer);
    if (consumer.isWaiting) return;
    consumer.waitUntil(consumer.nextHeartbeat(), () =>
      consumer.member.config.usesKip848 ? this.sendHeartbeat(consumer) : this.sendClassicHeartbeat(consumer),
    );
  }

  /** If the answer changes the member's partitions, it runs its callbacks, and then says so in another heartbeat at once. */
  private sendHeartbeat(consumer: Consumer): void {
    consumer.heartbeatAt = this.run.clock.now;
    const assigned = this.reconcile(consumer);
    if (isSameSet(assigned, consumer.reading)) return this.awaitMoreIfNeeded(consumer);
    consumer.takeKip848Step(() => {
      consumer.read(assigned, this.targetStep);
      this.sendHeartbeat(consumer);
    });
  }

  /** The answer is REBALANCE_IN_PROGRESS if there is a newer epoch, or if all that the member waits for has been revoked. */
  private sendClassicHeartbeat(consumer: Consumer): void {
    const { member } = consumer;
    consumer.heartbeatAt = this.run.clock.now;
    const isUpToDate = this.changedAt === null && this.upToDate.has(consumer);
    if (isUpToDate && this.heldByOthers(member).length > 0) return this.awaitHeartbeat(consumer);
    consumer.takeStep(!member.isCooperative, () => this.sendJoin(consumer));
  }

  /** JoinGroup and SyncGroup are both answered at once. An eager member still gives up everything first. */
  private sendJoin(consumer: Consumer): void {
    if (!consumer.member.isCooperative)
      consumer.read(NO_PARTITIONS, this.changedAt === null ? this.targetStep : undefined);
    const assigned = this.reconcile(consumer);
    consumer.takeStep(true, () => {
      consumer.restartHeartbeat();
      const revoked = consumer.read(assigned, this.targetStep);
      if (revoked.length > 0) this.sendJoin(consumer);
      else this.awaitMoreIfNeeded(consumer);
    });
  }

  private awaitMoreIfNeeded(consumer: Consumer): void {
    const { member } = consumer;
    const isAtTarget =
      this.changedAt === null && this.upToDate.has(consumer) && isSameSet(member.held, this.targetOf(member));
    if (!isAtTarget) return this.awaitHeartbeat(consumer);
    consumer.stopWaiting();
    this.reconciling.delete(consumer);
    if (this.reconciling.size === 0 && this.ended.size === 0) this.run.onSettled();
  }

  // The coordinator's side.

  /** Any member's next request makes the coordinator compute the new target. */
  private bumpEpoch(): void {
    this.run.simulator.generation++;
    if (this.changedAt !== null) return;
    this.changedAt = this.run.clock.now;
    for (const consumer of this.membership.consumers.values()) this.awaitHeartbeat(consumer);
  }

  /** Gives what the member is to read next. It gets nothing new until it has stopped reading all that it must give up. */
  private reconcile(consumer: Consumer): Int32Array {
    const { member, reading } = consumer;
    if (this.run.clock.now >= this.targetComputedAt + this.broker.assignmentInterval) this.updateTarget();
    const target = this.targetOf(member);
    if (without(reading, target).length > 0) return without(member.held, without(member.held, target));

    this.upToDate.add(consumer);
    const assigned = without(target, this.heldByOthers(member));
    if (isSameSet(assigned, member.held)) return member.held;
    this.countHolders(member.held, -1);
    this.countHolders(assigned, 1);
    this.run.simulator.give(member, assigned, this.targetStep);
    return assigned;
  }

  private updateTarget(): void {
    if (this.changedAt === null) return;
    const { simulator, clock } = this.run;
    // Each change has raised the epoch already, and the target gets the newest epoch.
    simulator.generation--;
    simulator.nextGeneration(false);
    const { members, partitions } = simulator.plan();
    this.targets = new Map(members.map((member, i) => [member, partitions[i]]));
    this.targetStep = this.run.endStep(this.changedAt);
    this.targetComputedAt = clock.now;
    this.changedAt = null;
    this.upToDate.clear();
    for (const consumer of this.membership.consumers.values()) this.awaitHeartbeat(consumer);
  }

  private targetOf(member: SimulatedMember): Int32Array {
    return this.targets.get(member) ?? NO_PARTITIONS;
  }

  /** The partitions of the member's target that other members have not given up yet. */
  private heldByOthers(member: SimulatedMember): Int32Array {
    return without(this.targetOf(member), member.held).filter((partition) => this.holders[partition] > 0);
  }

  private countHolders(partitions: Int32Array, change: number): void {
    for (let i = 0; i < partitions.length; i++) this.holders[partitions[i]] += change;
  }
}
