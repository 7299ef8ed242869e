import { allClear, diagnose } from '../core/diagnose/diagnose';
import { type Finding, SEVERITIES, type Severity } from '../core/diagnose/finding';
import { UserError } from '../core/errors';
import { assignedTo, claimedAt, namesOf, sortedByName } from '../core/group/member';
import type { Group, Round } from '../core/group/model';
import { sizeOf } from '../core/group/partitions';
import { groupName, headline } from '../core/group/round';
import { findingJson, roundJson } from './json';
import { loadGroups, type SourceOptions } from './source';
import { paragraph, partitionsCell, print, printJson, type Style, table } from './terminal';

const STYLES: Record<Severity, Style> = { error: 'red', warning: 'yellow', info: 'blue' };

export async function inspect(files: string[], options: SourceOptions & { failOn?: Severity }): Promise<void> {
  const reports = (await loadGroups(files, options)).map((group) => ({ group, findings: diagnose(group) }));
  if (options.json) {
    const groups = reports.map(({ group: { groupId, state, rounds, notes }, findings }) => {
      return { groupId, state, rounds: rounds.map(roundJson), findings: findings.map(findingJson), notes };
    });
    printJson({ groups });
  } else {
    if (reports.length === 0) print('The cluster has no groups yet. Start a consumer, and look again.');
    reports.forEach(({ group, findings }, i) => {
      if (i > 0) print();
      printGroup(group, findings);
    });
  }
  const failing = options.failOn ? SEVERITIES.slice(0, SEVERITIES.indexOf(options.failOn) + 1) : [];
  if (reports.some(({ findings }) => findings.some(({ severity }) => failing.includes(severity)))) process.exitCode = 1;
  const unread = reports.find(({ group }) => group.isUnread)?.group;
  if (unread && options.failOn)
    throw new UserError(`The gate cannot be checked, as ${groupName(unread)} was not read. ${unread.notes[0]}`);
}

function printGroup(group: Group, findings: Finding[]): void {
  const round = group.rounds.at(-1);
  paragraph('', `${groupName(group)}  ${headline(group, round)}`, 'bold');
  for (const note of group.notes) paragraph('note: ', note);
  if (round?.reason) paragraph('cause: ', `${round.reason}${round.at ? ` (${round.at})` : ''}`);
  if (!round) return;
  if (round.members.length === 0) return printRebalances(group);

  const present = findings.filter(({ generation }) => generation === round.generation);
  print();
  if (present.length === 0) paragraph('', allClear(round), round.hasAllMembers ? 'green' : undefined);
  present.forEach(({ code, severity, title, details, where }, i) => {
    if (i > 0) print();
    paragraph('', `${severity} ${code}: ${title}`, STYLES[severity]);
    for (const detail of details) paragraph('  ', detail);
    if (where) print(where.file === '-' ? `  line ${where.line}` : `  ${where.file}:${where.line}`, 'dim');
  });
  print();
  printMembers(round);

  const past = findings.filter((finding) => !present.includes(finding));
  if (past.length === 0) return;
  print();
  print('In earlier generations', 'bold');
  for (const { generation, code, severity, title } of past)
    paragraph(`  ${generation}  `, `${severity} ${code}: ${title}`);
}

function printRebalances({ rounds }: Group): void {
  print();
  table(
    ['Generation', 'Time', 'Members', 'Reason'],
    rounds.map(({ generation, at, memberCount, reason }) =>
      [generation, at, memberCount, reason].map((cell) => String(cell ?? '?')),
    ),
  );
}

function printMembers(round: Round): void {
  const nameOf = namesOf(round.members);
  const rows = sortedByName(round.members, nameOf).map((member) => {
    const assigned = assignedTo(member);
    return [
      nameOf(member.memberId) + (member.memberId === round.leader ? ' (leader)' : ''),
      claimedAt(member, round.protocol),
      String(assigned ? sizeOf(assigned) : '?'),
      partitionsCell(assigned),
    ];
  });
  table(['Member', 'Claimed at', 'Load', 'Assignment'], rows);
}
