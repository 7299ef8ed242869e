// A claim is a member's statement, sent when it joins, of the partitions that it had and the generation in which it had
// them. The sticky assignors try to leave each partition with the member that claims it.

/**
 * How a group's leader makes a plan, as switches on the algorithms in this folder. There are two sticky algorithms: the
 * quota algorithm for members that all subscribe to the same topics, and the general one of KIP-54 for any group.
 */
export interface LeaderRules {
  /** What error messages call this leader. */
  name: string;

  /** The newest subscription version whose fields the leader reads. */
  subscriptionVersion: number;
  /** Whether the leader throws on a subscription that says it is v1 but ends after its user data. */
  throwsOnShortSubscription: boolean;
  /** Whether the leader throws on a subscription that goes on after its user data, as one of v1 or later should. */
  throwsOnLongSubscription?: boolean;
  /** How the leader reads claims under `sticky`. Null if it has no such assignor. */
  eagerClaims: EagerClaimFormat | null;
  /** How the leader reads claims under `cooperative-sticky`. Null if it has no such assignor. */
  cooperativeClaims: CooperativeClaimFormat | null;
  /** Whether the leader loses some members' user data when subscriptions differ. read-twice.ts has the details. */
  readsUserDataTwice?: boolean;
  /** Whether the sticky assignor throws if a member subscribes to a topic that does not exist. */
  throwsOnMissingTopic?: boolean;
  /** Whether a member may keep a claimed partition that does not exist. */
  keepsNonexistentPartitions: boolean;

  /** The order in which the sticky algorithms go through the members. */
  memberOrder: 'hash-map' | 'as-received' | 'static-first';
  /** How the leader settles conflicts between claims. */
  claimRanking: ClaimRanking;
  /** Replaces `claimRanking` when the quota algorithm runs. */
  quotaClaimRanking?: ClaimRanking;
  /** When several members own a partition, the leader waits only for the last one listed to revoke it. */
  waitsOnlyForLastOwner: boolean;
  /** Whether a cooperative leader throws if its own plan gives one member a partition that another still has to revoke. */
  checksHandovers?: boolean;

  /** True if the leader's own algorithm takes no notice of the order in which a member lists its claim. */
  ignoresClaimOrder?: boolean;
  /**
   * Which version of the quota algorithm the leader has, or null if it has none. `ceiling-first` has a file of its own.
   * The other two say which partitions a member keeps when it claims more than its quota.
   */
  quota: 'ceiling-first' | 'first-claimed' | 'lowest-index' | null;
  /**
   * Which version of the general algorithm the leader has. `original` is KIP-54's. `unowned-first` first moves the
   * partitions that had no owner. `by-topic` does so too, and goes through the partitions topic by topic.
   */
  general: 'original' | 'unowned-first' | 'by-topic';
  /** The difference in load that the general algorithm still takes as balanced (KAFKA-15106). */
  balanceTolerance: 0 | 1;
  /** Whether static members are sorted by instance id, ahead of the others (KIP-345). */
  sortsByInstanceId: boolean;
  /**
   * Whether the leader places partitions by rack (KIP-881). `approximate` has faults (KAFKA-15170) that are not
   * modelled. An `optional` leader does so only if it is set up to, and is modelled as if it is not.
   */
  racks: 'none' | 'optional' | 'approximate' | 'exact';
}

/** Which versions of sticky user data a leader can read. read-claim.ts describes each value. */
export type EagerClaimFormat =
  'v0' | 'v1-or-v0' | 'v1-or-v0-else-throw' | 'v1' | 'v1-with-prefix' | 'v1-with-optional-prefix';

/** Each name says where the claim's generation is read. read-claim.ts has the details. */
export type CooperativeClaimFormat =
  | 'no-generation'
  | 'subscription'
  | 'subscription-or-first-int32'
  | 'by-subscription-version'
  | 'subscription-or-sticky-user-data';

/** How a leader settles conflicts between claims. claims.ts describes each value. */
export type ClaimRanking =
  | 'keep-all'
  | 'newest-then-first'
  | 'newest-then-first-from-0'
  | 'newest-with-previous-owner'
  | 'newest-with-previous-owner-last-in-0'
  | 'newest-generation-keep-all'
  | 'newest-generation-only'
  | 'newest-per-partition'
  | 'newer-than-last-claimant'
  | 'any-tie-drops-all';

/** Whether the ranking drops every claim that is older than the group's newest, even a claim that nobody contests. */
export function dropsOlderClaims(ranking: ClaimRanking): boolean {
  return ranking === 'newest-generation-only' || ranking === 'newest-generation-keep-all';
}

/** Whether this leader's `sticky` plan depends on the order in which members list the partitions that they claim. */
export function dependsOnClaimOrder({ quota, ignoresClaimOrder }: LeaderRules): boolean {
  return quota !== 'lowest-index' && !ignoresClaimOrder;
}
