import { isKip848Member } from '../../model/member';
import { joinClauses, compareNames, listOf, printable } from '../../words';
import { namesWithVerb } from '../finding';
import type { Rule } from '../rule-context';

/** Finds members that subscribe to other topics than most of the group does. */
export const subscriptionMismatch: Rule = ({ round, subscriptionGroups, nameOf }) => {
  // The broker does not say what a pattern matches.
  if (
    !subscriptionGroups ||
    subscriptionGroups.length < 2 ||
    round.members.some((member) => isKip848Member(member) && member.pattern)
  )
    return [];
  const [usual, ...others] = subscriptionGroups.toSorted((a, b) => b.members.length - a.members.length);
  const idsOf = (members: number[]): string[] => members.map((member) => round.members[member].memberId);
  const onlyIn = (one: ReadonlySet<string>, other: ReadonlySet<string>): string =>
    listOf(
      [...one]
        .filter((topic) => !other.has(topic))
        .sort(compareNames)
        .map(printable),
    );
  const differences = others.map(({ topics, members }, i) => {
    // Only the first four differences are shown, so the topics of the rest are not listed.
    const [extra, missing] = i < 4 ? [onlyIn(topics, usual.topics), onlyIn(usual.topics, topics)] : [];
    const ids = idsOf(members);
    if (!extra) return `${namesWithVerb(ids, nameOf, 'lacks', 'lack')} ${missing}`;
    return `${namesWithVerb(ids, nameOf, 'adds', 'add')} ${extra}${missing && `, without ${missing}`}`;
  });
  return [
    {
      code: 'subscription-mismatch',
      severity: 'info',
      members: idsOf(others.flatMap(({ members }) => members)),
      partitions: [],
      title: 'Members subscribe to different topics.',
      details: [
        `Unlike ${listOf(idsOf(usual.members).map(nameOf).sort(compareNames), 3)}, ${joinClauses(differences)}`,
        'A topic is shared only by the members that subscribe to it, so they carry all of its load.',
        'This is normal during a deploy. If it lasts, check whether two applications use one group.id.',
      ],
    },
  ];
};
