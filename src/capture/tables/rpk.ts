// rpk group describe and kcl group describe: a summary with one value on each line, and then a table.
import type { DocumentForm } from '../form';
import { addTables, type TableRow } from './rows';
import { tableLinesOf, parseRow } from './text';

/** Only the group's name may have spaces in it. */
const SUMMARY = /(?:^| )(GROUP(?= {2})|(?:GROUP|STATE|BALANCER|MEMBERS)(?= +\S+ *$)) +(\S+(?: \S+){0,50}) *$/;
const HEADER =
  /\b(?:TOPIC +PARTITION +CURRENT-OFFSET .{0,100}MEMBER-ID|MEMBER-ID +CLIENT-ID +HOST .{0,100}ASSIGNMENT).*/;
const COLUMN_BY_SUMMARY_LABEL: Record<string, string> = {
  STATE: 'STATE',
  BALANCER: 'ASSIGNMENT-STRATEGY',
  MEMBERS: '#MEMBERS',
};

export const readRpk: DocumentForm = (evidence, text) => {
  if (!text.includes('MEMBER-ID') && !text.includes('BALANCER')) return;
  const tables: TableRow[][] = [];
  let summary: TableRow = {};
  let header: RegExpExecArray | null = null;
  for (const line of tableLinesOf(text)) {
    const [, name, value] = SUMMARY.exec(line.slice(0, 1000)) ?? [];
    const nextHeader = HEADER.exec(line.slice(0, 1000));
    if (name === 'GROUP') {
      summary = { GROUP: value };
      header = null;
      tables.push([summary]);
    } else if (name && !header) {
      summary[COLUMN_BY_SUMMARY_LABEL[name]] = value;
    } else if (nextHeader) {
      header = nextHeader;
      tables.push([]);
    } else if (header) {
      tables[tables.length - 1].push({ ...withKafkaColumnNames(parseRow(line, header)), GROUP: summary.GROUP });
    }
  }
  addTables(evidence, tables);
};

/**
 * Renames the columns as kafka-consumer-groups names them. Returns an empty row for a line that is cut or is not a row.
 */
function withKafkaColumnNames({ 'MEMBER-ID': memberId, 'INSTANCE-ID': instanceId, ...row }: TableRow): TableRow {
  // The host follows the member id, so a row with a host is not cut inside that id.
  if (memberId !== undefined && !/[.:/]|^\w+$/.test(row.HOST ?? '')) return {};
  const count = row.PARTITION === undefined ? { '#PARTITIONS': countPartitionsIn(row.ASSIGNMENT) } : {};
  const isMember = row.PARTITION !== undefined || /^\/?[\d.:a-f]{3,}$/.test(row.HOST ?? '');
  return isMember ? { ...row, ...count, 'CONSUMER-ID': memberId, 'GROUP-INSTANCE-ID': instanceId } : {};
}

function countPartitionsIn(assignment = ''): string {
  return String(assignment.match(/[:,]\d+/g)?.length ?? 0);
}
