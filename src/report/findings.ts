// Findings as people read them: those of one round in full, and those of other rounds as one line for each kind.
import { groupBy } from '../core/collections';
import { type Finding, isAlarm, SEVERITIES } from '../core/diagnose/finding';
import { assignedTo, membersWithHiddenClaims, nameInId, showsAnyClaim } from '../core/model/member';
import type { Group, Round } from '../core/model/model';
import { generationInWords, generationOf, isClassic, roundTitle } from '../core/model/round';
import { plural } from '../core/words';

/** Findings of the same kind, from one or more rounds. */
export interface RepeatedFinding {
  /** The newest of the findings, which is shown in place of them all. */
  latest: Finding;
  /** The rounds that have the finding, newest first. */
  rounds: Round[];
  /** "Generation 5", or "6 rounds, 5 to 15". */
  when: string;
}

/** A group's findings, arranged around the one round that is shown. */
export interface FindingsReport {
  /**
   * The findings about the whole group, and then those of the shown round. Findings of severity info come last. A
   * finding that another caused is in `effects` instead.
   */
  shown: Finding[];
  /** Maps a finding in `shown` to the findings that it caused, in any round. */
  effects: Map<Finding, RepeatedFinding[]>;
  /** The findings of all other rounds, most severe first. An info that the shown round also has is left out. */
  others: RepeatedFinding[];
  /** Set if the round has members and no error or warning, or if there are only events and they show no fault. */
  allClear: AllClear | null;
}

/** A message that no problem was found. */
export interface AllClear {
  text: string;
  /**
   * Whether the message is shown as a pass, and not as a neutral note. It is true only if the source shows enough to
   * check, the group has not changed since, and no round has a warning or an error.
   */
  isGoodNews: boolean;
}

/**
 * Arranges the findings for showing `round`. `findings` are all those of the group, in the order that `diagnose` gives
 * them.
 */
export function arrangeFindings(
  group: Group,
  findings: readonly Finding[],
  round = group.rounds.at(-1),
): FindingsReport {
  const isInShownRound = (finding: Finding): boolean => (finding.round ?? round) === round;
  const effects = effectsByCause(findings, findings.filter(isInShownRound));
  const allEffects = new Set([...effects.values()].flat());
  const rest = findings.filter((finding) => !allEffects.has(finding));
  const shown = rest.filter(isInShownRound).sort((a, b) => Number(isAlarm(b)) - Number(isAlarm(a)));
  const shownCodes = new Set(shown.map(({ code }) => code));
  const others = mergeRepeats(
    rest.filter((finding) => !isInShownRound(finding) && (isAlarm(finding) || !shownCodes.has(finding.code))),
  );
  let allClear: AllClear | null = null;
  if (round?.members.length) allClear = shown.some(isAlarm) ? null : allClearOfRound(group, round);
  else if (findings.length === 0) allClear = allClearOfEvents(group);
  return {
    shown,
    effects: new Map([...effects].map(([cause, own]) => [cause, mergeRepeats(own)])),
    others,
    allClear: allClear && { ...allClear, isGoodNews: allClear.isGoodNews && !findings.some(isAlarm) },
  };
}

/**
 * Maps each of `causes` to the findings that it caused. If several causes have the code in a finding's `causedBy`, the
 * cause about the same member is chosen, or else the first.
 */
export function effectsByCause(findings: readonly Finding[], causes = findings): Map<Finding, Finding[]> {
  const byCode = new Map<string, Finding>();
  const byMember = new Map<string, Finding>();
  for (const cause of causes.toReversed()) {
    byCode.set(cause.code, cause);
    for (const member of cause.members) byMember.set(`${cause.code} ${nameInId(member)}`, cause);
  }
  const effects = new Map<Finding, Finding[]>();
  for (const finding of findings) {
    const { causedBy, members } = finding;
    const cause = causedBy && (byMember.get(`${causedBy} ${nameInId(members.at(0) ?? '')}`) ?? byCode.get(causedBy));
    if (!cause) continue;
    if (!effects.has(cause)) effects.set(cause, []);
    effects.get(cause)?.push(finding);
  }
  return effects;
}

