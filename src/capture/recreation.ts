// A group that is deleted and created again keeps its id, but counts its generations from 1 again. Merging its old and
// new rounds by generation would mix them up, so only what belongs to the newest group is kept.
import type { GroupEvent, Round } from '../core/model/model';
import { compareTimes, isSurelyLater } from '../core/model/time';
import { leaderOf, statedGenerationOrEpoch } from '../core/model/round';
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
  const generation = generationIn(observations[index]);
  let start = index;
  while (start > earliest && generationIn(observations[start - 1]) === generation) {
    // An earlier line that names a leader of this generation belongs to the old group, and the lines near it may too.
    if (leaderIn(observations[--start])) return index;
  }
  return start > earliest ? start : index;
}

/** What has been seen of one group since it was created. */
class GenerationHistory {
  private readonly leaderByGeneration = new Map<number, string>();
  /** The round or event with the highest generation that the group is known to have reached. */
  private highest: Observation | undefined;
  private highestWithLeader: Observation | undefined;
  private deletion: Observation | undefined;

  constructor(
    private readonly staticMemberIds: ReadonlySet<string>,
    private readonly isOneFile: boolean,
  ) {}

  add(observation: Observation): void {
    const { event } = observation;
    if (event?.kind === 'group-deleted') this.deletion = observation;
    const generation = generationIn(observation);
    // Other events name the next generation, which the group may never have reached.
    if (generation === null || (event && event.kind !== 'group-emptied')) return;
    if (generation > (generationIn(this.highest) ?? -1)) this.highest = observation;
    const leader = leaderIn(observation);
    if (!leader) return;
    this.leaderByGeneration.set(generation, leader);
    if (generation > (generationIn(this.highestWithLeader) ?? -1)) this.highestWithLeader = observation;
  }

  /**
   * Whether the observation must come from a group that was created again. Within one group, generations rise with
   * time, and each generation has one leader.
   */
  isContradictedBy(observation: Observation): boolean {
    const generation = generationIn(observation);
    if (generation === null) return false;
    if (this.deletion && this.isLater(observation, this.deletion)) return true;

    // A coordinator that takes over may resume a few generations back, and a clock may be in another zone or be reset.
    // So only a fall to half the highest generation or less shows a new group, unless the times leave no doubt.
    const highest = generationIn(this.highest) ?? 0;
    const isSteep = generation <= Math.ceil(highest / 2);
    const { round, event } = observation;
    // The record of a group that has just been created may be written after its first rebalance has begun.
    if (generation === 0 && !this.isOneFile) return false;
    if (event) {
      const isFall = generation < highest || event.kind === 'member-joined';
      return event.reportedBy === 'coordinator' && isSteep && isFall && this.isLater(observation, this.highest);
    }
    const leader = leaderOf(round);
    if (leader === null) return false;
    const known = this.leaderByGeneration.get(generation);
    // A static leader gets another id when it restarts.
    if (known !== undefined) return isSteep && known !== leader && !this.staticMemberIds.has(known);
    const newest = this.highestWithLeader;
    if (!newest || generation > Number(generationIn(newest)) || leader === leaderIn(newest)) return false;
    return isSteep ? this.isLater(observation, newest) : isSurelyLater(round.at, roundOrEventOf(newest).at);
  }

  /** In one file, the order of the lines decides where the times cannot. */
  private isLater(observation: Observation, other: Observation | undefined): boolean {
    const { at } = roundOrEventOf(observation);
    const order = compareTimes(at, other ? roundOrEventOf(other).at : null);
    return this.isOneFile ? (order ?? 1) > 0 : !!at?.hasDate && (order ?? 0) > 0;
  }
}

function roundOrEventOf({ round, event }: Observation): Round | GroupEvent {
  return round ?? event;
}

function generationIn(observation: Observation | undefined): number | null {
  return observation?.round ? statedGenerationOrEpoch(observation.round) : (observation?.event.generation ?? null);
}

function leaderIn({ round }: Observation): string | null {
  return round ? leaderOf(round) : null;
}
