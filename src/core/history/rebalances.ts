// A group's rounds as the terminal and the History tab list them.
import { namesOf } from '../group/member';
import type { Round } from '../group/model';
import { hasPlan, plannedFor } from '../group/owners';
import { generationInWords, roundTitle } from '../group/round';
import { printable } from '../words';
import { changeInWords, changesOf } from './changes';
import type { Step } from './lanes';
import { briefly } from './reasons';

/** A row for each round. A column that the source has nothing for is left out, but for the first. */
export function rebalanceTable(rounds: readonly Round[]): { header: string[]; rows: string[][] } {
  const header = [
    rounds.at(-1)?.kip848 ? 'Epoch' : 'Generation',
    'Time',
    'Leader',
    'Members',
    'Moved',
    'Needed',
    'Change',
    'Reason',
  ];
  const changes = changesOf(rounds);
  const rows = rounds.map((round, i) => {
    const change = changes[i];
    return [
      numberOf(round),
      round.at && (round.generation === null ? `seen ${round.at}` : round.at),
      round.leader && namesOf(round.members)(round.leader),
      round.hasAllMembers ? round.members.length : round.memberCount,
      change?.moved,
      change?.needed,
      [change && changeInWords(change), round.emptiedAt && `the group then emptied, at ${round.emptiedAt}`]
        .filter(Boolean)
        .join('; '),
      round.reason && briefly(round.reason),
    ].map((cell) => printable(String(cell ?? '')));
  });
  const isKnown = header.map((_, column) => rows.some((row) => row[column] !== ''));
  const known = (cells: string[]): string[] => cells.filter((_, column) => isKnown[column]);
  return { header: known(header), rows: rows.map(known) };
}

export function stepOf(round: Round): Step {
  const nameOf = namesOf(round.members);
  return {
    title: numberOf(round).replace(/(.*) \(inferred\)/, '≈$1'),
    subtitle: (/\d\d:\d\d:\d\d/.exec(round.at ?? '')?.[0] ?? '') + (round.at?.endsWith('Z') ? 'Z' : ''),
    hint: printable([roundTitle(round), round.at, round.reason].filter(Boolean).join(' · ')),
    plan: hasPlan(round) ? round.members.map((member) => [nameOf(member.memberId), plannedFor(member)]) : null,
  };
}

function numberOf(round: Round): string {
  return generationInWords(round)?.replace(/^\w+ /, '') ?? '?';
}
