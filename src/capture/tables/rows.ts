// Turns the rows of any tool's tables into evidence. Each tool's reader gives its rows the column
// names of kafka-consumer-groups.
import { groupBy } from '../../core/collections';
import type { TopicOffsets } from '../../core/model/model';
import { type Partitions, sizeOf } from '../../core/model/partitions';
import { printedAssignment } from '../../core/protocol/printed';
import { compareNames } from '../../core/words';
import type { Evidence, ObservedKip848Member, ObservedMember } from '../evidence';
import { groupByTopic, parsePartitionLists } from '../from-text';

/** The cells of a row, by column name. A cell with a dash has its key, with the value undefined. */
export type TableRow = Record<string, string | undefined>;

const OFFSET_COLUMNS = ['CURRENT-OFFSET', 'LOG-END-OFFSET'];
/**
 * Offsets are stored in arrays indexed by partition, so a row with a high partition number takes memory for all lower
 * ones.
 */
const MAX_UNLISTED_PARTITIONS = 1_000_000;

export function addTables(evidence: Evidence, tables: TableRow[][]): void {
  for (const rows of tables) addStatesAndMembers(evidence, rows);
  const rows = tables.flat();
  addOffsets(evidence, rows.filter(isOffsetRow));
  for (const [groupId, own] of groupBy(rows.filter(isUsableRow), (row) => row.GROUP ?? null)) {
    const hasNoMember = own.every((row) => 'CONSUMER-ID' in row && row['CONSUMER-ID'] === undefined);
    if (hasNoMember) evidence.addFacts({ groupId, state: 'Empty' });
  }
}

export function isUsableRow(row: TableRow): boolean {
  return isStateRow(row) || isMemberRow(row) || isOffsetRow(row);
}

/** A member in the output of a tool that prints no member ids. */
export interface MemberWithoutId {
  clientId: string;
  host: string;
  instanceId?: string;
  partitions: Partitions;
}

/** Each member gets its client id as its id, with a number if several members share that client id. */
export function rowsForMembersWithoutIds(
  evidence: Evidence,
  groupId: string | undefined,
  members: MemberWithoutId[],
): TableRow[] {
  if (members.length > 0)
    evidence.problems.add(`The table in ${evidence.fileName} has no member ids, so members are shown by client id.`);
  return [...groupBy(members, ({ clientId }) => clientId).values()].flatMap((namesakes) =>
    namesakes.map(({ clientId, host, instanceId, partitions }, i) => ({
      GROUP: groupId,
      'CONSUMER-ID': namesakes.length > 1 ? `${clientId}#${i + 1}` : clientId,
      'CLIENT-ID': clientId,
      'GROUP-INSTANCE-ID': instanceId,
      HOST: host,
      '#PARTITIONS': String(sizeOf(partitions)),
      ASSIGNMENT: partitions.map((each) => `${each.topic}(${each.partitions.join()})`).join(),
    })),
  );
}

function addStatesAndMembers(evidence: Evidence, rows: TableRow[]): void {
  for (const row of rows.filter(isStateRow)) {
    const { GROUP: groupId, STATE: state, 'ASSIGNMENT-STRATEGY': protocol, '#MEMBERS': count } = row;
    if (!groupId) continue;
    const memberCount = Number(count);
    const groupEpoch = parseEpoch(row['GROUP-EPOCH']);
    const assignmentEpoch = parseEpoch(row['TARGET-ASSIGNMENT-EPOCH']);
    evidence.addFacts({ groupId, state, protocol, memberCount, stateEpoch: groupEpoch ?? undefined });
    if (protocol === 'uniform' || groupEpoch !== null) evidence.markKip848(groupId);
    if (assignmentEpoch !== null && memberCount > 0)
      evidence.addTarget(groupId, { groupEpoch, assignmentEpoch, protocol: protocol ?? null, memberCount });
  }
  for (const [groupId, own] of groupBy(rows.filter(isMemberRow), (row) => row.GROUP ?? null))
    addMembers(evidence, groupId, own);
}

/** Takes the rows of all tables, because one table may list only some partitions. The last row of a partition wins. */
function addOffsets(evidence: Evidence, rows: TableRow[]): void {
  const groups = [...groupBy(rows, (row) => row.GROUP ?? null)].map(([groupId, own]) => ({
    groupId,
    topics: [...groupBy(own, (row) => row.TOPIC ?? '')].sort(([a], [b]) => compareNames(a, b)),
  }));
  const size = groups.flatMap(({ topics }) => topics).reduce((sum, [, own]) => sum + impliedPartitionCount(own), 0);
  if (size > rows.length + MAX_UNLISTED_PARTITIONS) {
    evidence.problems.add(
      `The table in ${evidence.fileName} leaves out partitions, so the lag is not known. Add the output of plain --describe.`,
    );
    return;
  }
  for (const { groupId, topics } of groups) evidence.addFacts({ groupId, offsets: topics.map(toTopicOffsets) });
}

