// How long a what-if leaves partitions unread. The same actions are played again, on a clock.
import type { Group, Round } from '../../model/model';
import type { RoundCache } from '../../model/round-cache';
import { secondsInWords } from '../../words';
import type { Action } from '../one-at-a-time';
import type { Simulator } from '../simulator';
import { knownTimings } from '../timed/known-timings';
import { playRuns, spreadOf, toTenth } from '../timed/many-runs';
import type { PauseTimes } from '../timed/pause-tracker';
import { seededRandom } from '../timed/random';
import { Run } from '../timed/run';
import { TimedGroup } from '../timed/timed-group';
import { chooseTimings, type Timings } from '../timed/timings';
import { type ScenarioSetup, setUpScenario } from './play';
import type { Scenario } from './scenario';

export type WhatIfTimings = Partial<Pick<Timings, 'heartbeat' | 'sessionTimeout' | 'batch'>>;

/** The figures are the medians of several runs. */
export interface WhatIfPause extends PauseTimes {
  sentence: string;
}

export function pauseOf(
  group: Group,
  round: Round,
  scenario: Scenario,
  given: WhatIfTimings,
  cache: RoundCache,
): WhatIfPause {
  const setup = setUpScenario(group, round, scenario, cache);
  const { timings } = chooseTimings(
    given,
    knownTimings(group),
    setup.choice.leader,
    setup.protocol,
    setup.brokerChoice.broker,
  );
  let hasEagerMembers = false;
  const runs = playRuns({}, (seed) => {
    const played = playRun(setup, timings, seed);
    const present = played.simulator.members.slice(0, round.members.length);
    hasEagerMembers =
      setup.protocol === 'classic' && present.length > 1 && present.some(({ isCooperative }) => !isCooperative);
    return played;
  });
  const { median, range } = spreadOf(runs);

  const { heartbeat, batch, sessionTimeout } = timings;
  const longest = range.longestPauseSeconds[1];
  const settings = `a heartbeat of ${secondsInWords(heartbeat)} and ${batch > 0 ? `batches of ${secondsInWords(batch)}` : 'quick batches'}`;
  const waitsForSession = longest >= sessionTimeout - heartbeat && longest > heartbeat + 2 * batch;
  const basis = waitsForSession ? `a session of ${secondsInWords(sessionTimeout)}, ${settings}` : settings;
  const typical = secondsInWords(median.longestPauseSeconds);
  const worst = secondsInWords(longest) === typical ? '' : `, and up to ${secondsInWords(longest)}`;
  const sentence =
    longest === 0
      ? `With ${basis}, no partition goes unread for a noticeable time.`
      : `With ${basis}, the longest pause is about ${typical}${worst}.`;
  // Eager members give up their partitions at their own heartbeats, and get them back only after the last member's.
  const drift = hasEagerMembers
    ? ` If the members’ heartbeats have drifted apart, all partitions pause for up to ${secondsInWords(heartbeat)} more.`
    : '';
  return { ...median, sentence: sentence + drift };
}

function playRun(setup: ScenarioSetup, timings: Timings, seed: number): { result: PauseTimes; simulator: Simulator } {
  const simulator = setup.startSimulator();
  const run = new Run(simulator, seededRandom(seed));
  const group = new TimedGroup(run, timings);
  for (const { actions } of setup.changes) {
    for (const action of actions) apply(action, run, group, timings);
    // With no action, the partitions have changed or the rebalance is forced. The leader is the member that notices.
    const { leader = simulator.members[0] } = simulator.coordinator;
    if (actions.length === 0) group.announceChange(group.consumerOf(leader.memberId));
    run.clock.run();
  }
  const { pausedSeconds, longestPauseSeconds } = run.pauses;
  return {
    result: { pausedSeconds: toTenth(pausedSeconds), longestPauseSeconds: toTenth(longestPauseSeconds) },
    simulator,
  };
}

function apply(action: Action, { simulator }: Run, group: TimedGroup, timings: Timings): void {
  if (action.type === 'join') group.join(action.config, timings);
  else if (action.type === 'resume') group.membership.admitAgain(simulator.member(action.memberId), timings);
  else if (action.type === 'subscribe') group.subscribe(group.consumerOf(action.memberId), action.topics);
  else group.end(group.consumerOf(action.memberId), action.type === 'leave' ? 'closed' : 'killed');
}
