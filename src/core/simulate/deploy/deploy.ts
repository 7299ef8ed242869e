// Previews a deploy: plays it, and reports what it costs.
import type { Group, PartitionCounts, Round } from '../../model/model';
import { RoundCache } from '../../model/round-cache';
import type { Caveats } from '../caveats';
import { balanceOf, type Holdings } from '../holdings';
import type { Step } from '../steps';
import { affordableRuns, type Spread, spreadOf } from '../timed/many-runs';
import type { PauseTracker } from '../timed/pause-tracker';
import type { RunEvent } from '../timed/run';
import type { ChosenTimings } from '../timed/timings';
import { deployCaveats } from './caveats';
import type { DeployRun, RunHooks } from './deploy-run';
import { countsOf, type DeployFigures } from './figures';
import type { Hazard } from './hazards';
import { playOnAClock, type TimedRun, type TimedRuns } from './on-a-clock';
import { playOneAtATime } from './one-at-a-time';
import type { Rollout } from './rollout';
import { type DeploySetup, setUpDeploy } from './setup';
import { type DeploySpec, type GroupProtocolName, usesClock } from './spec';
import { summaryOf } from './summary';

/** On a clock, the figures are the medians of all runs, and the steps and the end are those of one typical run. */
export interface Deploy extends DeployFigures, Caveats {
  summary: string;
  range: Partial<Spread<Required<DeployFigures>>['range']>;
  /** Null if the deploy was played one replica at a time. */
  clock: DeployClock | null;
  /** False if some new replica is never let into the group. */
  isComplete: boolean;
  hazards: Hazard[];
  /** The rollout as it was played, with defaults for what the user left out. */
  rollout: Rollout & { consumers: number };
  present: { assignors: readonly string[]; client: string; isStatic: boolean; protocol: GroupProtocolName };
  newProtocol: GroupProtocolName;
  /** The first step is the group before the deploy. */
  steps: Step[];
  /** False where the deploy is so large that the steps' changes were not kept. */
  hasPlans: boolean;
  /** Indexed by the serials in the steps. */
  members: { memberId: string; name: string }[];
  /** The partition counts from which `PartitionSpace.of` numbers the partitions in the steps. */
  topics: PartitionCounts;
  end: { protocol: string | null; leastLoad: number; mostLoad: number; balanceScore: number; holdings: Holdings };
}

export interface DeployClock extends ChosenTimings {
  runs: number;
  /** How many runs a deploy of this size gets by default. */
  affordableRuns: number;
  /** What happens in the typical run, how many partitions are unread over its time, and how long it takes. */
  events: RunEvent[];
  unread: PauseTracker['curve'];
  seconds: number;
  /** How many partitions of the new version's topics nobody reads when the typical run ends. */
  leftUnread: number;
}

export interface DeployHooks extends RunHooks {
  cache?: RoundCache;
}

export function deploy(group: Group, round: Round, spec: DeploySpec, hooks: DeployHooks = {}): Deploy {
  const setup = setUpDeploy(group, round, spec, hooks.cache ?? new RoundCache());
  if (!usesClock(spec)) {
    const played = playOneAtATime(setup, hooks);
    const { median, range } = spreadOf([countsOf(played.simulator, played.owners)]);
    return { ...describeRun(setup, played, median), range, clock: null, hazards: played.hazards.found };
  }
  const all = playOnAClock(setup, hooks);
  const { typical } = all;
  const { played, run, figures } = typical;
  const { timings, sources } = setup;
  return {
    ...describeRun(setup, played, all.median, typical),
    range: all.range,
    clock: {
      timings,
      sources,
      runs: all.runs,
      affordableRuns: affordableRuns(played.simulator),
      events: run.events,
      unread: run.pauses.curve,
      seconds: figures.durationSeconds,
      leftUnread: typical.leftUnread,
    },
    hazards: hazardsOfAllRuns(all, played),
  };
}

function describeRun(
  setup: DeploySetup,
  played: DeployRun,
  figures: DeployFigures,
  timed?: TimedRun,
): Omit<Deploy, 'range' | 'clock' | 'hazards'> {
  const { present, protocol, rollout, start } = setup;
  const { simulator, isComplete, hasPlans } = played;
  const [{ assignors, client }] = present[0];
  const isStatic = present.flat().every(({ groupInstanceId }) => groupInstanceId !== null);
  const holdings = simulator.holdings();
  return {
    ...figures,
    ...deployCaveats(setup, played, timed),
    summary: summaryOf(figures, played, timed),
    isComplete,
    rollout: { ...rollout, consumers: present[0].length },
    present: { assignors, client: client.name, isStatic, protocol },
    newProtocol: setup.newProtocol,
    steps: simulator.steps,
    hasPlans,
    members: simulator.members.map(({ config: { memberId, name } }) => ({ memberId, name })),
    topics: start.space.sizes(),
    end: {
      protocol: holdings.size > 0 ? simulator.assignor : null,
      ...balanceOf([...holdings.values()].map(({ length }) => length)),
      holdings,
    },
  };
}

/** The typical run's hazards, and one of each kind that only other runs have. Those point to the last step. */
function hazardsOfAllRuns({ hazards, runs }: TimedRuns, { hazards: { found }, simulator }: DeployRun): Hazard[] {
  const others = [...hazards.values()]
    .filter(({ example }) => !found.some(({ code }) => code === example.code))
    .map(({ example }) => ({ ...example, step: simulator.steps.length - 1 }));
  return [...found, ...others].map((hazard) => {
    const count = hazards.get(hazard.code)?.runs ?? runs;
    return count === runs
      ? hazard
      : { ...hazard, message: `${hazard.message} This happens in ${count} of ${runs} runs.` };
  });
}
