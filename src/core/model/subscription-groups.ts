import { isSameList } from '../collections';
import type { Member, Round } from './model';
import type { RoundCache } from './round-cache';
import { unnamedTopics } from './topic-ids';

/** Members that subscribe to the same topics. `members` holds indexes into the round's members. */
export interface SubscriptionGroup {
  topics: ReadonlySet<string>;
  members: number[];
}

/** Null unless the source shows every member's topics, and calls the assigned topics by the same names. */
export function subscriptionGroupsIn(round: Round, cache: RoundCache): SubscriptionGroup[] | null {
  const { members, hasAllMembers } = round;
  if (!hasAllMembers || (round.type === 'kip-848' && unnamedTopics(round).length > 0)) return null;
  return cache.get(members, 'subscription groups', [], () => groupBySubscription(members));
}

function groupBySubscription(members: readonly Member[]): SubscriptionGroup[] | null {
  const groups = new Map<string, SubscriptionGroup>();
  let last: { topics: string[]; group: SubscriptionGroup } | undefined;
  for (const [index, { subscription }] of members.entries()) {
    const topics = subscription?.value?.topics;
    if (!topics) return null;
    // A member usually sends the same list as the member before, and then the list need not be sorted again.
    if (!last || !isSameList(last.topics, topics)) {
      const set = new Set(topics);
      const key = [...set].sort().join('\0');
      last = { topics, group: groups.get(key) ?? { topics: set, members: [] } };
      groups.set(key, last.group);
    }
    last.group.members.push(index);
  }
  return [...groups.values()];
}
