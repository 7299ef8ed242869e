// kafka-consumer-groups --describe: the tables of offsets, members and state, in any order. Columns vary by version.
import type { DocumentForm } from '../form';
import { addTables, isUsableRow, type TableRow } from './rows';
import { tableLinesOf, parseRow } from './text';

const HEADER =
  /\b(?:GROUP +)?(?:TOPIC +PARTITION .*CONSUMER-ID|CONSUMER-ID .*#PARTITIONS|COORDINATOR \(ID\) +ASSIGNMENT-STRATEGY).*/;

/** The tool prints this warning above its table, or instead of the table. */
const STATE_WARNING = /Consumer group ['`‘]([^\n'`’]{1,500})['`’] (has no active members|is rebalancing)/g;

export const readKafkaConsumerGroups: DocumentForm = (evidence, text) => {
  const warnings = [...text.matchAll(STATE_WARNING)];
  const tables = /CONSUMER-ID|ASSIGNMENT-STRATEGY/.test(text) ? parseTablesInEitherOrder(tableLinesOf(text)) : [];
  const rows = tables.flat();
  // Before Kafka 2.3 the tables have no column for the group.
  if (warnings.length === 1) for (const row of rows) row.GROUP ??= warnings[0][1];
  // During a rebalance, an old tool lists every member with no partitions. They are not idle, so they are left out.
  const owning = new Set(rows.filter(showsOwnedPartition).map((row) => row.GROUP));
  const rebalancing = new Set(
    warnings.flatMap(([, groupId, warning]) => (warning === 'is rebalancing' ? groupId : [])),
  );
  for (const row of rows) if (rebalancing.has(row.GROUP ?? '') && !owning.has(row.GROUP)) delete row['CONSUMER-ID'];
  addTables(evidence, tables);

  const described = new Set(rows.filter((row) => row.STATE ?? row['CONSUMER-ID']).map((row) => row.GROUP));
  for (const [, groupId, warning] of warnings) {
    // The tool says "is rebalancing" for several states, and then shows no member for any partition.
    const state = warning === 'is rebalancing' ? 'Rebalancing' : 'Empty';
    if (!described.has(groupId)) evidence.addFacts({ groupId, state });
  }
  if (evidence.isEmpty && tables.length > 0) {
    evidence.problems.add(
      `The table in ${evidence.fileName} has no whole row. Run the command with --members --verbose while the group is stable.`,
    );
  }
};

function showsOwnedPartition(row: TableRow): boolean {
  return !!row['CONSUMER-ID'] && (row.PARTITION !== undefined || Number(row['#PARTITIONS']) > 0);
}

/**
 * Tries the lines from the last to the first too, because an export with the newest line first has each header under
 * its rows.
 */
function parseTablesInEitherOrder(lines: string[]): TableRow[][] {
  const tables = parseTables(lines);
  const namesMembers = (some: TableRow[][]): boolean => some.flat().some((row) => row.STATE ?? row['CONSUMER-ID']);
  if (namesMembers(tables)) return tables;
  const reversed = parseTables(lines.toReversed());
  return namesMembers(reversed) || tables.flat().length === 0 ? reversed : tables;
}

/** Keeps only the lines that are usable rows, as a long log may follow a table. */
function parseTables(lines: string[]): TableRow[][] {
  const tables: TableRow[][] = [];
  let header: RegExpExecArray | undefined;
  for (const line of lines) {
    const match = line.length < 2000 ? HEADER.exec(line) : null;
    if (match) tables.push([]);
    else if (header && /\d/.test(line)) {
      const row = parseRow(line, header);
      // A host has a slash. A row with none is cut, perhaps inside the member id, or is another program's line.
      if (row['CONSUMER-ID'] && !row.HOST?.includes('/')) delete row['CONSUMER-ID'];
      if (isUsableRow(row)) tables[tables.length - 1].push(row);
    }
    header = match ?? header;
  }
  return tables;
}
