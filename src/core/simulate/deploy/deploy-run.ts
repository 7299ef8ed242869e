import { OwnershipTracker } from '../ownership-tracker';
import type { Simulator, SimulatorHooks } from '../simulator';
import type { ManyRunsHooks } from '../timed/many-runs';
import { Hazards } from './hazards';
import { NewVersion } from './replica';
import { type DeploySetup, startSimulator } from './setup';

export type RunHooks = Pick<SimulatorHooks, 'assign'> & ManyRunsHooks;

/** An assignor that is not sticky changes every member in every step. At four bytes each, this many take 100 MB. */
const MAX_KEPT_PARTITIONS = 25_000_000;

/** One playing of a deploy, with a clock or without. */
export class DeployRun {
  readonly simulator: Simulator;
  readonly owners: OwnershipTracker;
  readonly next: NewVersion;
  readonly hazards: Hazards;
  /** False if some new replica is never let into the group. */
  isComplete = true;
  private partitionsInSteps = 0;
  private stepsCounted = 0;

  constructor(setup: DeploySetup, { assign }: RunHooks, idSeed?: number) {
    this.owners = new OwnershipTracker(setup.start.space);
    this.simulator = startSimulator(setup, { assign, owners: this.owners });
    this.next = new NewVersion(setup.present, setup.spec, setup, idSeed);
    this.hazards = new Hazards(setup, this.simulator, this.owners);
    this.hazards.watch(setup.present.flat());
    this.onSettled();
  }

  /** False where the deploy is so large that the steps' changes were not kept. */
  get hasPlans(): boolean {
    return this.partitionsInSteps <= MAX_KEPT_PARTITIONS;
  }

  /** Call this each time that the group has settled. */
  onSettled(): void {
    this.hazards.check();
    const { steps } = this.simulator;
    const hadPlans = this.hasPlans;
    const newSteps = steps.slice(this.stepsCounted);
    this.stepsCounted = steps.length;
    for (const { changes } of newSteps) for (const [, held] of changes) this.partitionsInSteps += held?.length ?? 0;
    if (!this.hasPlans) for (const step of hadPlans ? steps : newSteps) step.changes = [];
  }
}
