import { seeded } from '../../support/random-group';
import * as wire from '../../support/wire';
import { type Group, NOBODY } from './group';

const GENERATION = 7;

/** By member: what an eager sticky member sends, a v3 subscription with KIP-341's user data. */
export function subscriptionsOf(group: Group): Uint8Array[] {
  const claims = claimsOf(group);
  return group.members.map(({ reads, isNew }, member) => {
    const topics = reads.map((topic) => group.topics[topic]);
    const past = isNew ? {} : { userData: wire.sticky(claims[member], GENERATION), generation: GENERATION };
    return wire.subscription({ version: 3, topics, ...past });
  });
}

function claimsOf({ shape, topics, members, claimants }: Group): wire.ByTopic[] {
  const claims = members.map((): wire.ByTopic => ({}));
  // Clients write a claim's topics from a hash map, so no contestant may gain from finding them sorted.
  for (const topic of seeded(shape.number).shuffled([...topics.keys()])) {
    for (let index = 0; index < shape.partitions; index++) {
      const member = claimants[topic * shape.partitions + index];
      if (member !== NOBODY) (claims[member][topics[topic]] ??= []).push(index);
    }
  }
  return claims;
}
