import type { ClientTiming } from '../../clients/client-model';
import { NO_PARTITIONS, without } from '../holdings';
import type { SimulatedMember } from '../simulated-member';
import type { Step } from '../steps';
import type { Timer } from './clock';
import type { Run } from './run';

/** The settings that decide when one consumer acts, in seconds. */
export interface ConsumerTimings {
  heartbeat: number;
  sessionTimeout: number;
  rebalanceTimeout: number;
  /** The mean time between two polls while the consumer has partitions. */
  batch: number;
}

/** Two times that are closer than this many seconds differ only by rounding. */
const ROUNDING = 1e-6;

/** After this many batches, the time of the next poll no longer depends on when the polling began. */
const BATCHES_TO_DRAW = 8;

/**
 * A member's process on the clock: when it sends heartbeats, when it polls, and what it reads. Most heartbeats and polls
 * change nothing, so they are not timers. Their times are worked out when something waits for one.
 */
export class Consumer {
  /** What the application reads. The member may hold more, as when its process has ended and its session has not. */
  reading: Int32Array = NO_PARTITIONS;
  isRunning = true;
  /** A heartbeat is sent at this time, and at every interval before and after it. */
  heartbeatAt: number;
  readonly clientTiming: ClientTiming;
  private pollAt = -Infinity;
  /** A consumer waits for one thing at a time. */
  private waiting: Timer | undefined;

  constructor(
    readonly member: SimulatedMember,
    readonly timings: ConsumerTimings,
    private readonly run: Run,
  ) {
    this.clientTiming = member.config.client.timing;
    this.heartbeatAt = run.clock.now;
  }

  get isWaiting(): boolean {
    return !!this.waiting?.action;
  }

  /** The time of the first heartbeat after now. */
  nextHeartbeat(): number {
    const { heartbeat } = this.timings;
    const { now } = this.run.clock;
    if (this.heartbeatAt > now) return this.heartbeatAt;
    return this.heartbeatAt + heartbeat * (Math.floor((now + ROUNDING - this.heartbeatAt) / heartbeat) + 1);
  }

  /** When the coordinator would remove the member, if it sent no more heartbeats. */
  sessionEnd(): number {
    return this.nextHeartbeat() - this.timings.heartbeat + this.timings.sessionTimeout;
  }

  /** When the batch in hand ends. A consumer with no partitions has no batch, and polls all the time. */
  nextPoll(): number {
    const { clock, random } = this.run;
    const { batch } = this.timings;
    if (batch === 0 || this.reading.length === 0) return clock.now;
    this.pollAt = Math.max(this.pollAt, clock.now - BATCHES_TO_DRAW * batch);
    while (this.pollAt < clock.now) this.pollAt += random(2 * batch);
    return this.pollAt;
  }

  /** Does the action at that time, in place of whatever the consumer was waiting for. */
  waitUntil(time: number, action: () => void): void {
    this.stopWaiting();
    this.waiting = this.run.clock.at(time, action);
  }

  /** Takes a step of a rebalance. One that gives up or takes partitions has a callback, and some clients poll only for those. */
  takeStep(hasCallback: boolean, step: () => void): void {
    const { stepsThatPoll } = this.clientTiming;
    const needsPoll = stepsThatPoll === 'all' || (stepsThatPoll === 'callbacks' && hasCallback);
    this.waitUntil(needsPoll ? this.nextPoll() : this.run.clock.now, step);
  }

  /** Under KIP-848, one poll lets Java's background thread act on a new assignment, and the next runs the callbacks. */
  takeKip848Step(step: () => void): void {
    if (this.clientTiming.stepsThatPoll !== 'all') return this.takeStep(true, step);
    this.takeStep(true, () => {
      this.pollAt = this.run.clock.now + this.run.random(2 * this.timings.batch);
      this.takeStep(true, step);
    });
  }

  /** Call this when a JoinGroup is answered. A timer that does not start again sends any heartbeat that came due meanwhile. */
  restartHeartbeat(): void {
    const { now } = this.run.clock;
    if (this.clientTiming.restartsHeartbeat || now - this.heartbeatAt >= this.timings.heartbeat - ROUNDING)
      this.heartbeatAt = now;
  }

  stopWaiting(): void {
    this.run.clock.cancel(this.waiting);
  }

  /** From now on, the consumer reads these partitions. Gives those that it has stopped reading. */
  read(partitions: Int32Array, step?: Step): Int32Array {
    const { clock, pauses, simulator } = this.run;
    const stopped = without(this.reading, partitions);
    pauses.startReading(without(partitions, this.reading), clock.now);
    pauses.stopReading(stopped, clock.now);
    simulator.countPause(stopped, step);
    // The first batch begins with the poll that brings the first partitions.
    if (this.reading.length === 0) this.pollAt = clock.now;
    this.reading = partitions;
    return stopped;
  }

  /** Sets up a consumer that has been reading since long before the run. */
  readSinceLongAgo(heartbeatAt: number): void {
    this.read(this.member.held);
    this.pollAt = -Infinity;
    this.heartbeatAt = heartbeatAt;
  }

  stop(): void {
    this.stopWaiting();
    this.read(NO_PARTITIONS);
    this.isRunning = false;
  }
}
