import { groupBy } from '../core/collections';
import { UserError } from '../core/errors';
import { couldDescribe, mergeRounds } from '../core/model/merge';
import type { ClassicRound, Group, GroupEvent, Kip848Round, Timeouts } from '../core/model/model';
import { isClassic, isKip848, newKip848Round, statedGenerationOrEpoch } from '../core/model/round';
import { mergeTargets } from '../core/model/merge-targets';
import { noteOnUnnamedTopics, type TopicNames, withTopicNames } from '../core/model/topic-ids';
import { compareTimes } from '../core/model/time';
import { newestTimeouts, type StatedTimeouts } from '../core/model/timeouts';
import { compareNames, listOf } from '../core/words';
import { endingAfter } from './ending';
import type { Evidence, GroupFacts, Observation } from './evidence';
import { observationsByGroupId } from './group-ids';
import { withMigratedClassicMembers } from './kip-848/classic-members';
import { withInferredTargets } from './kip-848/infer-targets';
import { notesOnMissingEvidence } from './notes';
import { sinceLastCreation } from './recreation';

/**
 * Merges what the files hold into one Group for each group id. A file that shows no group gets a note. Throws if no
 * file shows one.
 */
export function toGroups(files: readonly Evidence[]): Group[] {
  const byFile = observationsByGroupId(files);
  const facts = groupBy(
    // A table that does not name its group belongs to the group in which its members were found.
    files.flatMap((file, i) =>
      [...file.factsByGroup.values()].map((each) => ({
        ...each,
        groupId: each.groupId ?? [...byFile[i].keys()].at(0) ?? null,
      })),
    ),
    ({ groupId }) => groupId,
  );
  const groupIds = new Set([facts, ...byFile].flatMap((byGroup) => [...byGroup.keys()]));
  if (groupIds.size === 0 && files.every(({ snapshotGroups }) => snapshotGroups.length === 0)) {
    const [problem] = (
      files.find(({ failure }) => failure) ?? files.reduce((a, b) => (b.adviceRank > a.adviceRank ? b : a))
    ).problems;
    throw new UserError(
      files.length > 1 ? `None of the ${files.length} files shows a consumer group. ${problem}` : problem,
    );
  }
  const problems = problemsToShow(files);
  const topicNames = topicNamesIn(files);
  const groups = [...groupIds]
    .sort((a, b) => compareNames(a ?? '', b ?? ''))
    .map((groupId) => {
      const observations = byFile.map((byGroup) => byGroup.get(groupId) ?? []);
      const group = toGroup(
        groupId,
        withMigratedClassicMembers(observations),
        mergeFacts(facts.get(groupId) ?? []),
        topicNames,
      );
      return { ...group, notes: [...group.notes, ...problems] };
    });
  return withSnapshotGroups(groups, files, problems);
}

/** `files` has this group's observations, in one list for each file. */
function toGroup(
  groupId: string | null,
  files: Observation[][],
  stated: Partial<GroupFacts>,
  topicNames: TopicNames,
): Group {
  const current = sinceLastCreation(files);
  const allParts = current.flat().flatMap(({ round }) => round ?? []);
  const parts = allParts.filter(isClassic);
  const targets = mergeTargets(allParts.filter(isKip848).map((part) => withTopicNames(part, topicNames))).map(
    withInferredTargets,
  );
  const facts = targets.length > 0 ? { ...stated, isKip848: true } : stated;
  const events = current.map((file) => file.flatMap(({ event }) => event ?? [])).reduce(mergeEventsByTime, []);
  const rounds = mergeRounds(parts);
  const newest = rounds.at(-1);
  if (newest) newest.protocol ??= facts.protocol ?? null;
  if (newest?.generation === null) newest.memberCount ??= facts.memberCount ?? null;

  const ending = endingAfter(newest, events, facts);
  const notes = [
    ending?.note,
    ...notesOnMissingEvidence(rounds, facts, events),
    noteOnUnnamedTopics(targets),
    noteOnConflictingDescription(rounds, parts),
    noteOnAssignmentsWithoutGeneration(rounds, parts),
    current.flat().length < files.flat().length &&
      'The generations start again, so the group was deleted and created again. Only the newest one is shown.',
  ];
  const isKip848Table = facts.isKip848 && newest?.generation === null && newest.hasAllMembers;
  const shown = isKip848Table ? rounds.map((round) => (round === newest ? toKip848Round(round) : round)) : rounds;
  const timeouts = timeoutsIn(current, facts);
  return {
    groupId,
    state: ending?.state ?? facts.state ?? null,
    ...(facts.isKip848 && { usesKip848: true }),
    rounds: facts.isKip848 && !newest && targets.length === 0 ? kip848RoundsFromEvents(events) : [...shown, ...targets],
    events,
    notes: notes.filter((note) => typeof note === 'string'),
    ...(ending && newest && targets.length === 0 && { isOutdated: true }),
    ...(facts.offsets && { offsets: facts.offsets }),
    ...(timeouts && { timeouts }),
  };
}

function topicNamesIn(files: readonly Evidence[]): TopicNames {
  const names = new Map<string, string | null>();
  for (const { topicNamesById } of files)
    for (const [id, name] of topicNamesById) names.set(id, name ?? names.get(id) ?? null);
  return names;
}

