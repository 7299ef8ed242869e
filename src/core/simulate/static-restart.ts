// A static member that restarts in a stable group gets its old assignment back, whatever it subscribes to now. What
// follows is up to its client.
import { isSameList } from '../collections';
import { isSticky } from '../model/member';
import { isSameSet, NO_PARTITIONS, without } from './holdings';
import type { SimulatedMember } from './simulated-member';
import type { Simulator } from './simulator';

export interface RestartOutcome {
  rebalances: boolean;
  /** If there is no rebalance: the partitions that the member reads. */
  reads: Int32Array;
  /** What goes wrong, and the member's partitions that it concerns. */
  fault?: { code: 'reads-dropped-topic' | 'rejoin-loop'; member: SimulatedMember; partitions: Int32Array };
}

/** `member` has just taken the place of `former`, which held `held`. */
export function outcomeOfRestart(
  simulator: Simulator,
  former: SimulatedMember,
  member: SimulatedMember,
  held: Int32Array,
): RestartOutcome {
  const { coordinator, assignor, start } = simulator;
  const { client } = member.config;
  const rebalance = { rebalances: true, reads: NO_PARTITIONS };
  if (coordinator.chooseAssignor() !== assignor) return rebalance;
  if (coordinator.type === 'kip-848')
    return isSameList(former.topics, member.topics) ? { rebalances: false, reads: held } : rebalance;

  const isLeader = coordinator.leader === member;
  if (isLeader && client.checksPlanOnRestart) {
    // The coordinator has only the claims from before the last round, from which a sticky plan seldom comes out the same.
    if (isSticky(assignor)) return rebalance;
    const { members, partitions } = simulator.plan();
    const share = partitions[members.indexOf(member)];
    if (!isSameSet(share, held)) return rebalance;
  }

  const subscribed = start.onlyOfTopics(held, member.topics);
  if (subscribed === held || client.onDroppedTopic === 'ignores-it') return { rebalances: false, reads: subscribed };
  if (client.onDroppedTopic === 'reads-it') {
    const fault = { code: 'reads-dropped-topic', member, partitions: without(held, subscribed) } as const;
    return { rebalances: false, reads: held, fault };
  }
  // The coordinator rebalances for a JoinGroup from the leader, or for one whose bytes have changed. They change only if
  // the subscription has a generation, as it does from version 2. Any other member gets the same assignment again.
  if (isLeader || client.subscriptionFormat(assignor).version >= 2) return rebalance;
  return { rebalances: false, reads: NO_PARTITIONS, fault: { code: 'rejoin-loop', member, partitions: subscribed } };
}
