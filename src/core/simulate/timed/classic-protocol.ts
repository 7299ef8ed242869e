// The classic protocol on a clock. A rebalance has two barriers: the coordinator answers no JoinGroup until every member
// has sent one, and no SyncGroup until the leader has sent its plan. Requests themselves are taken to need no time.
import type { ClassicCoordinator } from '../../broker/classic-coordinator';
import { NO_PARTITIONS, without } from '../holdings';
import type { SimulatedMember } from '../simulated-member';
import { outcomeOfRestart } from '../static-restart';
import type { Step } from '../steps';
import type { Timer } from './clock';
import type { Consumer } from './consumer';
import type { GroupProtocol, Membership } from './membership';
import type { Run } from './run';
import type { BrokerTimings } from './timings';

export class ClassicProtocol implements GroupProtocol {
  private state: 'Empty' | 'PreparingRebalance' | 'CompletingRebalance' | 'Stable' = 'Stable';
  /** The members whose JoinGroup, and whose SyncGroup, has not been answered yet. */
  private readonly awaitingJoin = new Set<Consumer>();
  private readonly awaitingSync = new Set<Consumer>();
  /** Running members that have not taken the newest assignment. A member that has taken it hears of the next rebalance only by heartbeat. */
  readonly rebalancing = new Set<Consumer>();
  /** A broker takes one request of a connection at a time, so these members' LeaveGroup waits behind another request. */
  private readonly leaving = new Set<Consumer>();
  /** Members that come back with a generation that is too old. They are told that they have lost their partitions. */
  private outdated = new Set<Consumer>();
  /** The leader's newest plan. */
  private assignments: Map<SimulatedMember, Int32Array>;
  private generationStep: Step | undefined;
  private rebalanceStart = 0;
  /** Ends the initial delay, or else the wait for members that have not joined again. */
  private joinTimer: Timer | undefined;
  private joinPhase: 'initial-delay' | 'waiting' | 'overdue' = 'waiting';

  constructor(
    private readonly run: Run,
    private readonly membership: Membership,
    private readonly broker: BrokerTimings,
    private readonly coordinator: ClassicCoordinator<SimulatedMember>,
  ) {
    this.assignments = new Map([...membership.consumers.keys()].map((member) => [member, member.held]));
  }

  /** The group has just come from KIP-848, and rebalances at once. `outdated` had not reached its newest epoch. */
  takeOver(outdated: Set<Consumer>): void {
    this.outdated = outdated;
    if (this.membership.consumers.size === 0) this.state = 'Empty';
    else this.prepareRebalance();
  }

  /** The group is about to move to KIP-848. Any rebalance ends here, and each member is taken to hold its part of the last plan. */
  handOver(): void {
    this.run.clock.cancel(this.joinTimer);
    for (const member of this.membership.consumers.keys())
      this.run.simulator.give(member, this.assignments.get(member) ?? member.held);
    for (const consumer of [...this.awaitingJoin, ...this.awaitingSync])
      if (!consumer.isRunning) this.answerEndedProcess(consumer);
  }

  onChanged(consumer: Consumer): void {
    this.sendJoin(consumer);
  }

  onJoined(consumer: Consumer): void {
    // It has sent no heartbeat yet, so its first is due as soon as it has joined.
    consumer.heartbeatAt = this.run.clock.now - consumer.timings.heartbeat;
    this.sendJoin(consumer);
  }

  onReplaced(former: Consumer, consumer: Consumer, held: Int32Array): void {
    const { simulator, clock } = this.run;
    this.dropRequestsOf(former);
    if (this.state !== 'Stable') return this.onJoined(consumer);
    const { rebalances, reads, fault } = outcomeOfRestart(simulator, former.member, consumer.member, held);
    if (rebalances) return this.onJoined(consumer);
    simulator.give(consumer.member, held);
    consumer.read(reads);
    this.run.endStep(clock.now);
    if (fault) this.membership.onRestartFault(fault);
    // A member that keeps joining sends no heartbeat, so it is removed, and then joins as a new member.
    if (fault?.code === 'rejoin-loop') {
      consumer.waitUntil(clock.now + consumer.timings.sessionTimeout, () => {
        this.membership.remove(consumer, 'expired');
        this.membership.admitAgain(consumer.member, consumer.timings);
      });
    }
    this.checkSettled();
  }

