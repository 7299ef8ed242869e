import type { ClassicRound } from '../../model/model';
import { sizeOf } from '../../model/partitions';
import type { Rule } from '../rule-context';
import { newestClaimedGeneration } from './stale-claim';

/** Finds members that come back from an older generation than the others, but claim no partitions. */
export const missedRound: Rule<ClassicRound> = (context) => {
  const highest = newestClaimedGeneration(context);
  return context.claimants
    .filter(({ claim }) => claim.generation !== null && claim.generation < highest && sizeOf(claim.partitions) === 0)
    .map(({ member: { memberId }, claim }) => ({
      code: 'missed-round',
      severity: 'info',
      members: [memberId],
      partitions: [],
      title: `${context.nameOf(memberId)} missed a rebalance: it came back from generation ${claim.generation}, while others are at ${highest}.`,
      details: [
        'It claims nothing, so there is no conflict. What it had read but not committed was read again by others.',
        'If this repeats, look in its log for a pause longer than session.timeout.ms or max.poll.interval.ms.',
      ],
    }));
};
