import type { Assignor } from './assignors';
import { CLAIM_RANKINGS } from './claims';
import type { DenseGroup } from './dense-group';
import { setUpSticky, type StickySetup } from './sticky-setup';

export interface ClaimOutcome {
  memberId: string;
  generation: number | null;
  /** A member whose claim is accepted can still lose the partition when the leader evens out the loads. */
  outcome: 'accepted' | 'tied' | 'lost' | 'unsubscribed' | 'other-rack';
}

/** For one partition: each member that claims it, and whether the leader accepts that claim. */
export function claimOutcomes(group: DenseGroup, assignor: Assignor, topicName: string, index: number): ClaimOutcome[] {
  const topic = group.space.topicNames.indexOf(topicName);
  if (topic < 0) return [];
  const { claims, racks } = rankClaims(group, assignor);
  const partition = group.space.numberOf(topic, index);
  const outcomeOf = (member: number): ClaimOutcome['outcome'] => {
    if (!claims.kept[member].includes(partition)) return claims.tied.has(partition) ? 'tied' : 'lost';
    if (!group.members[member].topics.includes(topic)) return 'unsubscribed';
    return racks?.suits(member, partition) === false ? 'other-rack' : 'accepted';
  };
  return group.members.flatMap(({ memberId, claim, generation }, member) =>
    claim?.includes(partition) ? { memberId, generation, outcome: outcomeOf(member) } : [],
  );
}

function rankClaims(group: DenseGroup, assignor: Assignor): Pick<StickySetup, 'claims' | 'racks'> {
  if (assignor.isShipped) return setUpSticky(group);
  // These are the rankings that kip-615.ts and optimal.ts use.
  const ranking = assignor.isCooperative ? 'newest-generation-only' : 'newest-with-previous-owner';
  return { claims: CLAIM_RANKINGS[ranking](group, [...group.members.keys()]), racks: null };
}
