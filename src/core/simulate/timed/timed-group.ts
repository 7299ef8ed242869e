import { without } from '../holdings';
import type { MemberConfig } from '../member-config';
import type { SimulatedMember } from '../simulated-member';
import type { RestartOutcome } from '../static-restart';
import type { Timer } from './clock';
import { Consumer, type ConsumerTimings } from './consumer';
import type { Run } from './run';

/** The broker's settings that decide when it acts, in seconds. */
export interface BrokerTimings {
  /** How long an empty classic group waits for more members. */
  initialDelay: number;
  /** The least time between two KIP-848 targets. */
  assignmentInterval: number;
}

/** A group on the clock. This class keeps the members and their sessions, and a subclass adds one protocol. */
export abstract class TimedGroup {
  /** Called if a static member's restart goes wrong. */
  onRestartFault: (fault: NonNullable<RestartOutcome['fault']>) => void = () => {};
  /** All members, including those whose processes have ended but whose sessions have not. */
  protected readonly consumers = new Map<SimulatedMember, Consumer>();
  private readonly staticMembers = new Map<string, Consumer>();
  private readonly sessionTimers = new Map<Consumer, Timer>();

  constructor(
    protected readonly run: Run,
    protected readonly broker: BrokerTimings,
  ) {}

  /** Takes over the members with which the simulator has begun. Their heartbeats are in step, as after one rebalance. */
  begin(timings: ConsumerTimings): void {
    const lastHeartbeat = -this.run.random(timings.heartbeat);
    for (const member of this.run.simulator.coordinator.members())
      this.track(member, timings).readSinceLongAgo(lastHeartbeat);
  }

  consumerOf(memberId: string): Consumer {
    return this.consumers.get(this.run.simulator.member(memberId)) as Consumer;
  }

  /** A new process joins. If the group still has a member with its instance id, it takes that member's place. */
  join(config: MemberConfig, timings: ConsumerTimings): Consumer {
    const { run } = this;
    const former = config.groupInstanceId === null ? undefined : this.staticMembers.get(config.groupInstanceId);
    if (!former) return this.admit(run.simulator.add(config), timings);
    const { held } = former.member;
    this.forget(former);
    const consumer = this.track(run.simulator.replace(former.member, config), timings);
    run.recordCause('restarted', consumer.member);
    this.onReplaced(former, consumer, held);
    return consumer;
  }

  /** A member that was removed while its process was frozen joins again. */
  resume(member: SimulatedMember, timings: ConsumerTimings): void {
    this.run.simulator.addAgain(member);
    this.admit(member, timings);
  }

  /** The consumer's process ends. It leaves the group only if it is closed, and is not static. */
  end(consumer: Consumer, how: 'closed' | 'killed'): void {
    const { name, groupInstanceId } = consumer.member.config;
    const leaves = how === 'closed' && groupInstanceId === null;
    if (!leaves) this.run.record(how === 'closed' ? 'stopped' : 'killed', name);
    consumer.stop();
    this.onEnded(consumer, leaves);
  }

  /** The member stops reading the topics that it drops, and tells the coordinator. */
  subscribe(consumer: Consumer, topics: readonly string[]): void {
    const { held } = consumer.member;
    this.run.simulator.subscribe(consumer.member, topics);
    this.onReleased?.(without(held, consumer.member.held));
    consumer.read(consumer.member.held);
    this.announceChange(consumer);
  }

  /** The member tells the coordinator of a change to its topics, or to their partitions. */
  abstract announceChange(consumer: Consumer): void;

  protected abstract onJoined(consumer: Consumer): void;
  /** `held` is what the former member had. */
  protected abstract onReplaced(former: Consumer, consumer: Consumer, held: Int32Array): void;
  protected abstract onEnded(consumer: Consumer, leaves: boolean): void;
  protected abstract onRemoved(consumer: Consumer): void;
  /** A member has lost these partitions other than by taking a new assignment. */
  protected onReleased?(partitions: Int32Array): void;

  protected remove(consumer: Consumer, cause: 'left' | 'expired'): void {
    const { held } = consumer.member;
    this.forget(consumer);
    this.run.simulator.remove(consumer.member);
    this.run.recordCause(cause, consumer.member);
    this.onReleased?.(held);
    this.onRemoved(consumer);
  }

  /** Removes the member at that time, in place of any time that was set before. */
  protected removeAt(time: number, consumer: Consumer, cause: 'left' | 'expired'): void {
    const { clock } = this.run;
    clock.cancel(this.sessionTimers.get(consumer));
    this.sessionTimers.set(
      consumer,
      clock.at(time, () => this.remove(consumer, cause)),
    );
  }

  private admit(member: SimulatedMember, timings: ConsumerTimings): Consumer {
    const consumer = this.track(member, timings);
    this.run.recordCause('joined', member);
    this.onJoined(consumer);
    return consumer;
  }

  private track(member: SimulatedMember, timings: ConsumerTimings): Consumer {
    const consumer = new Consumer(member, timings, this.run);
    consumer.heartbeatAt = this.run.clock.now;
    this.consumers.set(member, consumer);
    if (member.config.groupInstanceId !== null) this.staticMembers.set(member.config.groupInstanceId, consumer);
    return consumer;
  }

  private forget(consumer: Consumer): void {
    const { member } = consumer;
    this.run.clock.cancel(this.sessionTimers.get(consumer));
    this.sessionTimers.delete(consumer);
    this.consumers.delete(member);
    if (member.config.groupInstanceId !== null) this.staticMembers.delete(member.config.groupInstanceId);
  }
}
