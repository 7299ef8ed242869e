import { isSticky } from '../../model/member';
import type { Owners } from '../../model/owners';
import type { SubscriptionGroup } from '../../model/subscription-groups';
import { plural, printable } from '../../words';
import type { Rule } from '../rule-context';

/** Finds two members whose numbers of partitions differ by two or more, where moving partitions could even them out. */
export const imbalance: Rule = ({ round, settled, isSurelySettled, subscriptionGroups, nameOf }) => {
  if (!settled || !isSurelySettled || !subscriptionGroups) return [];
  const direct = findLoadGap(settled, subscriptionGroups, false);
  const gap = direct ?? (subscriptionGroups.length > 1 ? findLoadGap(settled, subscriptionGroups, true) : null);
  if (!gap) return [];
  const [heavy, light] = [gap.heavy, gap.light].map((member) => round.members[member].memberId);
  const isAssignorFault = !!direct && isSticky(round.protocol);
  return [
    {
      code: 'imbalance',
      severity: isAssignorFault ? 'warning' : 'info',
      members: [heavy, light],
      partitions: [],
      title: `${nameOf(heavy)} has ${plural(settled.loads[gap.heavy], 'partition')}, and ${nameOf(light)} has ${settled.loads[gap.light]}.`,
      details: [
        direct
          ? `${nameOf(light)} could take some of ${printable(gap.topic)}. The member with the most partitions is the first to lag.`
          : 'No single move evens them out, but a chain of moves through other members does. The member with the most partitions is the first to lag.',
        adviceFor(round.protocol, !!direct),
      ],
    },
  ];
};

function adviceFor(protocol: string | null, isDirect: boolean): string {
  if (!isDirect)
    return 'The assignor does not look for such chains. Giving the members the same topics removes the gap.';
  if (isSticky(protocol))
    return 'A sticky assignor should not leave this gap. Restart the member with more partitions to rebalance, and upgrade the leader’s client if the gap returns.';
  return `${printable(protocol ?? 'The assignor')} does not even out totals here. Preview a sticky assignor with a what-if.`;
}

/**
 * `heavy` has at least two partitions more than `light`, and could give up a partition of `topic`. Both are indexes
 * into the round's members.
 */
interface LoadGap {
  heavy: number;
  light: number;
  topic: string;
}

/**
 * Finds a member that could pass a partition to a member with at least two fewer: directly, which breaks KIP-54's
 * balance, or along a chain of members. A plan is as even as possible exactly when there is no such chain. Each topic
 * is searched once, from the least loaded member that can reach it.
 */
function findLoadGap(
  { loads, topics }: Owners,
  subscriptionGroups: SubscriptionGroup[],
  followsChains: boolean,
): LoadGap | null {
  const groupOf = new Map(
    subscriptionGroups.flatMap((group) => group.members.map((member) => [member, group] as const)),
  );
  const seenGroups = new Set<SubscriptionGroup | undefined>();
  const seenTopics = new Set<string>();
  const lightestFirst = [...loads.keys()].sort((a, b) => loads[a] - loads[b]);
  const highestLoad = loads[lightestFirst[loads.length - 1]];
  for (const light of lightestFirst.filter((member) => loads[member] <= highestLoad - 2)) {
    const reached = new Set([groupOf.get(light)]);
    for (const group of reached) {
      if (seenGroups.has(group)) continue;
      seenGroups.add(group);
      for (const topic of group?.topics ?? []) {
        const owners = seenTopics.has(topic) ? [] : (topics.get(topic)?.holders ?? []);
        seenTopics.add(topic);
        const heavy = owners.reduce((a, b) => (loads[b] > loads[a] ? b : a), light);
        if (loads[heavy] >= loads[light] + 2) return { heavy, light, topic };
        if (followsChains) for (const owner of owners) reached.add(groupOf.get(owner));
      }
    }
  }
  return null;
}
