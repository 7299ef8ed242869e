import { assignedTo } from '../../model/member';
import type { ClassicRound } from '../../model/model';
import {
  areSame,
  intersection,
  partitionsInWords,
  type Partitions,
  filterPartitions,
  sizeOf,
  union,
} from '../../model/partitions';
import { joinClauses } from '../../words';
import type { Claimant, Rule, RuleContext } from '../rule-context';

/**
 * Finds members that claim partitions with an older generation than the other members do. Claims are compared with each
 * other and not with the round, because even a healthy claim carries the previous generation.
 */
export const staleClaim: Rule<ClassicRound> = (context) => {
  const highest = newestClaimedGeneration(context);
  return context.claimants
    .filter(({ claim }) => claim.generation !== null && claim.generation < highest && sizeOf(claim.partitions) > 0)
    .map((stale) => ({
      code: 'stale-claim',
      severity: 'warning',
      members: [stale.member.memberId],
      partitions: union([stale.claim.partitions]),
      title:
        `${context.nameOf(stale.member.memberId)} rejoined with a stale claim: generation ${stale.claim.generation}, ` +
        `while others claim at ${highest}.`,
      details: [
        ...describeConflicts(stale, context),
        `${context.nameOf(stale.member.memberId)} missed a rebalance. Look in its log for a pause longer than session.timeout.ms or max.poll.interval.ms.`,
      ],
    }));
};

/**
 * The generation at which the members that are up to date make their claims.
 *
 * That is usually the highest one claimed. But a static member that rejoins between two rebalances replaces its stored
 * claim with what it has now, and so is one generation ahead of the others. It must not make them look stale.
 */
export function newestClaimedGeneration(context: RuleContext<ClassicRound>): number {
  const { round, claimants } = context;
  const highest = highestGenerationOf(claimants);
  if (claimants.every(({ claim }) => (claim.generation ?? highest) === highest)) return highest;

  const others = claimants.filter((each) => each.claim.generation !== highest || !mayHaveRejoined(each, context));
  const highestOfOthers = highestGenerationOf(others);
  const areOneAhead = round.generation === null ? highest === highestOfOthers + 1 : highest === round.generation;
  return areOneAhead ? highestOfOthers : highest;
}

function highestGenerationOf(claimants: readonly Claimant[]): number {
  return claimants.reduce((highest, { claim }) => Math.max(highest, claim.generation ?? -1), -1);
}

/** Whether this is a static member that claims exactly what it has now. */
function mayHaveRejoined({ member, claim }: Claimant, { round, claimantsOf }: RuleContext<ClassicRound>): boolean {
  const assigned = assignedTo(member);
  if (member.groupInstanceId === null || assigned === null || !areSame(assigned, claim.partitions)) return false;
  // Without the group's generation this is only a guess, which must not hide a conflict between claims.
  const isContested = (topic: string, partition: number): boolean => claimantsOf(topic, partition).length > 1;
  return round.generation !== null || filterPartitions(claim.partitions, isContested).length === 0;
}

function describeConflicts(stale: Claimant, { claimantsOf, nameOf }: RuleContext<ClassicRound>): string[] {
  const claimed = stale.claim.partitions;
  const otherClaimants = new Set(
    claimed.flatMap(({ topic, partitions }) => partitions.flatMap((p) => claimantsOf(topic, p))),
  );
  otherClaimants.delete(stale);
  const isNewer = ({ claim }: Claimant): boolean => (claim.generation ?? -1) > (stale.claim.generation ?? -1);
  const outranked = filterPartitions(claimed, (topic, partition) => claimantsOf(topic, partition).some(isNewer));
  const uncontested = filterPartitions(claimed, (topic, partition) => claimantsOf(topic, partition).length === 1);

  const sentences: string[] = [];
  if (otherClaimants.size > 0) {
    const shared = (other: Claimant): string => partitionsInWords(intersection(claimed, other.claim.partitions));
    sentences.push(
      joinClauses([...otherClaimants].map((other) => `${nameOf(other.member.memberId)} also claims ${shared(other)}`)),
    );
  }
  if (outranked.length > 0)
    sentences.push(describeWhichClaimWins(stale, outranked, [...otherClaimants].filter(isNewer)));
  if (uncontested.length > 0) {
    sentences.push(
      `No other member seen claims ${partitionsInWords(uncontested)}. Java 2.5.1 to 3.4.0 drops such a claim; other leaders keep it.`,
    );
  }
  return sentences;
}

function describeWhichClaimWins(stale: Claimant, outranked: Partitions, newer: Claimant[]): string {
  const lacksGenerationField = newer.some(({ member }) => member.subscription?.value?.generation === null);
  const rule = lacksGenerationField
    ? 'The newer claim should win. If the leader is Java 3.4.1 or later, it can miss a generation that is only in user data.'
    : 'The leader ignores a stale claim where there is a newer one.';
  const assigned = assignedTo(stale.member);
  if (assigned === null) return rule;
  const regained = intersection(outranked, assigned);
  return regained.length > 0 ? `${rule} To balance the load, it then moved ${partitionsInWords(regained)} back.` : rule;
}
