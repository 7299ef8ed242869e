// A group that changes its protocol while it has members goes on counting: its generation becomes its epoch, or the
// other way round. A group that changes its protocol while it is empty counts from the start again. A series is the
// part of a group's history in which the numbers only rise, so that a number names one rebalance.
import type { Group, GroupEvent, Round } from './model';
import { statedGenerationOrEpoch } from './round';
import type { Time } from './time';

/** A part of a round, or an event. */
export type HistoryItem = { round: Round; event?: undefined } | { event: GroupEvent; round?: undefined };

type History = Pick<Group, 'rounds' | 'events'>;

/** The group's rounds and events, in one entry for each series. The oldest series comes first. */
export function seriesOf(group: History): History[] {
  const { rounds, events } = group;
  const oldest = Math.max(rounds.at(0)?.seriesAgo ?? 0, events.at(0)?.seriesAgo ?? 0);
  if (oldest === 0) return [group];
  const numbers = new Set([...rounds, ...events].map(({ seriesAgo = 0 }) => seriesAgo));
  return [...numbers]
    .sort((a, b) => b - a)
    .map((number) => {
      const isInSeries = ({ seriesAgo = 0 }: Round | GroupEvent): boolean => seriesAgo === number;
      return { rounds: rounds.filter(isInSeries), events: events.filter(isInSeries) };
    });
}

/**
 * Takes one list of items for each file, and returns such lists for each series, oldest first. The file that shows the
 * most series says when each began. The other files are cut by time, and what has no date counts as newest.
 */
export function splitIntoSeries<Item extends HistoryItem>(files: readonly Item[][]): Item[][][] {
  const starts = files.map(startsOfSeries);
  const most = starts.reduce((count, { length }) => Math.max(count, length), 0);
  if (most === 0) return [[...files]];
  const main = starts.findIndex(({ length }) => length === most);
  const startTimes = starts[main].map((index) => timeOf(files[main][index])?.millis ?? -Infinity);
  const series = Array.from({ length: most + 1 }, () => files.map((): Item[] => []));
  files.forEach((items, file) => {
    items.forEach((item, index) => {
      const at = timeOf(item);
      const begun =
        starts[file].length === most
          ? starts[file].filter((start) => start <= index)
          : startTimes.filter((millis) => !at?.hasDate || millis <= at.millis + CLOCK_SLACK_MILLIS);
      series[begun.length][file].push(item);
    });
  });
  return series;
}

/** A member logs its first join a moment before the broker writes the change of protocol. */
const CLOCK_SLACK_MILLIS = 200;

/**
 * The index of each item with which a new series begins. That is where the protocol changes, if the group was empty
 * then or if its numbers fall.
 */
function startsOfSeries(items: readonly HistoryItem[]): number[] {
  const starts: number[] = [];
  let last: { type: Round['type']; number: number; index: number } | undefined;
  // These are the newest events of their kinds since the last round.
  let emptiedIndex: number | undefined;
  let changeIndex: number | undefined;
  items.forEach(({ round, event }, index) => {
    if (event?.kind === 'group-emptied' && event.generation !== 0) emptiedIndex = index;
    if (event?.kind === 'group-deleted') last = emptiedIndex = undefined;
    if (event?.kind === 'protocol-changed') {
      changeIndex = index;
      if (emptiedIndex === undefined && !isOfNewGroup(items.at(index + 1))) return;
      starts.push(index);
      last = emptiedIndex = undefined;
    }
    const number = round && isNumberOfGroup(round) ? statedGenerationOrEpoch(round) : null;
    if (!round || number === null) return;
    if (last && last.type !== round.type && (emptiedIndex !== undefined || number < last.number)) {
      const between = items.slice(last.index, index);
      const cause = between.findIndex((item) => item.event?.generation === number);
      if (changeIndex !== undefined) starts.push(changeIndex);
      else if (emptiedIndex !== undefined) starts.push(emptiedIndex + 1);
      else starts.push(cause < 0 ? index : last.index + cause);
    }
    last = { type: round.type, number, index };
    emptiedIndex = changeIndex = undefined;
  });
  return starts;
}

/** One member's view is no proof of the group's protocol, because a KIP-848 group may have classic members. */
function isNumberOfGroup(round: Round): boolean {
  return round.type === 'kip-848' || !!round.leader || round.hasAllMembers || round.memberCount !== null;
}

/** Whether the item is the first record of a group that had no members. The group's emptying may be in another file. */
function isOfNewGroup(item: HistoryItem | undefined): boolean {
  if (item?.round?.type === 'kip-848') return item.round.order === 'recorded' && !item.round.isConverted;
  return item?.event?.kind === 'group-emptied' && item.event.generation === 0;
}

function timeOf({ round, event }: HistoryItem): Time | null {
  return (round ?? event).at;
}
