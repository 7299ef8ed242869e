import type { SimulatedMember } from '../simulated-member';
import type { Simulator } from '../simulator';
import { HANDOVER_TITLE, type Step, titleOf } from '../steps';
import { Clock } from './clock';
import { PauseTracker } from './pause-tracker';
import type { Random } from './random';

/** The verbs of each change that can cause a step, in the singular and the plural, and the kind of that step. */
const CAUSES = {
  joined: { kind: 'join', verbs: ['joins', 'join'] },
  left: { kind: 'leave', verbs: ['leaves', 'leave'] },
  expired: { kind: 'leave', verbs: ['times out', 'time out'] },
  restarted: { kind: 'restart', verbs: ['restarts', 'restart'] },
  rejoined: { kind: 'change', verbs: ['joins again', 'join again'] },
} as const;

export type Cause = keyof typeof CAUSES;

/** Something that happens to a consumer in a run. It is `stopped` if it closes but stays in the group as a static member, and `killed` if it ends without closing. */
export interface RunEvent {
  at: number;
  kind: Cause | 'created' | 'refused' | 'stopped' | 'killed';
  /** The consumer's name. */
  name: string;
}

/** One run on a clock: what all its parts share, and the record of what happened. */
export class Run {
  readonly clock = new Clock();
  readonly pauses: PauseTracker;
  readonly events: RunEvent[] = [];
  /** Called whenever the group is empty, or every running member has taken the newest assignment. */
  onSettled: () => void = () => {};
  /** The names of the members whose changes the next step answers. */
  private readonly causes = new Map<Cause, string[]>();
  private roundsWithNoCause = 0;

  constructor(
    readonly simulator: Simulator,
    readonly random: Random,
  ) {
    this.pauses = new PauseTracker(simulator.start.space);
    simulator.steps[0].period = { from: 0, to: 0 };
  }

  record(kind: RunEvent['kind'], name: string): void {
    this.events.push({ at: this.clock.now, kind, name });
  }

  /** Records a change to the group, which the title of the next step will name. */
  recordCause(cause: Cause, { config: { name } }: SimulatedMember): void {
    this.record(cause, name);
    const names = this.causes.get(cause) ?? [];
    names.push(name);
    this.causes.set(cause, names);
  }

  /** Ends a step that began at `from`. A step with no cause of its own is a cooperative handover. */
  endStep(from: number): Step {
    const { simulator } = this;
    const causes = [...this.causes];
    this.causes.clear();
    this.roundsWithNoCause = causes.length > 0 ? 0 : this.roundsWithNoCause + 1;
    simulator.checkSettling(this.roundsWithNoCause);
    const kind = causes.length > 0 ? CAUSES[causes[0][0]].kind : 'handover';
    const title = causes.map(([cause, names]) => titleOf(names, CAUSES[cause].verbs)).join('; ');
    const step = simulator.endStep(simulator.coordinator.size > 0 ? kind : 'stop', title || HANDOVER_TITLE);
    step.period = { from, to: this.clock.now };
    return step;
  }
}
