import { partitionsInWords, filterPartitions, union } from '../../model/partitions';
import { listOf } from '../../words';
import type { Claimant, Rule } from '../rule-context';

/** Finds partitions that two members claim with equal or missing generations. */
export const tiedClaim: Rule = ({ claimants, hasDoubleClaims, claimantsOf, nameOf }) => {
  if (!hasDoubleClaims) return [];
  const ties = claimants
    .map((claimant) => ({
      memberId: claimant.member.memberId,
      tied: filterPartitions(claimant.claim.partitions, (t, p) =>
        claimantsOf(t, p).some((other) => areClaimsTied(claimant, other)),
      ),
    }))
    .filter(({ tied }) => tied.length > 0);
  if (ties.length === 0) return [];
  const members = ties.map(({ memberId }) => memberId);
  const partitions = union(ties.map(({ tied }) => tied));
  return [
    {
      code: 'tied-claim',
      severity: 'warning',
      members,
      partitions,
      title: `${listOf(members.map(nameOf))} have claims on ${partitionsInWords(partitions)} that cannot be ranked.`,
      details: [
        'Their generations are equal or missing, so the leader cannot tell who had them last.',
        'On a tie, Java from 2.8.1 ignores both claims and the partitions may move. An older leader can give them to both.',
        'Upgrade the clients that send no generation, and restart a member that keeps such a claim.',
      ],
    },
  ];
};

function areClaimsTied(one: Claimant, other: Claimant): boolean {
  const [a, b] = [one.claim.generation, other.claim.generation];
  return one !== other && (a === null || b === null || a === b);
}
