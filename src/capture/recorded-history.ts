// The records of one KIP-848 group may be spread over several segments, and each record builds on those before it. So
// they are turned into rounds only once every file has been read.
import { groupBy } from '../core/collections';
import { notesOnRecords, RecordedTargets } from '../core/protocol/recorded-targets';
import type { Time } from '../core/model/time';
import type { TopicNames } from '../core/model/topic-ids';
import type { Evidence, FoundRecord, Observation } from './evidence';

/** One group's observations, with those that its KIP-848 records give. */
export interface RecordedHistory {
  /** One list for each file, or for each run of segments that follow one another. */
  files: Observation[][];
  notes: string[];
  topicNames: TopicNames[];
  /** The time of the newest record in the files that have the group's records. */
  seenUntil: Time | undefined;
}

/** Files whose records follow one another. A segment and a dump of that segment are in different runs. */
interface Run {
  targets: RecordedTargets;
  observations: Observation[];
  lastOffset: number;
}

/** `observations` has the group's observations in each of the files. */
export function withRecordedRounds(
  groupId: string | null,
  files: readonly Evidence[],
  observations: readonly Observation[][],
): RecordedHistory {
  const sources = files.map((file, i) => ({
    records: inOrderOfOffsets(file.kip848RecordsByGroup.get(groupId) ?? []),
    observations: observations[i],
    endsAt: file.lastRecordTime,
  }));
  const withRecords = sources.filter(({ records }) => records.length > 0);
  const runs: Run[] = [];
  for (const source of withRecords.sort((a, b) => (a.records[0].offset ?? 0) - (b.records[0].offset ?? 0))) {
    const firstOffset = source.records[0].offset ?? -Infinity;
    let run = runs.find(({ lastOffset }) => lastOffset < firstOffset);
    if (!run) runs.push((run = { targets: new RecordedTargets(), observations: [], lastOffset: 0 }));
    run.lastOffset = source.records.at(-1)?.offset ?? Infinity;
    for (const item of inFileOrder(source.records, source.observations))
      for (const added of run.targets.add(item)) run.observations.push({ groupId, ...added });
  }
  return {
    files: [...runs, ...sources.filter(({ records }) => records.length === 0)].map((each) => each.observations),
    notes: notesOnRecords({
      hasGaps: runs.length > 0 && runs.every(({ targets }) => targets.hasGaps),
      hasUnreadableRecords: runs.some(({ targets }) => targets.hasUnreadableRecords),
    }),
    seenUntil: withRecords
      .flatMap(({ endsAt }) => endsAt ?? [])
      .sort((a, b) => a.millis - b.millis)
      .at(-1),
    topicNames: runs.map(({ targets }) => targets.topicNames),
  };
}

/** A dump may have several segments in any order, or one segment twice. */
function inOrderOfOffsets(records: FoundRecord[]): FoundRecord[] {
  if (records.some(({ offset }) => offset === null)) return records;
  const sorted = records.toSorted((a, b) => Number(a.offset) - Number(b.offset));
  return sorted.filter(({ offset }, i) => offset !== sorted[i - 1]?.offset);
}

function inFileOrder(records: FoundRecord[], observations: readonly Observation[]): (FoundRecord | Observation)[] {
  const recordsAfter = groupBy(records, ({ follows }) => follows);
  return [
    ...(recordsAfter.get(undefined) ?? []),
    ...observations.flatMap((each) => [each, ...(recordsAfter.get(each) ?? [])]),
  ];
}
