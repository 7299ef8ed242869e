import { addEventFindings } from './causes';
import { groupBy } from '../collections';
import type { ClassicRound, FileLine, Group, Round } from '../model/model';
import { isClassic, statedGeneration } from '../model/round';
import { RoundCache } from '../model/round-cache';
import { doubleAssignment } from './rules/double-assignment';
import { CODES, type FindingDraft, type Finding, isAlarm, SEVERITIES } from './finding';
import { idleMember } from './rules/idle-member';
import { imbalance } from './rules/imbalance';
import { lostStickiness } from './rules/lost-stickiness';
import { missedRound } from './rules/missed-round';
import { missingGeneration } from './rules/missing-generation';
import { needlessMoves } from './rules/needless-moves';
import { noCommonAssignor } from './rules/no-common-assignor';
import { type Rule, ruleContextOf } from './rule-context';
import { staleClaim } from './rules/stale-claim';
import { stickyNotInUse } from './rules/sticky-not-in-use';
import { subscriptionMismatch } from './rules/subscription-mismatch';
import { tiedClaim } from './rules/tied-claim';
import { topicSkew } from './rules/topic-skew';
import { unassignedPartition } from './rules/unassigned-partition';
import { unreadableMetadata } from './rules/unreadable-metadata';

/** The rules that can give an error or a warning. */
const ALARM_RULES: Rule[] = [
  doubleAssignment,
  classicOnly(noCommonAssignor),
  classicOnly(staleClaim),
  tiedClaim,
  classicOnly(unassignedPartition),
  unreadableMetadata,
  classicOnly(lostStickiness),
  imbalance,
];

const RULES: Rule[] = [
  ...ALARM_RULES,
  missingGeneration,
  classicOnly(missedRound),
  subscriptionMismatch,
  topicSkew,
  idleMember,
  needlessMoves,
  classicOnly(stickyNotInUse),
];

/** Wraps a rule so that it finds nothing in a KIP-848 round. */
function classicOnly(rule: Rule<ClassicRound>): Rule {
  return (context) => (isClassic(context.round) ? rule({ ...context, round: context.round }) : []);
}

/** The findings about the whole group, and then those of each round, newest first. Each part has the most serious first. */
export function diagnose(group: Group, cache = new RoundCache()): Finding[] {
  return findingsSince(group, 0, RULES, cache);
}

/** The errors and warnings of the whole group, and of its rounds from `index` on, the newest first. */
export function alarmsSince(group: Group, index: number, cache = new RoundCache()): Finding[] {
  return findingsSince(group, Math.max(0, index), ALARM_RULES, cache).filter(isAlarm);
}

/** The errors and warnings of the group as it is now. */
export function currentAlarms(group: Group): Finding[] {
  return alarmsSince(group, group.rounds.length - 1).filter(({ isPast }) => !isPast);
}

function findingsSince(group: Group, first: number, rules: Rule[], cache: RoundCache): Finding[] {
  const { rounds, isOutdated = false } = group;
  const ofRounds = rounds.slice(first).flatMap((round, i) => {
    const isPast = isOutdated || round !== rounds.at(-1);
    return findingsOfRound(rounds, first + i, rules, cache).map((finding) => ({ ...finding, isPast }));
  });
  const byRound = groupBy(addEventFindings(group, ofRounds, cache), ({ round }) => round);
  return [null, ...rounds.slice(first).reverse()].flatMap((round) => byRound.get(round)?.sort(mostSeriousFirst) ?? []);
}

function mostSeriousFirst(a: Finding, b: Finding): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || CODES.indexOf(a.code) - CODES.indexOf(b.code)
  );
}

function findingsOfRound(
  rounds: readonly Round[],
  index: number,
  rules: Rule[],
  cache: RoundCache,
): Omit<Finding, 'isPast'>[] {
  const round = rounds[index];
  // A broker's log has a great many rounds that list no member, and no rule can find anything in such a round.
  if (round.members.length === 0 && round.protocol === null) return [];
  // A converted round repeats the assignment of the round before it, with claims from an older round.
  if (round.isConverted) return [];
  // A watch asks again every few seconds. The answer changes only if the round's neighbours do.
  return cache.get(round, 'findings', [rules, index, rounds[index - 1], index === rounds.length - 1], () => {
    const context = ruleContextOf(rounds, index, cache);
    return rules
      .flatMap((rule) => rule(context))
      .map((draft) => ({
        ...draft,
        generation: statedGeneration(round),
        round,
        where: fileLineOfFinding(draft, round),
      }));
  });
}

/** The line with the bytes that show the finding, or else the round's own line. */
function fileLineOfFinding({ code, members }: FindingDraft, round: Round): FileLine | null {
  const { subscription, assignment } = round.members.find(({ memberId }) => memberId === members[0]) ?? {};
  const isAboutAssignment = code === 'double-assignment' || (!subscription?.fault && !!assignment?.fault);
  return (isAboutAssignment ? assignment : subscription)?.where ?? round.where;
}
