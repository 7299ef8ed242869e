// The History tab.
import { rebalanceEndingAt } from '../../core/diagnose/history/changes';
import { compareRounds, type RoundComparison } from '../../core/diagnose/history/compare';
import { eventsByRound, memberIdReplacer, reasonFromTrigger } from '../../core/model/events';
import { namesOf } from '../../core/model/member';
import type { Round } from '../../core/model/model';
import { hasPlan, plannedFor } from '../../core/model/owners';
import { roundKey, roundTitle } from '../../core/model/round';
import { printable } from '../../core/words';
import { comparisonInWords, eventTable, rebalanceTable, roundNumberInWords } from '../../report/history';
import { stepInWords, stepsIn } from '../../report/steps';
import { applyFilter } from './filter';
import { columnsAround, type OwnershipChart, ownershipChart, type OwnershipColumn } from './ownership-chart';
import type { LoadedGroup } from './loaded-group';
import { highlightAll, PartitionCells } from './partition-cells';
import { partitionCountsOf } from './summary';
import { type RowRange, type TableData, tableOf } from './table';

const HINTS_BY_HEADING: Record<string, string | undefined> = {
  Took: 'Until every member had joined, or under KIP-848 the longest that a member took by its own log',
  Computed: 'From the change in the group until the broker had a new target',
  Reached: 'From the new target until every member had it',
  Needed: 'The fewest moves that reach the best balance',
};

/** The keys of the two rounds that the user picked to compare. */
export type ComparedRounds = Partial<Record<'from' | 'to', string>>;

export interface ComparisonSummary extends Required<ComparedRounds> {
  /** The keys of all rounds that can be compared. */
  keys: string[];
  sentence: string;
}

/** The chart of who owned each partition, in the rounds near `round`. */
export function historyChart(loaded: LoadedGroup, round: Round, filter: string): OwnershipChart {
  const { rounds } = loaded.group;
  const partitions = partitionCountsOf(loaded, round).reduce((sum, [, count]) => sum + count, 0);
  const [from, to] = columnsAround(rounds.indexOf(round), rounds.length, partitions);
  const columns = loaded.remember('history columns', [from, to], () => {
    const roundEvents = eventsByRound(loaded.group);
    const withNames = memberIdReplacer(loaded.group);
    return rounds
      .slice(from, to)
      .map((each, i) => columnOf(each, withNames(reasonFromTrigger(roundEvents[from + i].trigger) ?? '')));
  });
  return ownershipChart(loaded, columns, from, filter);
}

function columnOf(round: Round, reason: string | null): OwnershipColumn {
  const nameOf = namesOf(round.members);
  const plan = round.members.map((member) => ({
    memberId: member.memberId,
    name: nameOf(member.memberId),
    partitions: plannedFor(member),
  }));
  return {
    title: roundNumberInWords(round).replace(/(.*) \(inferred\)/, '≈$1'),
    // A column is narrow, so the date and the fraction of a second are left out.
    subtitle: round.at?.text.replace(/^\S{10} |\.\d+/g, '') ?? '',
    hint: printable([roundTitle(round), round.at?.text, reason].filter(Boolean).join(' · ')),
    plan: hasPlan(round) ? plan : null,
  };
}

/** The table of the group's rebalances, newest first. */
export function rebalanceRows(loaded: LoadedGroup, round: Round, range: RowRange): TableData {
  const { group, cache } = loaded;
  const { header, rows } = loaded.remember('rebalances', [], () => rebalanceTable(group, cache));
  const columns = header.map((heading) => ({ heading, hint: HINTS_BY_HEADING[heading] }));
  return tableOf(columns, [...rows.keys()].reverse(), range, (i) => ({
    id: roundKey(group.rounds[i]),
    name: rows[i][0],
    emphasis: group.rounds[i] === round ? 'current' : undefined,
    cells: rows[i].slice(1),
  }));
}

