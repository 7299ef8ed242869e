import { isSticky } from '../../model/member';
import { printable } from '../../words';
import { namesWithVerb } from '../finding';
import type { Rule } from '../rule-context';

/** Finds a group that uses an assignor that is not sticky, although some members offer a sticky assignor. */
export const stickyNotInUse: Rule = ({ round: { protocol, members }, nameOf }) => {
  const sticky = members.flatMap(({ protocols }) => protocols?.find(isSticky) ?? []).at(0);
  if (sticky === undefined || protocol === null || isSticky(protocol)) return [];
  const idsOf = (offersIt: boolean): string[] =>
    members.filter(({ protocols }) => protocols?.includes(sticky) === offersIt).map(({ memberId }) => memberId);
  const offering = idsOf(true);
  const lacking = idsOf(false);
  const chosen = printable(protocol);
  return [
    {
      code: 'sticky-not-in-use',
      severity: 'info',
      members: lacking.length > 0 ? lacking : offering,
      partitions: [],
      title: `${namesWithVerb(offering, nameOf, 'offers', 'offer')} ${sticky}, but the group uses ${chosen}.`,
      details: [
        'So a rebalance does not try to keep partitions with their owners.',
        lacking.length > 0
          ? `The coordinator picks only what every member offers, and ${namesWithVerb(lacking, nameOf, 'does', 'do')} not offer ${sticky}. Add it there.`
          : `Each member votes for the first assignor on its list that all members offer. Once all offer ${sticky}, take ${chosen} out of partition.assignment.strategy.`,
      ],
    },
  ];
};
