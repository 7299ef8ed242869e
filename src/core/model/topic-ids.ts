// KIP-848 records and heartbeats give topics by id. The names come from other messages, often in another file.
import { groupBy } from '../collections';
import { listOf, printable } from '../words';
import type { Assignment, Kip848Member, Kip848Round, Sent } from './model';
import type { Partitions } from './partitions';

/** The name of each topic id. It is null for an id whose name is unknown. */
export type TopicNames = ReadonlyMap<string, string | null>;

/** Replaces topic ids by the names that are known, and lists the ids of the round's topics in `topicIds`. */
export function withTopicNames(round: Kip848Round, names: TopicNames): Kip848Round {
  const ids = new Map((round.topicIds ?? []).map(([topic, id]) => [names.get(id) ?? topic, id]));
  const rename = (list: Partitions): Partitions =>
    list.map(({ topic, partitions }) => {
      const name = names.get(topic) ?? topic;
      if (names.has(topic)) ids.set(name, topic);
      return { topic: name, partitions };
    });
  const renameAssignment = (sent: Sent<Assignment> | null): Sent<Assignment> | null =>
    sent?.value ? { ...sent, value: { ...sent.value, partitions: rename(sent.value.partitions) } } : sent;
  const members = round.members.map((member): Kip848Member => ({
    ...member,
    target: member.target && rename(member.target),
    assignment: renameAssignment(member.assignment),
    ...(member.steps && {
      steps: member.steps.map((step) => ({
        ...step,
        assigned: rename(step.assigned),
        revoking: rename(step.revoking),
      })),
    }),
  }));
  const partitionCounts = round.partitionCounts.map(([topic, count]): [string, number] => [
    names.get(topic) ?? topic,
    count,
  ]);
  return { ...round, members, partitionCounts, ...(ids.size > 0 && { topicIds: [...ids] }) };
}

/** Merges lists of names. A later list does not replace a name that an earlier one gives. */
export function mergeTopicNames(lists: readonly TopicNames[]): TopicNames {
  const names = new Map<string, string | null>();
  for (const list of lists) for (const [id, name] of list) names.set(id, names.get(id) ?? name);
  return names;
}

/**
 * Adds the names that follow from subscriptions. A target has only topics to which its member subscribes, so an id has
 * a name if just one topic is left that all the members with that id subscribe to.
 */
export function withInferredNames(names: TopicNames, rounds: readonly Kip848Round[]): TopicNames {
  const uses = rounds.flatMap(({ members, isConverted }) =>
    members.flatMap(({ target, subscription, pattern }) => {
      if (isConverted || pattern || !subscription?.value) return [];
      const { topics } = subscription.value;
      return (target ?? [])
        .filter(({ topic }) => names.get(topic) === null)
        .map(({ topic: id }) => ({ id, topics, members }));
    }),
  );
  const inferred = new Map(names);
  const usesById = groupBy(uses, ({ id }) => id);
  for (let hasProgressed = true; hasProgressed;) {
    hasProgressed = false;
    for (const [id, own] of usesById) {
      // A topic that is created again gets a new id, so a name is taken only by another id of the same round.
      const taken = new Set(
        own[0].members.flatMap(({ target }) => target ?? []).map(({ topic }) => inferred.get(topic)),
      );
      let candidates = own[0].topics.filter((topic) => !taken.has(topic));
      for (const { topics } of own)
        if (topics.length < own[0].topics.length) candidates = candidates.filter((topic) => topics.includes(topic));
      if (candidates.length !== 1) continue;
      inferred.set(id, candidates[0]);
      usesById.delete(id);
      hasProgressed = true;
    }
  }
  return inferred;
}

/** The topics that the round calls by their ids, because their names are unknown. */
export function unnamedTopics({ topicIds = [] }: Kip848Round): string[] {
  return topicIds.filter(([topic, id]) => topic === id).map(([topic]) => topic);
}

export function noteOnUnnamedTopics(rounds: readonly Kip848Round[]): string | null {
  const ids = [...new Set(rounds.flatMap(unnamedTopics))];
  if (ids.length === 0) return null;
  return (
    `Topics are shown by id where the source lacks the name: ${listOf(ids.map(printable))}. ` +
    'kafka-topics --describe lists the id of each topic. Or add a packet capture, or records in which the group commits offsets.'
  );
}
