import { isSticky } from '../../model/member';
import { generationOf } from '../../model/round';
import { rebalanceEndingAt } from '../history/changes';
import { plural, printable } from '../../words';
import type { Rule } from '../rule-context';

/** Finds a rebalance that moved more partitions than an even assignment needed. */
export const needlessMoves: Rule = ({ round, rounds, index, settled, cache }) => {
  const rebalance = settled && rebalanceEndingAt(rounds, index, cache);
  if (!rebalance) return [];
  const { from, length, moved, needed } = rebalance;
  if (needed === null || moved <= needed) return [];
  // If the source lacks some rounds in between, those rounds may have needed the extra moves.
  if ((generationOf(round) ?? NaN) - (generationOf(from) ?? NaN) !== length) return [];
  return [
    {
      code: 'needless-moves',
      severity: 'info',
      members: [],
      partitions: [],
      title: `The rebalance moved ${plural(moved, 'partition')}, where balance needed ${needed}.`,
      details: [
        'A partition that moves loses its owner’s caches and local state, and its uncommitted records are read again.',
        isSticky(round.protocol)
          ? 'Look for a claim that was stale, tied or dropped. Racks and differing subscriptions also make a sticky assignor move more.'
          : `${printable(round.protocol ?? 'The assignor')} does not keep partitions in place here. Preview cooperative-sticky with a what-if.`,
      ],
    },
  ];
};
