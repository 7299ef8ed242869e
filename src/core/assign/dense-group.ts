// The assignors work on dense numbers: members, topics and partitions are each numbered from 0, so that typed arrays
// can stand in for maps. "By member" or "by partition" describes an array that is indexed by such a number.
import { LeaderError } from '../errors';
import type { AssignInput } from './input';
import type { LeaderRules } from './leader-rules';
import type { PartitionSpace } from './partition-space';
import type { Racks } from './racks';

/** A group as one leader reads it, with its members, topics and partitions numbered from 0. */
export interface DenseGroup {
  leader: LeaderRules;
  /** What the group was read from. */
  input: AssignInput;
  /** The numbering of the group's topics and partitions. */
  space: PartitionSpace;
  /** In JoinGroup order. A member's number is its index here. */
  members: DenseMember[];
  /** Each member's number, by member id. */
  numbers: Map<string, number>;
  /** Null unless the leader would place partitions by rack. */
  racks: Racks | null;
  /** Reasons, found while assigning, why the real leader's plan may differ from the model's. */
  caveats: Set<string>;
}

export interface DenseMember {
  memberId: string;
  groupInstanceId: string | null;
  /**
   * The numbers of the topics in the subscription, as sent, so a topic may repeat or not exist. Consecutive members
   * that sent the same list share one array.
   */
  topics: readonly number[];
  /** The partitions that the member says it owns now. */
  owned: readonly number[];
  /** The partitions that the leader believes the member had. Null if the leader found no claim. */
  claim: readonly number[] | null;
  /** The claim's generation, from wherever this leader reads it. */
  generation: number | null;
  /** The subscription's own generationId field, or -1. */
  subscriptionGeneration: number;
  rack: string | null;
}

/** An empty list of partitions or topics. It is shared, so that no member needs an empty array of its own. */
export const NONE: readonly number[] = [];

/** `what` completes the sentence "The leader …". */
export function leaderError(leader: { name: string }, what: string): LeaderError {
  return new LeaderError(`The leader (${leader.name}) ${what}`);
}
