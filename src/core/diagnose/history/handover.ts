// Under the cooperative protocol, a partition changes owner in two rounds: the first takes it from its owner, and the
// second gives it to another member. The first of the two is called a handover round here.
import { isOffTarget } from '../../model/member';
import type { Round } from '../../model/model';
import { hasPlan, ownersIn, plannedFor } from '../../model/owners';
import type { Partitions } from '../../model/partitions';
import { isClassic } from '../../model/round';
import type { RoundCache } from '../../model/round-cache';
import { subscriptionGroupsIn } from '../../model/subscription-groups';

const EAGER_ASSIGNORS = ['sticky', 'range', 'roundrobin', 'RoundRobinAssigner'];

/**
 * Whether this round takes partitions from their owners and leaves them for the next round to assign. Null if the
 * source shows neither what the members owned when they joined nor the round before.
 */
export function isHandover(round: Round, previous: Round | undefined, cache: RoundCache): boolean | null {
  if (!isClassic(round) || EAGER_ASSIGNORS.includes(round.protocol ?? '')) return false;
  const owned = ownedAtJoin(round, previous);
  if (!owned || !hasPlan(round)) return null;
  const owners = ownersIn(round, cache);
  const groups = subscriptionGroupsIn(round, cache);
  const isSubscribed = (topic: string): boolean => groups?.some(({ topics }) => topics.has(topic)) ?? true;
  return owned.some((list) =>
    list.some(({ topic, partitions }) => partitions.some((p) => owners.ownerOf(topic, p) < 0) && isSubscribed(topic)),
  );
}

/** Whether members of a KIP-848 group may still be moving to their targets. It is true if the epochs are unknown. */
export function isReconciling(round: Round): boolean {
  if (isClassic(round)) return false;
  return round.groupEpoch === null || round.groupEpoch !== round.assignmentEpoch || round.members.some(isOffTarget);
}

/**
 * The partitions that each member owned when it joined. If the subscriptions do not show them, the assignments of the
 * previous round are used.
 */
function ownedAtJoin({ members }: Round, previous: Round | undefined): Partitions[] | null {
  // Some logs print the topics of a subscription, but not the partitions that the member owns.
  const isShown = members.every(
    ({ subscription: sent }) => sent?.value && (sent.printed !== 'in-part' || sent.value.ownedPartitions),
  );
  if (isShown) return members.map(({ subscription }) => subscription?.value?.ownedPartitions ?? []);
  return previous && hasPlan(previous) ? previous.members.map(plannedFor) : null;
}
