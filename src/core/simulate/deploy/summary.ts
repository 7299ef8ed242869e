import { plural, secondsInWords } from '../../words';
import type { DeployRun } from './deploy-run';
import type { DeployFigures } from './figures';
import type { TimedRun } from './on-a-clock';

/** What a deploy costs, in a sentence or two. */
export function summaryOf(figures: DeployFigures, { simulator, isComplete }: DeployRun, timed?: TimedRun): string {
  const { rebalances, moved, pauses, pausedSeconds = 0, longestPauseSeconds = 0, durationSeconds = 0 } = figures;
  if (!timed) {
    const cost = `${plural(rebalances, 'rebalance')}, ${plural(moved, 'partition move')} and ${plural(pauses, 'pause')}`;
    const refusedStep = simulator.steps.findIndex(({ kind }) => kind === 'refused');
    return isComplete ? `The deploy takes ${cost}.` : `The deploy stalls at step ${refusedStep}, after ${cost}.`;
  }
  const outcome = isComplete ? '' : 'The deploy never ends, as new members cannot join. ';
  if (timed.leftUnread > 0)
    return `${outcome}${plural(timed.leftUnread, 'partition')} ${timed.leftUnread === 1 ? 'is' : 'are'} left unread until someone steps in.`;

  let partitionCount = 0;
  for (const held of simulator.start.holdings.values()) partitionCount += held.length;
  const average = secondsInWords(pausedSeconds / Math.max(1, partitionCount));
  const unread =
    pausedSeconds === 0
      ? 'No partition goes unread for a noticeable time'
      : `Partitions go unread for ${average} on average and ${secondsInWords(longestPauseSeconds)} at most at a time`;
  const rounds = rebalances === 0 ? 'with no rebalance,' : `in ${plural(rebalances, 'rebalance')}`;
  return `${outcome}${unread}, ${rounds} over ${secondsInWords(durationSeconds)}.`;
}