  onEnded(consumer: Consumer, leaves: boolean): void {
    this.rebalancing.delete(consumer);
    if (this.awaitingJoin.has(consumer) || this.awaitingSync.has(consumer)) {
      // A session does not end while the coordinator owes the member an answer.
      if (leaves) this.leaving.add(consumer);
    } else if (leaves) {
      this.membership.remove(consumer, 'left');
    } else {
      this.assignToEndedProcess(consumer);
      this.membership.removeAt(consumer.sessionEnd(), consumer, 'expired');
      this.completeJoinIfReady();
      this.checkSettled();
    }
  }

  onRemoved(consumer: Consumer): void {
    this.dropRequestsOf(consumer);
    this.prepareRebalance();
    this.completeJoinIfReady();
  }

  // The member's side.

  private rejoinAfterHeartbeat(consumer: Consumer): void {
    this.rebalancing.add(consumer);
    consumer.waitUntil(consumer.nextHeartbeat(), () => {
      consumer.heartbeatAt = this.run.clock.now;
      this.rejoin(consumer);
    });
  }

  private rejoin(consumer: Consumer): void {
    consumer.takeStep(!consumer.member.isCooperative, () => this.sendJoin(consumer));
  }

  private sendJoin(consumer: Consumer): void {
    consumer.stopWaiting();
    if (this.outdated.delete(consumer) || !consumer.member.isCooperative) {
      consumer.read(NO_PARTITIONS);
      this.run.simulator.revokeAll(consumer.member);
    }
    this.rebalancing.add(consumer);
    this.awaitingJoin.add(consumer);
    this.prepareRebalance();
    this.completeJoinIfReady();
  }

  private sendSync(consumer: Consumer): void {
    consumer.restartHeartbeat();
    if (this.state === 'PreparingRebalance') return this.sendJoin(consumer);
    if (this.state === 'Stable') return this.answerSync(consumer);
    this.awaitingSync.add(consumer);
    if (consumer.member === this.coordinator.leader) this.storePlan();
  }

  /** KIP-429: a cooperative member that has to revoke a partition joins again at once, so that it can be handed over. */
  private takeAssignment(consumer: Consumer, held: Int32Array): void {
    const { simulator, clock } = this.run;
    const { member, clientTiming } = consumer;
    const mustRejoin = member.isCooperative && without(member.held, held).length > 0;
    simulator.give(member, held, this.generationStep);
    consumer.read(held, this.generationStep);
    if (member.isCooperative && clientTiming.firstCooperativeHeartbeat !== undefined)
      consumer.heartbeatAt = clock.now + Math.min(clientTiming.firstCooperativeHeartbeat, consumer.timings.heartbeat);
    if (mustRejoin) return this.sendJoin(consumer);
    if (this.state === 'PreparingRebalance') return this.rejoinAfterHeartbeat(consumer);
    this.rebalancing.delete(consumer);
    this.checkSettled();
  }

  // The coordinator's side.

  private prepareRebalance(): void {
    if (this.state === 'PreparingRebalance') return;
    const { clock } = this.run;
    const wasEmpty = this.state === 'Empty';
    if (this.state === 'CompletingRebalance' && this.generationStep?.period) {
      this.generationStep.title += '; cut short before the leader assigns';
      this.generationStep.period.to = clock.now;
    }
    this.state = 'PreparingRebalance';
    this.rebalanceStart = clock.now;
    this.joinPhase = wasEmpty ? 'initial-delay' : 'waiting';
    let timeout = 0;
    for (const consumer of this.membership.consumers.values()) {
      timeout = Math.max(timeout, consumer.timings.rebalanceTimeout);
      if (consumer.isRunning && !this.rebalancing.has(consumer)) this.rejoinAfterHeartbeat(consumer);
    }
    for (const consumer of this.awaitingSync) {
      if (consumer.isRunning) this.rejoin(consumer);
      else this.answerEndedProcess(consumer);
    }
    this.awaitingSync.clear();
    if (wasEmpty) this.delayFirstRebalance(clock.now + timeout);
    else this.joinTimer = clock.after(timeout, () => this.onRebalanceTimeout());
  }

  /** KIP-134: the delay starts again if any member joined during it, but it never lasts past the rebalance timeout. */
  private delayFirstRebalance(deadline: number): void {
    const { clock } = this.run;
    const joinedBefore = this.awaitingJoin.size;
    this.joinTimer = clock.at(Math.min(clock.now + this.broker.initialDelay, deadline), () => {
      if (this.awaitingJoin.size > joinedBefore && clock.now < deadline) return this.delayFirstRebalance(deadline);
      this.joinPhase = 'waiting';
      this.completeJoinIfReady();
    });
  }

