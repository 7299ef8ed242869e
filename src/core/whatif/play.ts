import { ASSIGNORS, findAssignor } from '../assign/assignors';
import { checkSize, MOST_MEMBERS } from '../assign/input';
import { LeaderError, UserError } from '../errors';
import { assignedTo, claimOf } from '../group/member';
import type { Group, Round } from '../group/model';
import { sizeOf } from '../group/partitions';
import { inferredGeneration, topicSizes } from '../group/round';
import { isLegalTopic } from '../protocol/topics';
import { listOf, printable } from '../words';
import { whyNoPreview } from './baseline';
import { chooseLeader, type LeaderChoice } from './choose-leader';
import { type Consumer, dialectOf, javaDialect } from './consumer';
import { assignmentsOf, protocolFor, type Rebalance, rebalance, type Setting } from './rebalance';
import { type Assignments, hasAssignments, hasInputs, inputOf, replayRound } from './replay';
import { isLeftToBroker, type Scenario, subscriptionsIn, withinRound } from './scenario';

/** A scenario, played out. */
export interface Play {
  group: Group;
  round: Round;
  scenario: Scenario;
  choice: LeaderChoice;
  setting: Setting;
  before: Assignments;
  /** That of the change itself, and then that of the paused members' return. */
  rebalances: Rebalance[];
  after: Consumer[];
}

/** It starts from the round's assignments, which are the next round's claims. */
export function play(group: Group, round: Round, scenario: Scenario): Play {
  try {
    return playOut(group, round, withinRound(scenario, round));
  } catch (error) {
    const shrunk = error instanceof LeaderError && shrinkNote(group, round, scenario);
    throw shrunk ? new LeaderError(`${shrunk} ${error.message}`) : error;
  }
}

export function shrinkNote(group: Group, round: Round, { partitionCounts }: Scenario): string | false {
  const given = new Map(partitionCounts);
  const shrunk = topicSizes(group, round).filter(({ topic, count }) => (given.get(topic) || count) < count);
  const names = printable(listOf(shrunk.map(({ topic }) => topic)));
  return (
    shrunk.length > 0 &&
    `Kafka cannot shrink a topic, so this is ${names} deleted and made anew while members still claim the old partitions.`
  );
}

function playOut(group: Group, round: Round, scenario: Scenario): Play {
  const problem = whyNoPreview(group, round);
  if (problem !== null) throw new UserError(problem);
  checkSize(round.members.length + (scenario.add ?? 0), MOST_MEMBERS, 'members');
  if (!scenario.assignor && !round.protocol && !round.kip848)
    throw new UserError(
      'The source does not name the group’s assignor. Choose one, or add the output of --describe --state.',
    );
  const assignor = findAssignor(
    isLeftToBroker(round, scenario) ? standInFor(round) : (scenario.assignor ?? round.protocol ?? ''),
  );
  const choice = chooseLeader(group, round, scenario.leader);
  const { topics, replicaRacks } = inputOf(group, round, scenario.partitionCounts);
  const setting = { assignor, leader: choice.leader, topics, replicaRacks };

  const before = consumersAfter(group, round, scenario, setting);
  const members = changed(before, round, scenario, setting);
  checkTopics(members, scenario, setting);
  const paused = new Set(scenario.pause);
  const isPaused = ({ memberId }: Consumer): boolean => paused.has(memberId);
  const present = members.filter((consumer) => !isPaused(consumer));
  if (present.length === 0)
    throw new UserError('No member would be left to take the partitions. Keep or add at least one.');

  const rebalances = [rebalance(present, setting)];
  const returning = members.filter(isPaused).map((consumer) => ({ ...consumer, isFenced: true }));
  if (returning.length > 0) rebalances.push(rebalance([...rebalances[0].after, ...returning], setting));
  const { after } = rebalances[rebalances.length - 1];
  return { group, round, scenario, choice, setting, before: assignmentsOf(before), rebalances, after };
}

