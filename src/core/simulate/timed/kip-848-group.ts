// The KIP-848 protocol on a clock. There is no barrier. The coordinator computes a target, and moves each member towards
// it in the answers to that member's heartbeats. A partition is given to its next owner only once it has been revoked.
import { NO_PARTITIONS, without } from '../holdings';
import type { SimulatedMember } from '../simulated-member';
import type { Step } from '../steps';
import type { Consumer } from './consumer';
import { TimedGroup } from './timed-group';

export class Kip848Group extends TimedGroup {
  private targets = new Map<SimulatedMember, Int32Array>();
  /** When the group first changed since the newest target. Null if that target is up to date. */
  private changedAt: number | null = null;
  private targetComputedAt = -Infinity;
  private targetStep: Step | undefined;
  /** For each partition, how many members hold it. */
  private readonly holders = new Uint16Array(this.run.simulator.start.space.total);
  /** Running members that are not at their targets. */
  private readonly reconciling = new Set<Consumer>();
  /** Members whose processes have ended. The group has not settled until they return or are removed. */
  private readonly ended = new Set<Consumer>();

  override begin(...args: Parameters<TimedGroup['begin']>): void {
    super.begin(...args);
    for (const member of this.consumers.keys()) {
      this.targets.set(member, member.held);
      this.countHolders(member.held, 1);
    }
  }

  announceChange(consumer: Consumer): void {
    this.run.recordCause('rejoined', consumer.member);
    this.onJoined(consumer);
  }

  protected onJoined(consumer: Consumer): void {
    this.bumpEpoch();
    this.heartbeat(consumer);
  }

  /** The new process takes over the target and the partitions. Only a change of topics needs a new target. */
  protected onReplaced(former: Consumer, consumer: Consumer, held: Int32Array): void {
    const { member } = consumer;
    this.ended.delete(former);
    this.targets.set(member, this.targets.get(former.member) ?? NO_PARTITIONS);
    this.run.simulator.give(member, held);
    if (member.topics.join() !== former.member.topics.join()) this.bumpEpoch();
    else if (this.changedAt === null) this.targetStep = this.run.endStep(this.run.clock.now);
    this.heartbeat(consumer);
  }

  protected onEnded(consumer: Consumer, leaves: boolean): void {
    this.reconciling.delete(consumer);
    this.ended.add(consumer);
    if (leaves) this.remove(consumer, 'left');
    else this.removeAt(consumer.sessionEnd(), consumer, 'expired');
  }

  protected override onReleased(partitions: Int32Array): void {
    this.countHolders(partitions, -1);
  }

  protected onRemoved(consumer: Consumer): void {
    this.ended.delete(consumer);
    this.bumpEpoch();
    if (this.consumers.size > 0) return;
    this.run.endStep(this.changedAt ?? 0);
    this.changedAt = null;
    this.run.onSettled();
  }

  /** Any member's next heartbeat makes the coordinator compute the new target. */
  private bumpEpoch(): void {
    this.run.simulator.generation++;
    if (this.changedAt !== null) return;
    this.changedAt = this.run.clock.now;
    for (const consumer of this.consumers.values()) this.awaitHeartbeat(consumer);
  }

  private awaitHeartbeat(consumer: Consumer): void {
    if (!consumer.isRunning) return;
    this.reconciling.add(consumer);
    if (!consumer.isWaiting) consumer.waitUntil(consumer.nextHeartbeat(), () => this.heartbeat(consumer));
  }

  private heartbeat(consumer: Consumer): void {
    const { member } = consumer;
    const { clock } = this.run;
    consumer.heartbeatAt = clock.now;
    this.reconciling.add(consumer);
    if (clock.now >= this.targetComputedAt + this.broker.assignmentInterval) this.updateTarget();

    const target = this.targets.get(member) ?? NO_PARTITIONS;
    const toRevoke = without(member.held, target);
    if (toRevoke.length > 0) return this.applyAtPoll(consumer, without(member.held, toRevoke));
    const stillHeldByOthers = without(target, member.held).filter((partition) => this.holders[partition] > 0);
    const assignable = without(target, stillHeldByOthers);
    if (assignable.length > member.held.length) this.hold(member, assignable);
    if (assignable.length > consumer.reading.length) return this.applyAtPoll(consumer, assignable);

    if (stillHeldByOthers.length > 0 || this.changedAt !== null) return this.awaitHeartbeat(consumer);
    consumer.stopWaiting();
    this.reconciling.delete(consumer);
    if (this.reconciling.size === 0 && this.ended.size === 0) this.run.onSettled();
  }

  /** The member runs its callbacks at its next poll, and then sends a heartbeat at once to say that it has. */
  private applyAtPoll(consumer: Consumer, partitions: Int32Array): void {
    const needsPoll = consumer.clientTiming.stepsThatPoll !== 'none';
    consumer.waitUntil(needsPoll ? consumer.nextPoll() : this.run.clock.now, () => {
      consumer.read(partitions, this.targetStep);
      this.hold(consumer.member, partitions);
      this.heartbeat(consumer);
    });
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
    for (const consumer of this.consumers.values()) this.awaitHeartbeat(consumer);
  }

  private hold(member: SimulatedMember, partitions: Int32Array): void {
    this.countHolders(member.held, -1);
    this.countHolders(partitions, 1);
    this.run.simulator.give(member, partitions, this.targetStep);
  }

  private countHolders(partitions: Int32Array, change: number): void {
    for (let i = 0; i < partitions.length; i++) this.holders[partitions[i]] += change;
  }
}
