// kaf group describe: a summary, then the offsets under each topic's name, then the assignments under each client id.
import type { DocumentForm } from '../form';
import { addTables, type TableRow, type MemberWithoutId, rowsForMembersWithoutIds } from './rows';
import { tableLinesOf } from './text';

/** What kaf printed for one group. */
interface GroupOutput {
  summary: TableRow;
  offsets: TableRow[];
  /** Null until the list of members begins. */
  members: MemberWithoutId[] | null;
  /** The topic or the client id that the current lines are under. */
  heading: string;
}

export const readKaf: DocumentForm = (evidence, text) => {
  if (!text.includes('Protocol Type:') || !text.includes('Group ID:')) return;
  const outputs: GroupOutput[] = [];
  for (const line of tableLinesOf(text).map((each) => each.trim())) {
    const groupId = /^Group ID: +(\S.*)/.exec(line)?.[1];
    if (groupId) outputs.push({ summary: { GROUP: groupId }, offsets: [], members: null, heading: '' });
    else if (outputs.length > 0) addLine(outputs[outputs.length - 1], line);
  }
  addTables(
    evidence,
    outputs.flatMap(({ summary, offsets, members }) => [
      [summary, ...offsets],
      rowsForMembersWithoutIds(evidence, summary.GROUP, members ?? []),
    ]),
  );
};

function addLine(output: GroupOutput, line: string): void {
  const { summary, offsets, members, heading } = output;
  const [, name, value] = /^(State|Protocol|Host): +(\S+)$/.exec(line) ?? [];
  const [, partition, committed, end, lag] = /^(\d+) +(-?\d+) +(\d+) +(-?\d+)/.exec(line) ?? [];
  const [, topic, list] = /^([\w.-]+) +\[([\d ]+)\]$/.exec(line) ?? [];
  if (name === 'State') summary.STATE = value;
  else if (name === 'Protocol') summary['ASSIGNMENT-STRATEGY'] = value;
  else if (name === 'Host') members?.push({ clientId: heading, host: value, partitions: [] });
  else if (line === 'Members:') output.members = [];
  else if (line.endsWith(':')) output.heading = line.slice(0, -1);
  else if (topic) members?.at(-1)?.partitions.push({ topic, partitions: list.match(/\d+/g)?.map(Number) ?? [] });
  else if (partition && !members) {
    const place = { GROUP: summary.GROUP, TOPIC: heading, PARTITION: partition };
    offsets.push({ ...place, 'CURRENT-OFFSET': committed, 'LOG-END-OFFSET': end, LAG: lag });
  }
  if (output.members) summary['#MEMBERS'] = String(output.members.length);
}
