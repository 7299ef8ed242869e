import { plural, secondsInWords } from '../../words';
import type { DeployRun } from './deploy-run';
import type { DeployFigures } from './figures';
import type { TimedRun } from './on-a-clock';

/** What a deploy costs, in a sentence or two. */
export function summaryOf(
  figures: DeployFigures,
  { simulator, hazards, isComplete }: DeployRun,
  timed?: TimedRun,
): string {
  const { rebalances, moved, pauses, pausedSeconds = 0, longestPauseSeconds = 0, durationSeconds = 0 } = figures;
  if (!timed) {
    const cost = `${plural(rebalances, 'rebalance')}, ${plural(moved, 'partition move')} and ${plural(pauses, 'pause')}`;
    const refusedStep = simulator.steps.findIndex(({ kind }) => kind === 'refused');
    return isComplete ? `The deploy takes ${cost}.` : `The deploy stalls at step ${refusedStep}, after ${cost}.`;
  }
  let partitionCount = 0;
  for (const held of simulator.start.holdings.values()) partitionCount += held.length;
  const average = secondsInWords(pausedSeconds / Math.max(1, partitionCount));
  const { leftUnread } = timed;
  const sentences = [
    !isComplete && 'The deploy never ends, as new members cannot join.',
    isComplete && hazards.hasRefusal && 'New members are refused until the old ones are gone.',
    leftUnread > 0 &&
      `${plural(leftUnread, 'partition')} ${leftUnread === 1 ? 'is' : 'are'} left unread until someone steps in.`,
    leftUnread === 0 &&
      (pausedSeconds === 0
        ? 'No partition goes unread for a noticeable time.'
        : `Partitions go unread for ${average} on average, counting all their pauses, and the longest pause is ${secondsInWords(longestPauseSeconds)}.`),
    isComplete &&
      (rebalances === 0
        ? `The deploy takes ${secondsInWords(durationSeconds)}, with no rebalance.`
        : `The deploy takes ${plural(rebalances, 'rebalance')} over ${secondsInWords(durationSeconds)}.`),
  ];
  return sentences.filter(Boolean).join(' ');
}