  /** At the rebalance timeout, dynamic members that have not joined are removed. Static ones stay, and get partitions. */
  private onRebalanceTimeout(): void {
    this.joinPhase = 'overdue';
    for (const consumer of this.membership.consumers.values()) {
      const isMissing = !consumer.isRunning && !this.awaitingJoin.has(consumer);
      if (isMissing && consumer.member.config.groupInstanceId === null)
        this.membership.removeAt(this.run.clock.now, consumer, 'expired');
    }
    this.completeJoinIfReady();
  }

  private completeJoinIfReady(): void {
    if (this.state !== 'PreparingRebalance' || this.joinPhase === 'initial-delay') return;
    const {
      awaitingJoin,
      membership: { consumers },
    } = this;
    const isExcused = (consumer: Consumer): boolean =>
      awaitingJoin.has(consumer) || (!consumer.isRunning && consumer.member.config.groupInstanceId !== null);
    const isReady =
      awaitingJoin.size === consumers.size ||
      (this.joinPhase === 'overdue' && awaitingJoin.size > 0 && [...consumers.values()].every(isExcused));
    if (isReady) this.completeJoin();
  }

  private completeJoin(): void {
    const {
      run,
      awaitingJoin,
      membership: { consumers },
    } = this;
    run.clock.cancel(this.joinTimer);
    if (consumers.size === 0) {
      this.state = 'Empty';
      run.simulator.emptyGeneration();
      run.endStep(this.rebalanceStart);
      return run.onSettled();
    }
    this.state = 'CompletingRebalance';
    this.coordinator.electLeaderAmong((member) => awaitingJoin.has(consumers.get(member) as Consumer));
    // A member that misses its SyncGroup keeps an older claim in its user data, which only `sticky` reads.
    run.simulator.nextGeneration(run.simulator.assignor === 'sticky');
    this.generationStep = run.endStep(this.rebalanceStart);
    awaitingJoin.clear();
    // A LeaveGroup that was held up reaches the coordinator before any member can send SyncGroup.
    for (const consumer of consumers.values()) if (!consumer.isRunning) this.answerEndedProcess(consumer);
    for (const consumer of this.rebalancing) consumer.takeStep(false, () => this.sendSync(consumer));
  }

  private storePlan(): void {
    const { members, partitions } = this.run.simulator.plan();
    this.assignments = new Map(members.map((member, i) => [member, partitions[i]]));
    this.state = 'Stable';
    if (this.generationStep?.period) this.generationStep.period.to = this.run.clock.now;
    for (const consumer of this.membership.consumers.values())
      if (!consumer.isRunning) this.assignToEndedProcess(consumer);
    for (const consumer of this.awaitingSync) {
      if (consumer.isRunning) this.answerSync(consumer);
      else this.answerEndedProcess(consumer);
    }
    this.awaitingSync.clear();
  }

  private answerSync(consumer: Consumer): void {
    const held = this.assignments.get(consumer.member) ?? NO_PARTITIONS;
    consumer.takeStep(true, () => this.takeAssignment(consumer, held));
  }

  /** A member whose process has ended still has the partitions that the plan gives it, so nobody reads them. */
  private assignToEndedProcess({ member }: Consumer): void {
    const held = this.assignments.get(member);
    if (held && this.state === 'Stable') this.run.simulator.give(member, held, this.generationStep);
  }

  /** Every answer starts the member's session again, as the coordinator cannot tell that the process has ended. */
  private answerEndedProcess(consumer: Consumer): void {
    const { sessionTimeout, rebalanceTimeout } = consumer.timings;
    if (this.leaving.has(consumer)) this.membership.removeAt(this.run.clock.now, consumer, 'left');
    else this.membership.removeAt(this.run.clock.now + Math.min(sessionTimeout, rebalanceTimeout), consumer, 'expired');
  }

  private dropRequestsOf(consumer: Consumer): void {
    consumer.stopWaiting();
    for (const members of [this.awaitingJoin, this.awaitingSync, this.rebalancing, this.leaving])
      members.delete(consumer);
  }

  private checkSettled(): void {
    if (this.state === 'Stable' && this.rebalancing.size === 0) this.run.onSettled();
  }
}
