// The requests and responses in a Java consumer's DEBUG log, from 2.3.
import { Conversation } from '../conversation';
import type { LogForm } from '../form';
import { clientIn, contextOf, VERSION } from './java-context';
import { DUMP, parseDump } from './java-dump';

const COUNTS = /partitionsPerTopic: \{([^{}]*)\}/;

export const javaLog: LogForm = {
  marker: new RegExp(`${DUMP.source}|partitionsPerTopic: |${VERSION.source}`),
  start(evidence, lines) {
    const client = clientIn(lines);
    const conversation = new Conversation(evidence);
    return {
      read(line) {
        for (const [topic, count] of parseCounts(line)) conversation.counts.set(topic, count);
        const at = line.search(DUMP);
        const dump = at < 0 ? null : parseDump(line.slice(at));
        if (!dump) return;
        const { clientId, groupId } = contextOf(line.slice(0, at));
        conversation.hear({ ...dump, clientId, groupId, client });
        // Only a sticky assignor logs the counts, just before the leader sends its plan. They say nothing of the next round.
        if (dump.message.kind === 'sync-group-request' && dump.message.members.length > 0) conversation.counts.clear();
      },
    };
  },
};

/** `{orders=6}` before 3.5, and a list of every partition since. */
function parseCounts(line: string): [string, number][] {
  const list = COUNTS.exec(line)?.[1] ?? '';
  const counts = new Map(
    [...list.matchAll(/(?:^|, )([\w.-]+)=(\d+)/g)].map(([, topic, count]) => [topic, Number(count)]),
  );
  for (const [, topic] of list.matchAll(/\(topic = ([\w.-]+), partition = \d/g))
    counts.set(topic, (counts.get(topic) ?? 0) + 1);
  return [...counts];
}
