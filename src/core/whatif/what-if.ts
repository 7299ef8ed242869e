import { findAssignor } from '../assign/assignors';
import { checkSize, MOST_MEMBERS } from '../assign/input';
import { findLeader } from '../assign/leaders';
import { UserError } from '../errors';
import { assignedTo } from '../group/member';
import type { Group, Round } from '../group/model';
import { sizeOf } from '../group/partitions';
import { inferredGeneration, topicSizes } from '../group/round';
import { isLegalTopic } from '../protocol/topics';
import { listOf, plural, printable } from '../words';
import { assignmentsAfter, lacksAssignments, whyNoPreview } from './baseline';
import { caveatsOf } from './caveats';
import { type Consumer, dialectOf, javaDialect } from './consumer';
import { compare, type Outcome } from './outcome';
import { protocolFor, rebalance, type Setting } from './rebalance';
import { type Scenario, subscriptionsIn } from './scenario';

export interface Preview extends Outcome {
  assignor: string;
  leader: string;
  /** Why the real plan may differ. With none, it is exact. */
  caveats: string[];
  /** What was taken as given, because the source does not show it. */
  assumptions: string[];
}

/** What the group would do next. It starts from the round's assignments, which are the next round's claims. */
export function whatIf(group: Group, round: Round, scenario: Scenario): Preview {
  const problem = whyNoPreview(group, round);
  if (problem !== null) throw new UserError(problem);
  checkSize(round.members.length + (scenario.add ?? 0), MOST_MEMBERS, 'members');
  const assignor = findAssignor(scenario.assignor ?? round.protocol ?? '');
  const leader = findLeader(scenario.leader ?? round.leaderClient ?? undefined);

  const sizes = topicSizes(group, round);
  const given = new Map(scenario.partitionCounts);
  const topics = Object.fromEntries([...sizes.map(({ topic, count }) => [topic, count] as const), ...given]);
  // A count that is given for a topic of unknown size describes the present too. Otherwise it is a change.
  const topicsNow = Object.fromEntries(sizes.map(({ topic, count }) => [topic, count || (given.get(topic) ?? 0)]));
  const setting = { assignor, leader, topics };

  const before = consumersAfter(group, round, setting, topicsNow);
  const members = changed(before, round, scenario, setting);
  checkTopics(members, topics, given);
  const isPaused = ({ memberId }: Consumer): boolean => scenario.pause?.includes(memberId) ?? false;
  const present = members.filter((consumer) => !isPaused(consumer));
  if (present.length === 0)
    throw new UserError('No member would be left to take the partitions. Keep or add at least one.');

  const first = rebalance(present, setting);
  const returning = members.filter(isPaused).map((consumer) => ({ ...consumer, isFenced: true }));
  const second = returning.length > 0 ? rebalance([...first[first.length - 1], ...returning], setting) : [];

  const assumed = sizes.filter(({ topic, isAssumed }) => isAssumed && !given.has(topic));
  const unsized = [...new Set(members.flatMap((consumer) => consumer.topics))].filter(
    (topic) => !Object.hasOwn(topics, topic) || !topics[topic],
  );
  const shrunk = sizes
    .filter(({ topic, count }) => topics[topic] > 0 && topics[topic] < count)
    .map(({ topic }) => topic);
  const counted = assumed
    .filter(({ count }) => count > 0)
    .map(({ topic, count }) => `${topic} has ${plural(count, 'partition')}`);
  const assumptions = [
    !scenario.leader &&
      !round.leaderClient &&
      `The source does not show the leader’s client, so it is assumed to be ${leader.label}.`,
    counted.length > 0 && `From the highest partitions seen, it is assumed that ${listOf(counted)}.`,
    unsized.length > 0 && `No partitions are known for ${listOf(unsized)}. Give a count to include them.`,
    shrunk.length > 0 &&
      `Kafka cannot shrink a topic, so this is ${listOf(shrunk)} created again. Members still claim the old partitions.`,
    lacksAssignments(round) && 'The source lacks the last assignment, so it was worked out from the claims.',
    assignor.name !== round.protocol &&
      `Members are taken to run ${assignor.name} already, and to hold what they have now.`,
    round !== group.rounds.at(-1) && `This starts from generation ${round.generation}, which is not the newest.`,
  ].filter((assumption) => assumption !== false);

  return {
    assignor: assignor.name,
    leader: leader.name,
    caveats: caveatsOf(round, scenario, leader),
    assumptions: assumptions.map(printable),
    ...compare(round, before, [first, second], scenario),
  };
}

function consumersAfter(
  group: Group,
  round: Round,
  { assignor, leader }: Setting,
  topics: Setting['topics'],
): Consumer[] {
  const assignments = assignmentsAfter(round, topics, leader.name);
  const subscriptions = subscriptionsIn(round, {});
  const previous = group.rounds[group.rounds.indexOf(round) - 1]?.members ?? [];
  const veterans = new Set(
    previous.filter((member) => sizeOf(assignedTo(member) ?? []) > 0).map(({ memberId }) => memberId),
  );
  const protocol = protocolFor(assignor);
  const generation = round.generation ?? inferredGeneration(round) ?? 1;
  return round.members.map((member) => ({
    memberId: member.memberId,
    groupInstanceId: member.groupInstanceId,
    topics: subscriptions.get(member.memberId) ?? [],
    dialect:
      protocol === round.protocol ? dialectOf(member, round, veterans.has(member.memberId)) : javaDialect(protocol),
    assignment: assignments.get(member.memberId) ?? [],
    generation,
    isFenced: false,
  }));
}

function changed(before: Consumer[], round: Round, scenario: Scenario, { assignor }: Setting): Consumer[] {
  const known = new Map(before.map((consumer) => [consumer.memberId, consumer]));
  const dialect = javaDialect(protocolFor(assignor));
  const newcomer = { groupInstanceId: null, dialect, assignment: null, generation: 0, isFenced: false };
  return [...subscriptionsIn(round, scenario)]
    .filter(([memberId]) => !scenario.remove?.includes(memberId))
    .map(([memberId, topics]) => ({ ...(known.get(memberId) ?? newcomer), memberId, topics }));
}

function checkTopics(members: Consumer[], counts: Setting['topics'], given: Map<string, number>): void {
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
      `No partition count is known for ${printable(listOf(subscribed))}. Give the count of each topic.`,
    );
  }
}