/** The table of the steps that the members of a KIP-848 round took to their targets, oldest first. */
export function stepRows(loaded: LoadedGroup, round: Round, filter: string, range: RowRange): TableData {
  const all = loaded.remember('steps', [round], () =>
    stepsIn(round).map((each) => ({ ...each, memberId: each.member.memberId })),
  );
  const { members: steps, topics } = applyFilter(filter, all, partitionCountsOf(loaded, round));
  const cells = new PartitionCells(topics, steps.length);
  const columns = [
    { heading: 'Member' },
    { heading: 'When', hint: 'How long after the target was computed' },
    { heading: 'Step' },
    { heading: 'Keeps' },
    { heading: 'Target' },
  ];
  return tableOf(columns, [...steps.entries()], range, ([i, each]) => ({
    id: String(i),
    name: each.name,
    hint: printable(each.memberId),
    badge: each.member.usesClassicProtocol ? 'classic' : null,
    cells: [
      each.when,
      stepInWords(each),
      each.step.state === 'removed' ? '–' : cells.cell(each.step.assigned),
      cells.cell(each.member.target),
    ],
  }));
}

/** The table of the group's events, newest first. */
export function eventRows(loaded: LoadedGroup, _: Round | undefined, range: RowRange): TableData {
  const { header, rows } = loaded.remember('events', [], () => eventTable(loaded.group));
  const columns = header.map((heading) => ({ heading }));
  return tableOf(columns, [...rows.keys()].reverse(), range, (i) => ({
    id: String(i),
    name: rows[i][0],
    cells: rows[i].slice(1),
  }));
}

/** Sums up how two rounds differ. Null if the group has fewer than two rounds with a known assignment. */
export function comparisonSummary(loaded: LoadedGroup, round: Round, picked: ComparedRounds): ComparisonSummary | null {
  const compared = comparePickedRounds(loaded, round, picked);
  if (!compared) return null;
  const { from, to, keys } = compared;
  return { from: roundKey(from), to: roundKey(to), keys, sentence: comparisonInWords(compared) };
}

/** The table of the partitions that each member lost and gained between two rounds. */
export function lossesAndGains(
  loaded: LoadedGroup,
  round: Round,
  picked: ComparedRounds,
  filter: string,
  range: RowRange,
): TableData {
  const compared = comparePickedRounds(loaded, round, picked);
  const bothRounds = compared ? [compared.from, compared.to] : [];
  const counts = new Map(bothRounds.flatMap((each) => partitionCountsOf(loaded, each)));
  const { members, topics } = applyFilter(filter, compared?.members ?? [], [...counts]);
  const cells = new PartitionCells(topics, members.length);
  const columns = [
    { heading: 'Member' },
    { heading: 'Lost', isAllHighlighted: true },
    { heading: 'Gained', isAllHighlighted: true },
  ];
  return tableOf(columns, members, range, ({ memberId, name, status, lost, gained }) => ({
    id: memberId,
    name,
    hint: printable(memberId),
    badge: status === 'stayed' ? null : status,
    cells: [cells.cell(lost, highlightAll('lost'), '–'), cells.cell(gained, highlightAll('gained'), '–')],
  }));
}

/** Until the user picks others, the rounds are those before and after the selected round's rebalance. */
function comparePickedRounds(
  loaded: LoadedGroup,
  round: Round,
  picked: ComparedRounds,
): (RoundComparison & { keys: string[] }) | null {
  return loaded.remember('comparison', [round, picked.from, picked.to], () => {
    const { rounds } = loaded.group;
    const comparable = rounds.filter(hasPlan);
    if (comparable.length < 2) return null;
    const withKey = (key?: string): Round | undefined => comparable.find((each) => roundKey(each) === key);
    const to = withKey(picked.to) ?? (comparable.includes(round) ? round : comparable[comparable.length - 1]);
    const from =
      withKey(picked.from) ??
      rebalanceEndingAt(rounds, rounds.indexOf(to), loaded.cache)?.from ??
      comparable[Math.max(0, comparable.indexOf(to) - 1)];
    return { ...compareRounds(from, to, loaded.cache), keys: comparable.map(roundKey) };
  });
}
