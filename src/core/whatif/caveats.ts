import { namesOf } from '../group/member';
import { topicSizes } from '../group/round';
import { listOf, plural, printable } from '../words';
import type { Play } from './play';
import { hasAssignments } from './replay';

/** The reasons why the real leader's plan may differ. None means that the preview is exact. */
export function caveatsOf({ round, scenario, choice, setting, rebalances }: Play): string[] {
  const nameOf = namesOf(round.members);
  const staying = round.members.filter(({ memberId }) => !scenario.remove?.includes(memberId));
  const unreadable = staying.filter(
    ({ subscription, assignment }) => !subscription?.value || assignment?.value === null,
  );
  const { assignor, leader, topics } = setting;
  const hasNewReplicas = round.replicaRacks?.some(([topic, racks]) => topics[topic] > racks.length) ?? false;
  return [
    ...new Set(rebalances.flatMap(({ caveats }) => caveats)),
    assignor.isShipped &&
      choice.isGuessed &&
      choice.reproduced < choice.recorded &&
      'The leader’s client is not known, and no model reproduces what it did. Choose the leader if you know it.',
    (!!scenario.add || !!scenario.pause?.length) &&
      'A member that joins gets a random id, and ids decide ties. Which member gets which partition may differ.',
    hasNewReplicas && 'The racks of the new partitions’ replicas are not known yet.',
    !hasAssignments(round) &&
      assignor.name === 'sticky' &&
      leader.quota !== 'lowest-index' &&
      'This leader’s plan depends on the order of the last assignment, which the source lacks.',
    unreadable.length > 0 &&
      `The bytes of ${listOf(unreadable.map(({ memberId }) => nameOf(memberId)))} do not decode, so the usual topics are assumed.`,
  ].filter((caveat) => caveat !== false);
}

/** What was taken as given, because the source does not show it. */
export function assumptionsOf({ group, round, scenario, choice, setting, after }: Play): string[] {
  const { assignor, leader, topics } = setting;
  const sizes = topicSizes(group, round);
  const given = new Map(scenario.partitionCounts);
  const assumed = sizes.filter(({ topic, count, isAssumed }) => isAssumed && count > 0 && !given.has(topic));
  const counted = assumed.map(({ topic, count }) => `${topic} has ${plural(count, 'partition')}`);
  const subscribed = [...new Set(after.flatMap((consumer) => consumer.topics))];
  const unsized = subscribed.filter(
    (topic) => !given.has(topic) && !(Object.hasOwn(topics, topic) && topics[topic] > 0),
  );
  const shrunk = sizes
    .filter(({ topic, count }) => topics[topic] > 0 && topics[topic] < count)
    .map(({ topic }) => topic);
  return [
    assignor.isShipped &&
      choice.isGuessed &&
      `The source does not name the leader’s client, so it is taken to be ${leader.label}.`,
    counted.length > 0 && `From the highest partitions seen, it is assumed that ${listOf(counted)}.`,
    unsized.length > 0 && `No partitions are known for ${listOf(unsized)}. Give a count to include them.`,
    shrunk.length > 0 &&
      `Kafka cannot shrink a topic, so this is ${listOf(shrunk)} created again. Members still claim the old partitions.`,
    !hasAssignments(round) && 'The source lacks the last assignment, so it was worked out from the claims.',
    assignor.isShipped &&
      assignor.name !== round.protocol &&
      `Members are taken to run ${assignor.name} already, and to hold what they have now.`,
    !assignor.isShipped && `No Kafka client has ${assignor.name}. It is here for comparison.`,
    round !== group.rounds.at(-1) && `This starts from generation ${round.generation}, which is not the newest.`,
  ].flatMap((assumption) => (assumption ? printable(assumption) : []));
}
