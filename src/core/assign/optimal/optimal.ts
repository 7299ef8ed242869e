// The best possible plan. It has the least sum of squared loads and, among such plans, keeps the most partitions in
// place. sets.ts shrinks the problem, load-levels.ts finds each member's load to within one, and placement.ts picks the
// partitions.
import { CLAIM_RANKINGS } from '../claims';
import { type DenseGroup, NONE } from '../dense-group';
import { Ownership } from '../ownership';
import { type Claims, Placement } from './placement';
import { toMemberAndTopicSets } from './sets';
import { toLoadLevels } from './load-levels';

export function assignOptimal(group: DenseGroup): Ownership {
  const ownership = new Ownership(group);
  const claims = newestClaims(group);
  for (const level of toLoadLevels(toMemberAndTopicSets(group), ownership.load))
    new Placement(group.space, ownership, level, claims).place();
  return ownership;
}

/** The first alternative that KIP-54 rejects: no valid claim ever moves, and the rest is placed as evenly as can be. */
export function assignStickyYetFair(group: DenseGroup): Ownership {
  const { space, members } = group;
  const ownership = new Ownership(group);
  const whole = toMemberAndTopicSets(group);
  const topicSetOf = new Map(whole.topicSets.flatMap((topicSet) => topicSet.topics.map((topic) => [topic, topicSet])));
  newestClaims(group).forEach((claim, member) => {
    const topics = new Set(claim.length > 0 ? members[member].topics : NONE);
    for (const partition of claim) {
      const topicSet = topicSetOf.get(space.topicOf(partition));
      if (!topicSet || partition >= space.total || !topics.has(space.topicOf(partition))) continue;
      ownership.grant(partition, member);
      topicSet.supply--;
    }
  });
  const none = members.map(() => NONE);
  for (const level of toLoadLevels(whole, ownership.load)) new Placement(space, ownership, level, none).place();
  return ownership;
}

function newestClaims(group: DenseGroup): Claims {
  return CLAIM_RANKINGS['newest-with-previous-owner'](group, [...group.members.keys()]).kept;
}
