// The life of a pod on the clock: it starts, joins the group, becomes available, and is later told to stop.
import type { Consumer } from '../timed/consumer';
import type { Run, RunEvent } from '../timed/run';
import type { TimedGroup } from '../timed/timed-group';
import type { Hazards } from './hazards';
import type { Pods } from './kubernetes';
import { refusedJoinBackoffOf } from './refusal';
import type { NewVersion, Replica } from './replica';
import type { DeploySetup } from './setup';

/** Kubernetes restarts a container at once after its first crash. After that it waits this long, and twice as long each time. */
const FIRST_CRASH_BACKOFF = 10;
const LONGEST_CRASH_BACKOFF = 300;

export class ConsumerPods implements Pods {
  /** How many new pods have been let into the group. */
  joined = 0;
  /** When the last new pod became available. */
  lastAvailableAt = 0;
  /** True once some pod has been killed at the end of its grace period. */
  exceedsGracePeriod = false;
  /** How many refused pods are waiting to try again. */
  private retrying = 0;

  constructor(
    private readonly setup: DeploySetup,
    private readonly next: NewVersion,
    private readonly run: Run,
    private readonly group: TimedGroup,
    private readonly hazards: Hazards,
  ) {}

  create(number: number, onAvailable: () => void): void {
    const { clock } = this.run;
    const { spec, rollout, newTimings, timings } = this.setup;
    const replica = this.next.replica(number);
    const becomeAvailable = (): void => {
      clock.after(newTimings.ready + newTimings.minReady, () => {
        this.lastAvailableAt = clock.now;
        onAvailable();
      });
    };
    this.record('created', replica);
    const lateness = rollout.isLate && number < rollout.oldReplicas ? timings.sessionTimeout : 0;
    clock.after(lateness + this.drawStartup(), () => {
      if (!spec.readyNeedsKafka) becomeAvailable();
      this.tryToJoin(replica, 0, spec.readyNeedsKafka ? becomeAvailable : undefined);
    });
  }

  terminate(number: number, onEnded: () => void): void {
    const { clock } = this.run;
    const { spec, present, timings } = this.setup;
    const deadline = clock.now + timings.gracePeriod;
    let running = present[number].length;
    const endAfterBatch = (consumer: Consumer): void => {
      const closesAt = timings.shutdown > timings.gracePeriod ? Infinity : consumer.nextPoll();
      const isTooSlow = closesAt > deadline;
      this.exceedsGracePeriod ||= isTooSlow;
      clock.at(Math.min(closesAt, deadline), () => {
        this.group.end(consumer, spec.killed || isTooSlow ? 'killed' : 'closed');
        if (--running === 0) onEnded();
      });
    };
    clock.after(Math.min(timings.shutdown, timings.gracePeriod), () => {
      for (const { memberId } of present[number]) endAfterBatch(this.group.consumerOf(memberId));
    });
  }

  private tryToJoin(replica: Replica, refusals: number, onJoined?: () => void): void {
    const { clock, simulator } = this.run;
    if (!this.hazards.isRefused(replica)) {
      this.joined++;
      this.hazards.watch(replica);
      for (const config of replica) this.group.join(config, this.setup.newTimings);
      return onJoined?.();
    }
    if (refusals === 0) this.record('refused', replica);
    if (!this.hazards.hasRefusal) {
      this.hazards.reportRefusal(replica);
      simulator.steps[simulator.steps.length - 1].period = { from: clock.now, to: clock.now };
    }
    // If only other refused pods have anything left to do, the group will never change, and no retry can succeed.
    if (clock.pending === this.retrying) return;
    this.retrying++;
    clock.after(refusedJoinBackoffOf(replica) ?? crashBackoff(refusals) + this.drawStartup(), () => {
      this.retrying--;
      this.tryToJoin(replica, refusals + 1, onJoined);
    });
  }

  private drawStartup(): number {
    const { startup, startupJitter } = this.setup.newTimings;
    return startup - startupJitter + this.run.random(2 * startupJitter);
  }

  private record(kind: RunEvent['kind'], replica: Replica): void {
    for (const { name } of replica) this.run.record(kind, name);
  }
}

function crashBackoff(earlierCrashes: number): number {
  return earlierCrashes === 0 ? 0 : Math.min(FIRST_CRASH_BACKOFF * 2 ** (earlierCrashes - 1), LONGEST_CRASH_BACKOFF);
}
