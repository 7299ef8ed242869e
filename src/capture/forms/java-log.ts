// The requests and responses in a Java consumer's DEBUG log, from 2.3.
import { MessagePairer } from '../message-pairer';
import type { LogForm } from '../form';
import { clientVersionIn, consumerIdsIn, VERSION_LINE } from './java-context';
import { DUMP_START, parseDump } from './java-dump';

const PARTITION_COUNTS = /partitionsPerTopic: \{([^{}]*)\}/;

export const javaMessageLog: LogForm = {
  marker: new RegExp(`${DUMP_START.source}|partitionsPerTopic: |${VERSION_LINE.source}`),
  start(evidence, lines) {
    const client = clientVersionIn(lines);
    const pairer = new MessagePairer(evidence);
    return {
      read(line) {
        for (const [topic, count] of partitionCountsIn(line)) pairer.partitionCounts.set(topic, count);
        const at = line.search(DUMP_START);
        const dump = at < 0 ? null : parseDump(line.slice(at));
        if (!dump) return;
        const { clientId, groupId } = consumerIdsIn(line.slice(0, at));
        pairer.add({ ...dump, clientId, groupId, library: client });
        // Only a sticky assignor logs the counts, just before the leader sends its plan. They say nothing of the next
        // round.
        if (dump.message.kind === 'sync-group-request' && dump.message.members.length > 0)
          pairer.partitionCounts.clear();
      },
    };
  },
};

/**
 * Each topic with its number of partitions. Java prints `{orders=6}` before 3.5, and a list of every partition since.
 */
function partitionCountsIn(line: string): [string, number][] {
  const list = PARTITION_COUNTS.exec(line)?.[1] ?? '';
  const counts = new Map(
    [...list.matchAll(/(?:^|, )([\w.-]+)=(\d+)/g)].map(([, topic, count]) => [topic, Number(count)]),
  );
  for (const [, topic] of list.matchAll(/\(topic = ([\w.-]+), partition = \d/g))
    counts.set(topic, (counts.get(topic) ?? 0) + 1);
  return [...counts];
}
