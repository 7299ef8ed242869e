import { groupBy } from '../core/collections';
import { UserError } from '../core/errors';
import { fillInDefaultAssignor, notesOnKip848History } from '../core/model/kip-848-notes';
import { couldDescribe } from '../core/model/merge';
import { endsInKip848, mergeHistory, type SeriesParts } from '../core/model/merge-history';
import type { ClassicRound, Group, GroupEvent, Round, Timeouts } from '../core/model/model';
import { isClassic, isKip848, statedGenerationOrEpoch } from '../core/model/round';
import { splitIntoSeries } from '../core/model/series';
import { mergeTopicNames, type TopicNames, withInferredNames, withTopicNames } from '../core/model/topic-ids';
import { compareTimes } from '../core/model/time';
import { newestTimeouts, type StatedTimeouts } from '../core/model/timeouts';
import { compareNames, listOf } from '../core/words';
import { endingAfter } from './ending';
import type { Evidence, GroupFacts, Observation } from './evidence';
import { observationsByGroupId } from './group-ids';
import { withMigratedClassicMembers } from './kip-848/classic-members';
import { withInferredTargets } from './kip-848/infer-targets';
import { noteOnKip848Group, notesOnMissingEvidence } from './notes';
import { withRecordedRounds } from './recorded-history';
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
  const topicNames = mergeTopicNames(files.map(({ topicNamesById }) => topicNamesById));
  const groups = [...groupIds]
    .sort((a, b) => compareNames(a ?? '', b ?? ''))
    .map((groupId) => {
      const observations = byFile.map((byGroup) => byGroup.get(groupId) ?? []);
      const recorded = withRecordedRounds(groupId, files, observations);
      const names = recorded.topicNames.length > 0 ? mergeTopicNames([topicNames, ...recorded.topicNames]) : topicNames;
      const merged = mergeFacts(facts.get(groupId) ?? []);
      const stated = { ...merged, seenUntil: recorded.seenUntil ?? merged.seenUntil };
      const group = toGroup(groupId, recorded.files, stated, names);
      return { ...group, notes: [...group.notes, ...recorded.notes, ...problems] };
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
  const { series, wasRecreated } = seriesSinceLastCreation(files);
  const parts = series.map((each) => partsOfSeries(each, topicNames));
  const merged = mergeHistory(parts, !!stated.isKip848);
  const rounds = merged.rounds.map((round) => (isKip848(round) ? withInferredTargets(round) : round));
  const events = withClientIds(merged.events, rounds);
  const facts = { ...stated };
  if (endsInKip848(merged, !!stated.isKip848)) facts.isKip848 = true;
  else delete facts.isKip848;

  const assignorNote = fillInDefaultAssignor(rounds.filter(isKip848), facts.isKip848 ? facts.protocol : undefined);
  const newest = rounds.at(-1);
  if (newest) newest.protocol ??= facts.protocol ?? null;
  if (newest && statedGenerationOrEpoch(newest) === null) newest.memberCount ??= facts.memberCount ?? null;

  const newestSeries = parts[parts.length - 1];
  const ending = endingAfter(
    newest?.seriesAgo ? undefined : newest,
    events.filter(({ seriesAgo }) => !seriesAgo),
    facts,
  );
  const state = ending?.state ?? facts.state ?? null;
  const generations = rounds.filter(isClassic);
  const classicParts = newestSeries.parts.filter(isClassic);
  const notes = [
    ending?.note,
    ...notesOnKip848History({ rounds, events }),
    ...(facts.isKip848 ? [noteOnKip848Group(rounds, state)] : notesOnMissingEvidence(generations, facts, events)),
    assignorNote,
    !facts.isKip848 && noteOnConflictingDescription(generations, classicParts),
    !facts.isKip848 && noteOnAssignmentsWithoutGeneration(generations, classicParts),
    wasRecreated &&
      'The generations start again, so the group was deleted and created again. Only the newest one is shown.',
  ];
  const timeouts = timeoutsIn(series[series.length - 1], facts);
  return {
    groupId,
    state,
    ...(facts.isKip848 && { usesKip848: true }),
    rounds,
    events,
    notes: notes.filter((note) => typeof note === 'string'),
    ...(newest && (ending || newest.seriesAgo) && { isOutdated: true }),
    ...(facts.seenUntil && { seenUntil: facts.seenUntil }),
    ...(facts.offsets && { offsets: facts.offsets }),
    ...(timeouts && { timeouts }),
  };
}

/** A group that was created again has nothing to do with the old one. A group that changed its protocol is the same. */
function seriesSinceLastCreation(files: Observation[][]): { series: Observation[][][]; wasRecreated: boolean } {
  const series: Observation[][][] = [];
  const count = (lists: Observation[][]): number => lists.reduce((sum, { length }) => sum + length, 0);
  for (const all of splitIntoSeries(files).map(withMigratedClassicMembers).reverse()) {
    const current = sinceLastCreation(all);
    series.unshift(current);
    if (count(current) < count(all)) return { series, wasRecreated: true };
  }
  return { series, wasRecreated: false };
}

function partsOfSeries(files: Observation[][], knownNames: TopicNames): SeriesParts {
  const parts = files.flat().flatMap(({ round }) => round ?? []);
  const events = files.map((file) => file.flatMap(({ event }) => event ?? []));
  const names = withInferredNames(knownNames, parts.filter(isKip848));
  return {
    parts: parts.map((part) => (isKip848(part) ? withTopicNames(part, names) : part)),
    events: withoutRepeats(events).reduce(mergeEventsByTime, []),
  };
}

/**
 * A segment, its dump and the broker's log all report the same changes of protocol, so those are taken from the file
 * that has the most. An emptying that several files report is kept once.
 */
function withoutRepeats(files: GroupEvent[][]): GroupEvent[][] {
  if (files.length < 2) return files;
  const counts = files.map((events) => events.filter(({ kind }) => kind === 'protocol-changed').length);
  const main = counts.indexOf(Math.max(...counts));
  const emptyings = new Set<number | null>();
  return files.map((events, file) =>
    events.filter(({ kind, generation }) => {
      if (kind === 'protocol-changed') return file === main;
      if (kind !== 'group-emptied') return true;
      const isNew = !emptyings.has(generation);
      emptyings.add(generation);
      return isNew;
    }),
  );
}

/** A KIP-848 member's id is random, so an event that has only the id takes the member's names from the rounds. */
function withClientIds(events: GroupEvent[], rounds: readonly Round[]): GroupEvent[] {
  const named = rounds.filter(isKip848).flatMap(({ members }) => members.filter(({ clientId }) => clientId !== null));
  if (named.length === 0) return events;
  const members = new Map<string | null, (typeof named)[number]>(named.map((member) => [member.memberId, member]));
  return events.map((event) => {
    const member = event.clientId === null ? members.get(event.memberId) : undefined;
    if (!member) return event;
    return { ...event, clientId: member.clientId, groupInstanceId: event.groupInstanceId ?? member.groupInstanceId };
  });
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

/** A line that has an assignment and no generation is used only if the source shows no other round. */
function noteOnAssignmentsWithoutGeneration(rounds: ClassicRound[], parts: ClassicRound[]): string | null {
  const isUnplaced = ({ generation, hasAllMembers, members }: ClassicRound): boolean =>
    generation === null && !hasAllMembers && members.some(({ assignment }) => assignment?.printed);
  if (!parts.some(isUnplaced) || rounds.some(isUnplaced)) return null;
  return 'A log shows an assignment but not its generation, so it is left out.';
}
