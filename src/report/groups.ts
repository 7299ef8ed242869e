// The order in which the groups of one source are listed.
import { CODES, type Finding, isAlarm } from '../core/diagnose/finding';
import type { Group } from '../core/model/model';

interface GroupWithFindings {
  group: Group;
  findings: readonly Finding[];
}

/** The errors and warnings that no other finding caused, the most severe first. */
export function mainAlarms(findings: readonly Finding[]): Finding[] {
  return findings.filter((finding) => isAlarm(finding) && !finding.causedBy).sort((a, b) => rankOf(a) - rankOf(b));
}

/**
 * Sorts groups by their most severe finding, and then by their number of rebalances. A group that was not read comes
 * before healthy groups.
 */
export function worstFirst<T extends GroupWithFindings>(all: readonly T[]): T[] {
  const ranked = all.map((each) => {
    const worst = mainAlarms(each.findings).at(0);
    const rankWithoutAlarm = each.group.isUnread ? RANK_OF_NO_ALARM : RANK_OF_NO_ALARM + 1;
    return { each, rank: worst ? rankOf(worst) : rankWithoutAlarm };
  });
  ranked.sort((a, b) => a.rank - b.rank || b.each.group.rounds.length - a.each.group.rounds.length);
  return ranked.map(({ each }) => each);
}

/** Higher than the rank of any finding. */
const RANK_OF_NO_ALARM = 4 * CODES.length;

/** A lower rank is worse. What is still going on comes before what is over, and then errors come before warnings. */
function rankOf({ isPast, severity, code }: Finding): number {
  return (2 * Number(isPast) + Number(severity !== 'error')) * CODES.length + CODES.indexOf(code);
}
