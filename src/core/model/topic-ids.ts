// KIP-848 records and heartbeats give topics by id. The names come from other messages, often in another file.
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

/** The topics that the round calls by their ids, because their names are unknown. */
export function unnamedTopics({ topicIds = [] }: Kip848Round): string[] {
  return topicIds.filter(([topic, id]) => topic === id).map(([topic]) => topic);
}

export function noteOnUnnamedTopics(rounds: readonly Kip848Round[]): string | null {
  const ids = [...new Set(rounds.flatMap(unnamedTopics))];
  if (ids.length === 0) return null;
  return (
    `Topics are shown by id where the source lacks the name: ${listOf(ids.map(printable))}. ` +
    'kafka-topics --describe lists the id of each topic.'
  );
}
