// A group that is deleted and created again keeps its id, but counts its generations from 1 again. Merging its old and
// new rounds by generation would mix them up, so only what belongs to the newest group is kept.
import type { ClassicRound, GroupEvent } from '../core/model/model';
import { compareTimes, isSurelyLater } from '../core/model/time';
import type { Observation } from './evidence';

/** Takes one group's observations, file by file, and leaves out those from before it was last created. */
export function sinceLastCreation(files: readonly Observation[][]): Observation[][] {
  const trimmed = files.map((file) => file.slice(indexOfLastCreation(file, true))).filter(({ length }) => length > 0);
  const kept: Observation[][] = [];
  for (const file of sortFilesByLastTime(trimmed).toReversed()) {
    if (kept.every((later) => indexOfLastCreation([...file, ...later], false) === 0)) kept.push(file);
  }
  return trimmed.filter((file) => kept.includes(file));
}

/**
 * Sorts files, oldest first. The order can be wrong if they state no time zone, so the order alone does not prove that
 * a group was created again.
 */
function sortFilesByLastTime(files: Observation[][]): Observation[][] {
  const ends = new Map(
    files.map((file) => [file, file.map(roundOrEventOf).findLast(({ at }) => at?.hasDate)?.at?.millis]),
  );
  if ([...ends.values()].includes(undefined)) return files;
  return files.toSorted((a, b) => Number(ends.get(a)) - Number(ends.get(b)));
}

/**
 * The index of the first observation since the group was last created. `isOneFile` means that the observations are in
 * order of time.
 */
function indexOfLastCreation(observations: readonly Observation[], isOneFile: boolean): number {
  const members = observations.flatMap(({ round }) => round?.members ?? []);
  const staticIds = new Set(members.filter(({ groupInstanceId }) => groupInstanceId).map(({ memberId }) => memberId));
  let start = 0;
  let history = new GenerationHistory(staticIds, isOneFile);
  for (const [index, observation] of observations.entries()) {
    if (history.isContradictedBy(observation)) {
      start = indexOfGenerationStart(observations, index, start);
      history = new GenerationHistory(staticIds, isOneFile);
    }
    history.add(observation);
  }
  return start;
}

/**
 * Steps back to the first line of a generation. The line that reveals a new group may come later, because the leader is
 * named only at the end of a rebalance.
 */
function indexOfGenerationStart(observations: readonly Observation[], index: number, earliest: number): number {
  const { generation } = roundOrEventOf(observations[index]);
  let start = index;
  while (start > earliest && roundOrEventOf(observations[start - 1]).generation === generation) {
    // An earlier line that names a leader of this generation belongs to the old group, and the lines near it may too.
    if (observations[--start].round?.leader) return index;
  }
  return start > earliest ? start : index;
}

/** What has been seen of one group since it was created. */
class GenerationHistory {
  private readonly leaderByGeneration = new Map<number, string>();
  /** The round or event with the highest generation that the group is known to have reached. */
  private highest: ClassicRound | GroupEvent | undefined;
  private highestWithLeader: ClassicRound | undefined;
  private deletion: GroupEvent | undefined;

  constructor(
    private readonly staticMemberIds: ReadonlySet<string>,
    private readonly isOneFile: boolean,
  ) {}

  add({ round, event }: Observation): void {
    if (event?.kind === 'group-deleted') this.deletion = event;
    // Other events name the next generation, which the group may never have reached.
    const reached = round ?? (event.kind === 'group-emptied' ? event : undefined);
    if (reached?.generation == null) return;
    if (reached.generation > (this.highest?.generation ?? -1)) this.highest = reached;
    if (!round?.leader) return;
    this.leaderByGeneration.set(reached.generation, round.leader);
    if (reached.generation > (this.highestWithLeader?.generation ?? -1)) this.highestWithLeader = round;
  }

  /**
   * Whether the observation must come from a group that was created again. Within one group, generations rise with
   * time, and each generation has one leader.
   */
  isContradictedBy(observation: Observation): boolean {
    const content = roundOrEventOf(observation);
    const { generation } = content;
    if (generation === null) return false;
    if (this.deletion && this.isLater(content, this.deletion)) return true;

    // A coordinator that takes over may resume a few generations back, and a clock may be in another zone or be reset.
    // So only a fall to half the highest generation or less shows a new group, unless the times leave no doubt.
    const highest = this.highest?.generation ?? 0;
    const isSteep = generation <= Math.ceil(highest / 2);
    const { round, event } = observation;
    if (event) {
      const isFall = generation < highest || event.kind === 'member-joined';
      return event.reportedBy === 'coordinator' && isSteep && isFall && this.isLater(event, this.highest);
    }
    if (round.leader === null) return false;
    const known = this.leaderByGeneration.get(generation);
    // A static leader gets another id when it restarts.
    if (known !== undefined) return isSteep && known !== round.leader && !this.staticMemberIds.has(known);
    const newest = this.highestWithLeader;
    if (!newest || generation > Number(newest.generation) || round.leader === newest.leader) return false;
    return isSteep ? this.isLater(round, newest) : isSurelyLater(round.at, newest.at);
  }

  /** In one file, the order of the lines decides where the times cannot. */
  private isLater({ at }: ClassicRound | GroupEvent, other: ClassicRound | GroupEvent | undefined): boolean {
    const order = compareTimes(at, other?.at ?? null);
    return this.isOneFile ? (order ?? 1) > 0 : !!at?.hasDate && (order ?? 0) > 0;
  }
}

function roundOrEventOf({ round, event }: Observation): ClassicRound | GroupEvent {
  return round ?? event;
}