/** The broker's assignors have no models. Its uniform one is sticky and even, and hands over cooperatively. */
function standInFor({ protocol }: Round): string {
  return protocol === 'range' ? 'range' : 'cooperative-sticky';
}

function consumersAfter(group: Group, round: Round, scenario: Scenario, { assignor }: Setting): Consumer[] {
  const assignments = new Map(assignmentsAfter(group, round, scenario));
  const subscriptions = subscriptionsIn(round, {});
  const previous = group.rounds[group.rounds.indexOf(round) - 1]?.members ?? [];
  const veterans = new Set(
    previous.filter((member) => sizeOf(assignedTo(member) ?? []) > 0).map(({ memberId }) => memberId),
  );
  const protocol = protocolFor(assignor);
  const speaksAsBefore = assignor.name === round.protocol && assignor.readsClaims;
  const generation = round.generation ?? inferredGeneration(round) ?? 1;
  return round.members.map((member) => ({
    memberId: member.memberId,
    groupInstanceId: member.groupInstanceId,
    rack: member.subscription?.value?.rack ?? null,
    topics: subscriptions.get(member.memberId) ?? [],
    dialect: speaksAsBefore ? dialectOf(member, round, veterans.has(member.memberId)) : javaDialect(protocol),
    assignment: assignments.get(member.memberId) ?? [],
    generation,
    isFenced: false,
  }));
}

/** If the source ends before the SyncGroup, the leader's plan is worked out. */
export function assignmentsAfter(group: Group, round: Round, { leader, partitionCounts = [] }: Scenario): Assignments {
  if (hasAssignments(round))
    return round.members.map((member) => [member.memberId, member.kip848?.target ?? assignedTo(member) ?? []]);
  // Where that cannot be done, the claims are the best guess.
  if (
    !ASSIGNORS.some(({ name }) => name === round.protocol) ||
    !hasInputs(round) ||
    round.members.some(({ subscription }) => !subscription?.value)
  ) {
    return round.members.map((member) => [member.memberId, claimOf(member, round.protocol)?.partitions ?? []]);
  }
  // A count that is given for a topic of unknown size describes the present too. Otherwise it is a change.
  const unsized = topicSizes(group, round)
    .filter(({ count }) => count === 0)
    .map(({ topic }) => topic);
  const now = partitionCounts.filter(([topic]) => unsized.includes(topic));
  return replayRound(group, round, chooseLeader(group, round, leader).leader.name, now).assignment;
}

function changed(before: Consumer[], round: Round, scenario: Scenario, { assignor }: Setting): Consumer[] {
  const known = new Map(before.map((consumer) => [consumer.memberId, consumer]));
  const dialect = javaDialect(protocolFor(assignor));
  const newcomer = { groupInstanceId: null, rack: null, dialect, assignment: null, generation: 0, isFenced: false };
  const leaving = new Set(scenario.remove);
  return [...subscriptionsIn(round, scenario)]
    .filter(([memberId]) => !leaving.has(memberId))
    .map(([memberId, topics]) => ({ ...(known.get(memberId) ?? newcomer), memberId, topics }));
}

function checkTopics(members: Consumer[], { partitionCounts }: Scenario, { topics: counts }: Setting): void {
  const given = new Map(partitionCounts);
  const illegal = [...given.keys()].find((topic) => !isLegalTopic(topic));
  if (illegal !== undefined) {
    throw new UserError(
      `"${printable(illegal)}" is not a topic name. Use letters, digits, dots, dashes and underscores.`,
    );
  }
  const subscribed = [...new Set(members.flatMap(({ topics }) => topics))];
  if (
    subscribed.length > 0 &&
    !subscribed.some((topic) => given.has(topic) || (Object.hasOwn(counts, topic) && counts[topic] > 0))
  ) {
    throw new UserError(
      `No partition count is known for ${printable(listOf(subscribed))}. Check the names, and give each count, as with --partitions TOPIC=N.`,
    );
  }
}
