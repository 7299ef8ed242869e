import { ClassicCoordinator } from '../../broker/classic-coordinator';
import { convertIfNeeded } from '../conversion';
import { NO_PARTITIONS, without } from '../holdings';
import type { MemberConfig } from '../member-config';
import type { SimulatedMember } from '../simulated-member';
import { ClassicProtocol } from './classic-protocol';
import type { Consumer, ConsumerTimings } from './consumer';
import { Kip848Protocol } from './kip-848-protocol';
import { Membership } from './membership';
import type { Run } from './run';
import type { BrokerTimings, Timings } from './timings';

/** A group on the clock. It passes each change to the protocol that the group uses at that moment. */
export class TimedGroup {
  readonly membership: Membership;
  private protocol: ClassicProtocol | Kip848Protocol;
  private readonly broker: BrokerTimings;

  /** Takes over the members with which the run's simulator has begun. Their heartbeats are in step, as after one rebalance. */
  constructor(
    private readonly run: Run,
    timings: Timings,
  ) {
    this.broker = timings;
    this.membership = new Membership(run, {
      onJoined: (consumer) => this.protocol.onJoined(consumer),
      onRemoved: (consumer, held) => {
        if (!this.convertIfNeeded(null)) this.protocol.onRemoved(consumer, held);
      },
    });
    const lastHeartbeat = -run.random(timings.heartbeat);
    for (const member of run.simulator.coordinator.members())
      this.membership.track(member, timings).readSinceLongAgo(lastHeartbeat);
    this.protocol = this.newProtocol();
  }

  consumerOf(memberId: string): Consumer {
    return this.membership.consumers.get(this.run.simulator.member(memberId)) as Consumer;
  }

  /** A new process joins. If the group still has a member with its instance id, it takes that member's place. */
  join(config: MemberConfig, timings: ConsumerTimings): void {
    const { run, membership } = this;
    this.convertIfNeeded(config);
    const former = membership.withInstanceId(config.groupInstanceId);
    if (!former) return membership.admit(run.simulator.add(config), timings);

    const { held } = former.member;
    membership.forget(former);
    const consumer = membership.track(run.simulator.replace(former.member, config), timings);
    run.recordCause('restarted', consumer.member);
    // If the last KIP-848 member is replaced by a classic one, the group turns classic, and the newcomer joins that.
    if (this.convertIfNeeded(null)) this.protocol.onJoined(consumer);
    else this.protocol.onReplaced(former, consumer, held);
  }

  /** The consumer's process ends. It leaves the group only if it is closed, and is not static. */
  end(consumer: Consumer, how: 'closed' | 'killed'): void {
    const { name, groupInstanceId } = consumer.member.config;
    const leaves = how === 'closed' && groupInstanceId === null;
    if (!leaves) this.run.record(how === 'closed' ? 'stopped' : 'killed', name);
    consumer.stop();
    this.protocol.onEnded(consumer, leaves);
  }

  /** The member stops reading the topics that it drops, and tells the coordinator. */
  subscribe(consumer: Consumer, topics: readonly string[]): void {
    const { held } = consumer.member;
    this.run.simulator.subscribe(consumer.member, topics);
    consumer.read(consumer.member.held);
    this.announceChange(consumer, without(held, consumer.member.held));
  }

  /** The member tells the coordinator of a change to its topics, or to their partitions. */
  announceChange(consumer: Consumer, released: Int32Array = NO_PARTITIONS): void {
    this.run.recordCause('rejoined', consumer.member);
    this.protocol.onChanged(consumer, released);
  }

  /** Gives whether the group has changed its protocol. */
  private convertIfNeeded(joining: MemberConfig | null): boolean {
    const former = this.protocol;
    if (former instanceof ClassicProtocol && joining?.usesKip848) former.handOver();
    if (!convertIfNeeded(this.run.simulator, joining)) return false;
    this.protocol = this.newProtocol();
    if (this.protocol instanceof ClassicProtocol) this.protocol.takeOver((former as Kip848Protocol).membersBehind());
    else this.protocol.takeOver((former as ClassicProtocol).rebalancing);
    return true;
  }

  private newProtocol(): ClassicProtocol | Kip848Protocol {
    const { run, membership, broker } = this;
    const { coordinator } = run.simulator;
    return coordinator instanceof ClassicCoordinator
      ? new ClassicProtocol(run, membership, broker, coordinator as ClassicCoordinator<SimulatedMember>)
      : new Kip848Protocol(run, membership, broker);
  }
}
