import { CLAIM_RANKINGS, type RankedClaims } from './claims';
import type { DenseGroup } from './dense-group';
import { membersInLeaderOrder } from './member-order';
import type { Racks } from './racks';
import { subscriptionsLookEqual } from './subscribers';

/** What a sticky leader decides before it places any partition. */
export interface StickySetup {
  /** The members, in the order in which the leader goes through them. */
  order: readonly number[];
  /** Whether the leader uses the quota algorithm of quota.ts, and not the general algorithm of general.ts. */
  usesQuota: boolean;
  claims: RankedClaims;
  /** Null if racks make no difference to this group. */
  racks: Racks | null;
}

export function setUpSticky(group: DenseGroup): StickySetup {
  const { leader, members, space } = group;
  const order = membersInLeaderOrder(group);
  const usesQuota = leader.quota !== null && subscriptionsLookEqual(group, order);
  const ranking = (usesQuota && leader.quotaClaimRanking) || leader.claimRanking;
  return {
    order,
    usesQuota,
    claims: CLAIM_RANKINGS[ranking](group, order),
    racks: group.racks?.affectPlacement(members.keys(), space.nonEmptyTopics()) ? group.racks : null,
  };
}
