// Checks a deploy as the user gave it, and fills in what was left out. Every run of the deploy starts from the result.
import { coordinatorStateOf } from '../coordinator-state';
import { ASSIGNORS } from '../../assign/assignors';
import { checkSize, MOST_MEMBERS } from '../../assign/input';
import { ClassicCoordinator } from '../../broker/classic-coordinator';
import { Kip848Coordinator } from '../../broker/kip-848-coordinator';
import { MissingOptionError, UserError } from '../../errors';
import type { Group, Round } from '../../model/model';
import { leaderOf, topicsIn } from '../../model/round';
import type { RoundCache } from '../../model/round-cache';
import { listOf, printable } from '../../words';
import { checkPreviewable } from '../baseline';
import { chooseLeader, type LeaderChoice } from '../choose-leader';
import type { SimulatedMember } from '../simulated-member';
import { Simulator, type SimulatorHooks } from '../simulator';
import { type StartingPoint, startOf } from '../starting-point';
import { knownTimings } from '../timed/known-timings';
import { chooseTimings, type ChosenTimings, type Timings } from '../timed/timings';
import { withFieldName } from './checks';
import { NewVersion, presentReplicas, type Replica } from './replica';
import { type Rollout, rolloutOf } from './rollout';
import type { DeploySpec } from './spec';

export interface DeploySetup extends ChosenTimings {
  group: Group;
  round: Round;
  spec: DeploySpec;
  choice: LeaderChoice;
  start: StartingPoint;
  protocol: 'classic' | 'kip-848';
  /** The replicas that run now, in the order in which they stop. */
  present: Replica[];
  rollout: Rollout;
  /** Like `timings`, for the new version, whose client may have other defaults. */
  newTimings: Timings;
  /** Whether the present members' lists of assignors are known. */
  isOfferKnown: boolean;
}

export function setUpDeploy(group: Group, round: Round, spec: DeploySpec, cache: RoundCache): DeploySetup {
  checkPreviewable(group, round);
  // Giving the present assignors of a KIP-848 group asks what a classic group would do.
  const protocol = spec.assignors ? 'classic' : round.type;
  if (protocol === 'kip-848' && spec.newAssignors)
    throw new UserError('Under KIP-848 the broker assigns, and members offer no list. Leave out the new assignors.');
  const choice = withFieldName('The leader', () => chooseLeader(group, round, spec.leader, cache));
  const present = presentReplicas(group, round, spec, choice.leader);
  const next = new NewVersion(present, spec, protocol === 'classic');
  checkSize((spec.replicas ?? present.length) * next.consumers, MOST_MEMBERS, 'members');
  const rollout = rolloutOf(spec, present.length, next.keepsInstanceIds);
  const start = checkedStart(group, round, spec, cache);
  const known = cache.get(group.rounds, 'known timings', [group.events, spec.shutdown], () =>
    knownTimings(group, spec.shutdown),
  );
  return {
    ...{ group, round, spec, choice, start, protocol, present, rollout },
    ...chooseTimings(spec, known, choice.leader, protocol),
    newTimings: chooseTimings(spec, known, next.client, protocol).timings,
    isOfferKnown: !!spec.assignors || round.members.every(({ protocols }) => protocols),
  };
}

/** A simulator that has the group as it is before the deploy. */
export function startSimulator(setup: DeploySetup, hooks: SimulatorHooks): Simulator {
  const { round, spec, start, protocol, present } = setup;
  const byId = new Map(present.flat().map((config) => [config.memberId, config]));
  const configs = round.members.flatMap(({ memberId }) => byId.get(memberId) ?? []);
  if (!configs[0].assignors.some((name) => configs.every(({ assignors }) => assignors.includes(name))))
    throw new MissingOptionError('The present members share no assignor. Give their list.', 'assignors');
  const coordinator =
    protocol === 'classic'
      ? new ClassicCoordinator<SimulatedMember>({ leaderId: leaderOf(round), order: 'hash-map' })
      : new Kip848Coordinator<SimulatedMember>({
          assignor: configs[0].assignors[0],
          ...coordinatorStateOf(setup.group, round),
        });
  const simulator = new Simulator(start, coordinator, hooks);
  simulator.begin('Before the deploy', configs);
  const hasModel = protocol === 'kip-848' || ASSIGNORS.some(({ name }) => name === simulator.assignor);
  if (!hasModel && !spec.newAssignors) {
    const message = `There is no model of the assignor "${printable(simulator.assignor)}". For a rough preview, name one like it.`;
    throw new MissingOptionError(message, 'assignors');
  }
  return simulator;
}

function checkedStart(group: Group, round: Round, spec: DeploySpec, cache: RoundCache): StartingPoint {
  const { partitionCounts = [], newTopics = [] } = spec;
  const topics = new Set([...topicsIn(round), ...newTopics]);
  const unread = partitionCounts.find(([topic]) => !topics.has(topic));
  if (unread)
    throw new UserError(printable(`Neither version reads "${unread[0]}". The topics are ${listOf([...topics])}.`));
  const start = startOf(group, round, spec, cache);
  const unsized = newTopics.filter((topic) => !Object.hasOwn(start.topics, topic));
  if (unsized.length > 0) {
    const message = `The new version reads ${printable(listOf(unsized))}, whose partition count is not known. Give it.`;
    throw new MissingOptionError(message, 'partitions');
  }
  if (start.space.total === 0)
    throw new MissingOptionError('No partition count is known. Give each topic’s.', 'partitions');
  return start;
}
