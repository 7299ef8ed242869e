import type { RankedClaims } from './claims';
import type { DenseGroup } from './dense-group';
import type { Ownership } from './ownership';
import type { Racks } from './racks';

/**
 * Gives each member the partitions of its accepted claim. Returns whether any member lost a partition because it no
 * longer subscribes to the topic, or because it is in another rack.
 */
export function keepSubscribedClaims(
  { space, members }: DenseGroup,
  { kept }: RankedClaims,
  racks: Racks | null,
  ownership: Ownership,
): boolean {
  const lastSubscriber = new Int32Array(space.counts.length).fill(-1);
  let hasRevoked = false;
  kept.forEach((partitions, member) => {
    if (partitions.length > 0) for (const topic of members[member].topics) lastSubscriber[topic] = member;
    for (const partition of partitions) {
      const isSubscribed = lastSubscriber[space.topicOf(partition)] === member;
      if (isSubscribed && (racks?.suits(member, partition) ?? true)) ownership.grant(partition, member);
      else hasRevoked = true;
    }
  });
  return hasRevoked;
}