/** One more than the highest partition number in the rows. */
function impliedPartitionCount(rows: TableRow[]): number {
  return rows.reduce((most, row) => Math.max(most, Number(row.PARTITION) + 1), 0);
}

function toTopicOffsets([topic, rows]: [string, TableRow[]]): TopicOffsets {
  const [committed, end] = OFFSET_COLUMNS.map((column) => {
    const offsets = new BigInt64Array(impliedPartitionCount(rows)).fill(-1n);
    for (const row of rows) offsets[Number(row.PARTITION)] = parseOffset(row[column]);
    return offsets;
  });
  return { topic, committed, end };
}

/** Returns -1 if the cell has no offset. */
function parseOffset(cell = ''): bigint {
  return /^\d{1,19}$/.test(cell) ? BigInt.asIntN(64, BigInt(cell)) : -1n;
}

/** Whether the row has a partition's offsets. The lag must be there too, or the row may be cut inside an offset. */
function isOffsetRow(row: TableRow): boolean {
  const isWhole = !!row.TOPIC && /^\d{1,6}$/.test(row.PARTITION ?? '') && 'LAG' in row;
  return isWhole && OFFSET_COLUMNS.some((column) => parseOffset(row[column]) >= 0n);
}

function isStateRow(row: TableRow): boolean {
  return /^[A-Z][A-Za-z]+$/.test(row.STATE ?? '') && /^\d+$/.test(row['#MEMBERS'] ?? '');
}

function isMemberRow(row: TableRow): boolean {
  return !!row['CONSUMER-ID'] && (isIdleMemberRow(row) || /^\d+$/.test(row.PARTITION ?? row['#PARTITIONS'] ?? ''));
}

/** Some versions of the table of offsets list a member with no partitions, with dashes for its topic and partition. */
function isIdleMemberRow(row: TableRow): boolean {
  return 'TOPIC' in row && 'PARTITION' in row && row.TOPIC === undefined && row.PARTITION === undefined;
}

function addMembers(evidence: Evidence, groupId: string | null, rows: TableRow[]): void {
  const byMember = groupBy(rows, (row) => row['CONSUMER-ID'] ?? '');
  const members = [...byMember].map(([memberId, own]): ObservedMember => {
    const [{ HOST: host, 'CLIENT-ID': clientId, 'GROUP-INSTANCE-ID': groupInstanceId, '#PARTITIONS': count, ...row }] =
      own;
    const listed = parsePartitionLists(row['CURRENT-ASSIGNMENT'] ?? row.ASSIGNMENT ?? '');
    const busy = own.filter((each) => !isIdleMemberRow(each));
    const partitions =
      count === undefined ? groupByTopic(busy.map(({ TOPIC = '', PARTITION }) => [TOPIC, Number(PARTITION)])) : listed;
    const isWhole = count === undefined || sizeOf(listed) === Number(count);
    if (!isWhole)
      evidence.problems.add(
        `The table in ${evidence.fileName} does not name every partition’s topic. Add the output of plain --describe.`,
      );
    return { memberId, host, clientId, groupInstanceId, assigned: isWhole ? printedAssignment(partitions) : null };
  });
  if (rows.some((row) => row['CURRENT-EPOCH'] ?? row['MEMBER-EPOCH'])) evidence.markKip848(groupId);
  const assignmentEpoch = parseEpoch(
    rows.find((row) => row['TARGET-ASSIGNMENT'] ?? row['TARGET-EPOCH'])?.['TARGET-EPOCH'],
  );
  const omitsIdleMembers = rows.every((row) => row.PARTITION);
  if (groupId !== null)
    evidence.addFacts({ groupId, ...(omitsIdleMembers ? { omitsIdleMembers } : { memberCount: members.length }) });
  if (assignmentEpoch === null) return void evidence.addRound(groupId, { hasAllMembers: true }, members);
  const withTargets = members.map((member) => toKip848Member(member, byMember.get(member.memberId)?.[0] ?? {}));
  evidence.addTarget(groupId, { assignmentEpoch, hasAllMembers: true }, withTargets);
}

function toKip848Member(member: ObservedMember, row: TableRow): ObservedKip848Member {
  const { memberId, host = null, clientId = null, groupInstanceId = null, assigned = null } = member;
  return {
    ...{ memberId, host, clientId, groupInstanceId, assignment: assigned },
    memberEpoch: parseEpoch(row['CURRENT-EPOCH'] ?? row['MEMBER-EPOCH']),
    // A dash is an empty target. A row that is cut before the column has no target at all.
    target: 'TARGET-ASSIGNMENT' in row ? parsePartitionLists(row['TARGET-ASSIGNMENT'] ?? '') : null,
    ...(row.UPGRADED !== undefined && { usesClassicProtocol: row.UPGRADED === 'false' }),
  };
}

/** Null if the cell has no epoch, as for a classic group. A static member that is away has the epoch -2. */
function parseEpoch(cell = ''): number | null {
  return /^-?\d{1,10}$/.test(cell) ? Number(cell) : null;
}
