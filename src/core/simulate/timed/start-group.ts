import { ClassicCoordinator } from '../../broker/classic-coordinator';
import type { SimulatedMember } from '../simulated-member';
import { ClassicGroup } from './classic-group';
import { Kip848Group } from './kip-848-group';
import type { Run } from './run';
import type { TimedGroup } from './timed-group';
import type { Timings } from './timings';

/** Puts the group with which the run's simulator has begun on the clock, under its coordinator's protocol. */
export function startGroup(run: Run, timings: Timings): TimedGroup {
  const { coordinator } = run.simulator;
  const group =
    coordinator instanceof ClassicCoordinator
      ? new ClassicGroup(run, timings, coordinator as ClassicCoordinator<SimulatedMember>)
      : new Kip848Group(run, timings);
  group.begin(timings);
  return group;
}