/**
 * Whether the finding's details are shown at once. A finding of severity info about one round shows only its title, so
 * that a healthy group does not fill the screen.
 */
export function isShownInFull(finding: Finding): boolean {
  return isAlarm(finding) || finding.round === null;
}

/** "Effect (generation 5): a rejoined with a stale claim." The details follow, unless they differ from round to round. */
export function effectInWords({ latest, rounds, when }: RepeatedFinding): string {
  const details = rounds.length === 1 && isAlarm(latest) ? latest.details : [];
  return [`Effect (${when.toLowerCase()}):`, latest.title, ...details].join(' ');
}

function mergeRepeats(findings: Finding[]): RepeatedFinding[] {
  const folded = [...groupBy(findings, repeatKeyOf).values()].map((same) => {
    const rounds = [...new Set(same.flatMap((finding) => finding.round ?? []))];
    return { latest: same[0], rounds, when: roundsInWords(rounds) };
  });
  const rank = ({ latest }: RepeatedFinding): number => SEVERITIES.indexOf(latest.severity);
  return folded.sort((a, b) => rank(a) - rank(b));
}

/**
 * Findings with the same key count as repeats. Errors and warnings about different members get different keys. A member
 * is known by its name, since its id can change.
 */
function repeatKeyOf(finding: Finding): string {
  const names = new Set(finding.members.map(nameInId));
  return JSON.stringify([finding.code, finding.severity, isAlarm(finding) && names.size === 1 && [...names]]);
}

function roundsInWords(newestFirst: Round[]): string {
  if (newestFirst.length === 0) return 'The whole group';
  if (newestFirst.length === 1) return roundTitle(newestFirst[0]);
  const first = generationOf(newestFirst[newestFirst.length - 1]);
  const last = generationOf(newestFirst[0]);
  return plural(newestFirst.length, 'round') + (first === null || last === null ? '' : `, ${first} to ${last}`);
}

function allClearOfRound({ isOutdated }: Group, round: Round): AllClear {
  const text = noProblemsMessage(round);
  const showsEnough = isClassic(round) ? showsAnyClaim(round) : round.members.every(assignedTo);
  if (!isOutdated) return { text, isGoodNews: round.hasAllMembers && showsEnough };
  const when = generationInWords(round) ?? 'the last stable view';
  return { text: `In ${when}, which is over: ${text[0].toLowerCase()}${text.slice(1)}`, isGoodNews: false };
}

function allClearOfEvents({ events }: Group): AllClear | null {
  if (
    events.length === 0 ||
    events.some(({ cause }) => cause !== null && cause !== 'planned' && cause !== 'reconciliation')
  )
    return null;
  const isBrokersLog = events.some(({ reportedBy }) => reportedBy === 'coordinator');
  const next = isBrokersLog
    ? 'A member that left or rejoined may say why only in its own log.'
    : 'The broker’s log says why a rebalance began.';
  return { text: `These events name no fault. ${next}`, isGoodNews: false };
}

/** What to say of a round with no error or warning. It claims only what the source allowed to be checked. */
export function noProblemsMessage(round: Round): string {
  if (!isClassic(round)) {
    if (!round.members.some(assignedTo)) return 'This does not show who has which partitions.';
    return round.hasAllMembers && round.members.every(assignedTo)
      ? 'No partition has two owners.'
      : 'This shows the partitions of only some members, so the assignment as a whole cannot be checked.';
  }
  if (!round.hasAllMembers || (showsAnyClaim(round) && membersWithHiddenClaims(round).length > 0))
    return 'Whether a claim is stale cannot be told without the other members’ claims.';
  const showsAssignments = round.members.every(({ assignment }) => assignment);
  if (!showsAnyClaim(round))
    return showsAssignments
      ? 'No partition has two owners. Whether a claim is stale is not known.'
      : 'There are no claims or assignments to check.';
  return showsAssignments
    ? 'No stale or tied claims, and no partition has two owners.'
    : 'No stale or tied claims. The assignment is not known.';
}
