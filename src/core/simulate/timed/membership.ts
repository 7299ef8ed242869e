import type { SimulatedMember } from '../simulated-member';
import type { RestartOutcome } from '../static-restart';
import type { Timer } from './clock';
import { Consumer, type ConsumerTimings } from './consumer';
import type { Run } from './run';

/** What the classic protocol and KIP-848 each do when the members change. */
export interface GroupProtocol {
  onJoined(consumer: Consumer): void;
  /** A static member has restarted. `held` is what its former self had. */
  onReplaced(former: Consumer, consumer: Consumer, held: Int32Array): void;
  /** The member tells the coordinator of a change to its topics, or to their partitions. It has given up `released`. */
  onChanged(consumer: Consumer, released: Int32Array): void;
  /** The member's process has ended. `leaves` is true if it sent LeaveGroup. */
  onEnded(consumer: Consumer, leaves: boolean): void;
  /** The member is out of the group, and has lost `held`. */
  onRemoved(consumer: Consumer, held: Int32Array): void;
}

/** The members of a group on the clock, and their sessions. These stay when the group changes its protocol. */
export class Membership {
  /** All members, including those whose processes have ended but whose sessions have not. */
  readonly consumers = new Map<SimulatedMember, Consumer>();
  /** Called if a static member's restart goes wrong. */
  onRestartFault: (fault: NonNullable<RestartOutcome['fault']>) => void = () => {};
  private readonly staticMembers = new Map<string | null, Consumer>();
  private readonly sessionTimers = new Map<Consumer, Timer>();

  constructor(
    private readonly run: Run,
    private readonly listener: Pick<GroupProtocol, 'onJoined' | 'onRemoved'>,
  ) {}

  withInstanceId(groupInstanceId: string | null): Consumer | undefined {
    return this.staticMembers.get(groupInstanceId);
  }

  /** Starts the process of a member that the simulator has, without telling the protocol. */
  track(member: SimulatedMember, timings: ConsumerTimings): Consumer {
    const consumer = new Consumer(member, timings, this.run);
    this.consumers.set(member, consumer);
    if (member.config.groupInstanceId !== null) this.staticMembers.set(member.config.groupInstanceId, consumer);
    return consumer;
  }

  /** The reverse of `track`. */
  forget(consumer: Consumer): void {
    this.run.clock.cancel(this.sessionTimers.get(consumer));
    this.sessionTimers.delete(consumer);
    this.consumers.delete(consumer.member);
    this.staticMembers.delete(consumer.member.config.groupInstanceId);
  }

  admit(member: SimulatedMember, timings: ConsumerTimings): void {
    this.run.recordCause('joined', member);
    this.listener.onJoined(this.track(member, timings));
  }

  /** A member that was removed while its process kept running joins again. */
  admitAgain(member: SimulatedMember, timings: ConsumerTimings): void {
    this.run.simulator.addAgain(member);
    this.admit(member, timings);
  }

  remove(consumer: Consumer, cause: 'left' | 'expired'): void {
    const { held } = consumer.member;
    this.forget(consumer);
    this.run.simulator.remove(consumer.member);
    this.run.recordCause(cause, consumer.member);
    this.listener.onRemoved(consumer, held);
  }

  /** Removes the member at that time, in place of any time that was set before. */
  removeAt(time: number, consumer: Consumer, cause: 'left' | 'expired'): void {
    const { clock } = this.run;
    clock.cancel(this.sessionTimers.get(consumer));
    this.sessionTimers.set(
      consumer,
      clock.at(time, () => this.remove(consumer, cause)),
    );
  }
}
