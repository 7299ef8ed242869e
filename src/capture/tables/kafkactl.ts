// kafkactl describe consumer-group: a table of offsets, and a table with a row for each topic of each member.
import type { DocumentForm } from '../form';
import { addTables, type TableRow, type MemberWithoutId, rowsForMembersWithoutIds } from './rows';
import { tableLinesOf, parseRow } from './text';

/** The output does not name the group, but a paste often includes the command. */
const COMMAND =
  /kafkactl .{0,200}?describe (?:consumer-group|cg) +(?:"([^"]{1,500})"|'([^']{1,500})'|(\w[^\s]{0,500}))/;
const HEADER = /\b(?:TOPIC +PARTITION +NEWEST_OFFSET|CLIENT_HOST +CLIENT_ID) .*/;

export const readKafkactl: DocumentForm = (evidence, text) => {
  if (!text.includes('CONSUMER_OFFSET ') && !text.includes('ASSIGNED_PARTITIONS')) return;
  const outputs: GroupOutput[] = [{ offsets: [], members: [] }];
  let header: RegExpExecArray | null = null;
  for (const line of tableLinesOf(text)) {
    const groupId = COMMAND.exec(line.slice(0, 1000))?.slice(1).find(Boolean);
    const nextHeader = HEADER.exec(line.slice(0, 1000));
    if (groupId) outputs.push({ groupId, offsets: [], members: [] });
    else if (nextHeader) header = nextHeader;
    else if (header) addRow(outputs[outputs.length - 1], parseRow(line, header));
  }
  addTables(
    evidence,
    outputs.flatMap(({ groupId, offsets, members }) => [offsets, rowsForMembersWithoutIds(evidence, groupId, members)]),
  );
};

/** What kafkactl printed for one group. */
interface GroupOutput {
  groupId?: string;
  offsets: TableRow[];
  members: MemberWithoutId[];
}

function addRow({ groupId, offsets, members }: GroupOutput, row: TableRow): void {
  const { TOPIC: topic, CLIENT_HOST: host, CLIENT_ID: clientId, GROUP_INSTANCE_ID: instanceId } = row;
  if (row.LAG !== undefined) {
    const { PARTITION, LAG, CONSUMER_OFFSET: committed, NEWEST_OFFSET: end } = row;
    offsets.push({ GROUP: groupId, TOPIC: topic, PARTITION, LAG, 'CURRENT-OFFSET': committed, 'LOG-END-OFFSET': end });
  }
  if (!topic || !host || !clientId || !/^\d[\d,]*$/.test(row.ASSIGNED_PARTITIONS ?? '')) return;
  const partitions = { topic, partitions: row.ASSIGNED_PARTITIONS?.match(/\d+/g)?.map(Number) ?? [] };
  // One member's rows are side by side, and name each topic once.
  const last = members.at(-1);
  const isSame = last?.host === host && last.clientId === clientId && last.instanceId === instanceId;
  if (isSame && !last.partitions.some((each) => each.topic === topic)) last.partitions.push(partitions);
  else members.push({ host, clientId, instanceId, partitions: [partitions] });
}