function timeoutsIn(files: readonly Observation[][], facts: Partial<GroupFacts>): Timeouts | undefined {
  const stated: StatedTimeouts[] = [];
  for (const file of files) {
    for (const { round, event, timeouts } of file) {
      // Under KIP-848 the broker sets the session, so a member that states its own is from before a migration.
      if (timeouts && !(facts.isKip848 && timeouts.sessionMs))
        stated.push({ generation: round ? statedGenerationOrEpoch(round) : event.generation, ...timeouts });
    }
  }
  return newestTimeouts(stated);
}

/** KafkaJS reports a KIP-848 group as Dead, so any other state from another file wins. So does a later epoch's. */
function mergeFacts(facts: readonly GroupFacts[]): Partial<GroupFacts> {
  const deadFirst = facts.toSorted(
    (a, b) => Number(b.state === 'Dead') - Number(a.state === 'Dead') || (a.stateEpoch ?? 0) - (b.stateEpoch ?? 0),
  );
  return deadFirst.reduce((merged, each) => ({ ...merged, ...each }), {});
}

/** Merges two files' events. Each list keeps its own order. */
function mergeEventsByTime(first: GroupEvent[], second: GroupEvent[]): GroupEvent[] {
  const merged: GroupEvent[] = [];
  let next = 0;
  for (const event of first) {
    while (next < second.length && isEarlier(second[next], event)) merged.push(second[next++]);
    merged.push(event);
  }
  return merged.concat(second.slice(next));
}

/** Compares by time, or by generation if the times cannot be compared. */
function isEarlier(a: GroupEvent, b: GroupEvent): boolean {
  return (compareTimes(a.at, b.at) ?? (a.generation ?? Infinity) - (b.generation ?? Infinity)) < 0;
}

/**
 * A description is a list of all members with no generation. `parts` are the rounds as they were observed, before
 * merging.
 */
function noteOnConflictingDescription(rounds: ClassicRound[], parts: ClassicRound[]): string | null {
  const numbered = rounds.findLast(({ generation }) => generation !== null);
  const descriptions = parts.filter(({ generation, hasAllMembers }) => generation === null && hasAllMembers);
  if (!numbered || descriptions.every((description) => couldDescribe(description, numbered))) return null;
  return `A description of the group differs from generation ${numbered.generation}, so it is from another time. Open it alone to see it as it is.`;
}

/** A table of members looks the same under both protocols, so its type is known only once all files have been read. */
function toKip848Round({ protocol, at, where, hasAllMembers, memberCount, members }: ClassicRound): Kip848Round {
  const round = newKip848Round({ protocol, at, where, hasAllMembers, memberCount });
  round.members = members.map((member) => ({ ...member, memberEpoch: null, target: null, pattern: null }));
  return round;
}

/** Appends the groups of snapshot files to the merged groups. `problems` are those of all the files. */
function withSnapshotGroups(merged: Group[], files: readonly Evidence[], problems: string[]): Group[] {
  const found = files.flatMap(({ fileName, snapshotGroups }) =>
    snapshotGroups.map((group) => ({ name: fileName, group })),
  );
  const namesakes = groupBy([...merged, ...found.map(({ group }) => group)], ({ groupId }) => groupId);
  const kept = found.map(({ name, group }) => {
    const isRepeated = namesakes.get(group.groupId)?.length !== 1;
    const note = `This group is listed more than once, as a snapshot is never merged with other files. This is from ${name}.`;
    return { ...group, notes: [...group.notes, ...(isRepeated ? [note] : []), ...problems] };
  });
  return [...merged, ...kept];
}

/** The problems of all the files. If several files had nothing of use, one sentence stands for those files. */
function problemsToShow(files: readonly Evidence[]): string[] {
  const useless = files.filter((file) => file.isEmpty && !file.failure);
  if (useless.length <= 1) return files.flatMap(({ problems }) => [...problems]);
  const others = files.filter((file) => !file.isEmpty || file.failure);
  const summary = `Nothing of use was found in ${listOf(useless.map(({ fileName }) => fileName))}. Open one alone to see why.`;
  return [...others.flatMap(({ problems }) => [...problems]), summary];
}

/** A broker logs each target assignment of a KIP-848 group with its epoch, but not with its members. */
function kip848RoundsFromEvents(events: readonly GroupEvent[]): Kip848Round[] {
  const targets = events.filter(
    ({ kind, reportedBy }) => kind === 'rebalance-completed' && reportedBy === 'coordinator',
  );
  return [...groupBy(targets, ({ generation }) => generation)].map(([epoch, [{ at, where, protocols }]]) =>
    newKip848Round({
      groupEpoch: epoch,
      assignmentEpoch: epoch,
      protocol: protocols?.[0] ?? null,
      at,
      where,
      hasAllMembers: false,
    }),
  );
}

/** A line that has an assignment and no generation is used only if the source shows no other round. */
function noteOnAssignmentsWithoutGeneration(rounds: ClassicRound[], parts: ClassicRound[]): string | null {
  const isUnplaced = ({ generation, hasAllMembers, members }: ClassicRound): boolean =>
    generation === null && !hasAllMembers && members.some(({ assignment }) => assignment?.printed);
  if (!parts.some(isUnplaced) || rounds.some(isUnplaced)) return null;
  return 'A log shows an assignment but not its generation, so it is left out.';
}
