// The table with which `inspect` sums up a source that has many groups.
import type { GroupInspection } from '../api/inspect';
import { isAlarm } from '../core/diagnose/finding';
import { formatOffset, totalLag } from '../core/model/lag';
import type { Group } from '../core/model/model';
import { groupName } from '../core/model/round';
import { listOf, plural } from '../core/words';
import { protocolInWords } from '../report/group';
import { mainAlarms } from '../report/groups';
import { paragraph, print, table } from './terminal';

/** Whether the group has an error or a warning, or could not be read. */
export function needsAttention({ group, findings }: GroupInspection): boolean {
  return !!group.isUnread || findings.some(isAlarm);
}

/**
 * A broker's log can name thousands of groups that are long gone, so the table of a capture is cut. A cluster's is not.
 */
const MAX_CAPTURE_ROWS = 40;

/** `inspections` must be sorted, the worst first. */
export function printSummary(inspections: GroupInspection[], isCluster: boolean): void {
  const shown = isCluster ? inspections : inspections.slice(0, MAX_CAPTURE_ROWS);
  const header = isCluster
    ? ['Group', 'State', 'Protocol', 'Members', 'Lag', 'Warnings']
    : ['Group', 'State', 'Members', 'Rebalances', 'Events', 'Warnings'];
  const styles = header.map((heading) => (heading === 'Warnings' ? 'yellow' : undefined));
  table({ header, rows: shown.map(isCluster ? clusterGroupRow : captureGroupRow) }, styles);
  if (shown.length < inspections.length) print(`These are the worst ${shown.length}. --json has them all.`, 'dim');
  print();
  const rebalancing = inspections.map(({ group }) => group).filter(({ state }) => state?.endsWith('Rebalance'));
  if (isCluster && rebalancing.length > 0) {
    const names = listOf(rebalancing.map(groupName));
    paragraph('warning: ', `Rebalancing now, so the present claims were not checked: ${names}.`, 'yellow');
  }
  const count = inspections.filter(needsAttention).length;
  const share = `${count || 'none'} ${count > 1 ? 'show' : 'shows'} a problem`;
  paragraph('', `${plural(inspections.length, 'group')}, of which ${share}. --group shows one in full.`);
}

function clusterGroupRow(inspection: GroupInspection): string[] {
  const { group } = inspection;
  return [
    group.groupId ?? '',
    group.state ?? '?',
    (group.listed && protocolInWords(group.listed, group.rounds.at(-1)?.protocol)) || '–',
    String(currentMemberCount(group) ?? '?'),
    formatOffset(group.offsets ? totalLag(group.offsets) : null),
    warningsCell(inspection),
  ];
}

function captureGroupRow(inspection: GroupInspection): string[] {
  const { group } = inspection;
  const counts = [currentMemberCount(group), group.rounds.length, group.events.length];
  const cells = counts.map((count) => count?.toLocaleString('en-US') ?? '?');
  return [groupName(group), group.state ?? '?', ...cells, warningsCell(inspection)];
}

function warningsCell({ group, findings }: GroupInspection): string {
  return group.isUnread ? 'not read' : [...new Set(mainAlarms(findings).map(({ code }) => code))].join(', ');
}

function currentMemberCount({ state, isOutdated, rounds }: Group): number | undefined {
  if (state === 'Empty') return 0;
  const round = rounds.at(-1);
  if (!round || isOutdated) return undefined;
  return round.hasAllMembers ? round.members.length : (round.memberCount ?? undefined);
}
