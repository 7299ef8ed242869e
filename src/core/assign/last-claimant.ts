import { type DenseGroup, NONE } from './dense-group';

/**
 * Compares each claim with the claim just before it on the same partition, even if that earlier claim has already lost.
 * So with three claimants, two can keep the partition. The earlier claimant is ranked by the generation in its
 * subscription alone.
 */
export function compareWithLastClaimant(
  { members, space }: DenseGroup,
  order: readonly number[],
): { kept: (readonly number[])[]; tied: Set<number> } {
  const lastClaimant = new Int32Array(space.size).fill(-1);
  const tied = new Set<number>();
  const kept = members.map(({ claim }) => claim ?? NONE);
  // Most members are in no conflict, so a set of what a member keeps is made only at its first conflict.
  const keptSets = new Map<number, Set<number>>();
  for (const member of order) {
    const { generation } = members[member];
    kept[member].forEach((partition, i, claim) => {
      const rival = lastClaimant[partition];
      lastClaimant[partition] = member;
      if (rival < 0) return void keptSets.get(member)?.add(partition);
      if (!keptSets.has(member)) keptSets.set(member, new Set(claim.slice(0, i)));
      if (!keptSets.has(rival)) keptSets.set(rival, new Set(kept[rival]));
      const difference = (generation ?? -1) - members[rival].subscriptionGeneration;
      const wasKept = difference >= 0 && keptSets.get(rival)?.delete(partition);
      // A member that lists a partition twice is compared with itself, and cannot win back what it has lost.
      if (difference > 0 && (wasKept || rival !== member)) keptSets.get(member)?.add(partition);
      if (difference === 0) tied.add(partition);
    });
  }
  for (const [member, partitions] of keptSets) kept[member] = [...partitions];
  return { kept, tied };
}
