// A Java consumer's log at DEBUG. The application chooses the prefix, so only Kafka's own words are matched.
import { UserError } from '../core/errors';
import { followConversation, type Heard } from './conversation';
import type { Form } from './form';
import { DUMP, parseDump } from './java-dump';

const CONTEXT = /\[(?:Consumer|Worker) (?:instanceId=.{0,500}?, )?clientId=(.{0,1000}?), groupId=(.{0,500}?)\] /;
const VERSION = /Kafka version ?: (\d+)\.(\d+)\.(\d+)(-c\w+)?/g;
const COUNTS = /partitionsPerTopic: \{([^{}]*)\}/;
const OF_INTEREST = new RegExp(`${DUMP.source}|partitionsPerTopic: `);

export const readJavaLog: Form = ({ name, text }) => {
  const client = clientOf(text);
  const counts = new Map<string, number>();
  const messages: Heard[] = [];
  for (const line of oldestFirst(
    text
      .split('\n')
      .filter((each) => OF_INTEREST.test(each))
      .map(unwrapJson),
  )) {
    const at = line.search(DUMP);
    const dump = at < 0 ? null : parseDump(line.slice(at));
    if (!dump) {
      for (const [topic, count] of parseCounts(line)) counts.set(topic, count);
      continue;
    }
    const [, clientId = null, groupId = null] = CONTEXT.exec(line.slice(0, at)) ?? [];
    const heard: Heard = { ...dump, clientId, groupId, client };
    // The assignor logs the counts that it uses, just before the leader sends its plan.
    if (dump.message.kind === 'sync-group-request' && dump.message.members.length > 0) {
      heard.partitionCounts = [...counts];
      counts.clear();
    }
    messages.push(heard);
  }
  if (messages.length > 0) return followConversation(messages);
  if (!CONTEXT.test(text)) return null;
  if (/group\.protocol = (consumer|CONSUMER)|ConsumerMembershipManager/.test(text)) {
    throw new UserError(
      `${name} is from a KIP-848 consumer. The broker assigns for those, so there are no claims to inspect.`,
    );
  }
  throw new UserError(
    `${name} is a Java consumer’s log, but has no JoinGroup bytes. With a client from 2.3 on and the classic protocol, ` +
      'set the logger org.apache.kafka.clients.consumer.internals to DEBUG, and collect a rebalance.',
  );
};

/** The line's message, if it is a JSON object. Read as it stands, its strings would still be escaped. */
function unwrapJson(line: string): string {
  const start = line.indexOf('{"');
  if (start < 0 || start > line.search(OF_INTEREST)) return line;
  let message = line;
  try {
    JSON.parse(line.slice(start), (_, value: unknown) => {
      if (typeof value === 'string' && OF_INTEREST.test(value)) message = value;
    });
  } catch {
    // A cut line is read as it stands.
  }
  return message === line ? line : unwrapJson(message);
}

/** Log viewers export the newest line first. Then requests follow their responses. */
function oldestFirst(lines: string[]): string[] {
  const steps = lines.flatMap((line) => {
    const [, api, generation] =
      /(JoinGroupResponse|SyncGroupRequest)Data\(.{0,600}?generationId=(\d+)/.exec(line) ?? [];
    return api ? 2 * Number(generation) + Number(api === 'SyncGroupRequest') : [];
  });
  const trend = steps.slice(1).reduce((sum, step, i) => sum + Math.sign(step - steps[i]), 0);
  return trend < 0 ? lines.toReversed() : lines;
}

/** `{orders=6}` before 3.5, and a list of every partition since. */
function parseCounts(line: string): Map<string, number> {
  const list = COUNTS.exec(line)?.[1] ?? '';
  const counts = new Map(
    [...list.matchAll(/(?:^|, )([\w.-]+)=(\d+)/g)].map(([, topic, count]) => [topic, Number(count)]),
  );
  for (const [, topic, partition] of list.matchAll(/\(topic = ([\w.-]+), partition = (\d+)/g)) {
    counts.set(topic, Math.max(counts.get(topic) ?? 0, Number(partition) + 1));
  }
  return counts;
}

/** Null if the log names several versions, as it does not say which consumer has which. */
function clientOf(text: string): string | null {
  const versions = new Set(
    [...text.matchAll(VERSION)].map(([, major, minor, patch, vendor]) =>
      vendor ? fromConfluent(Number(major), Number(minor)) : `${major}.${minor}.${patch}`,
    ),
  );
  return versions.size === 1 ? `java-${[...versions][0]}` : null;
}

/** Confluent's 5.x is Kafka's 2.x, its 6.0 is 2.6, and its 7.x and 8.x are 3.x and 4.x. */
function fromConfluent(major: number, minor: number): string {
  if (major >= 7) return `${major - 4}.${minor}`;
  return `2.${major === 6 ? minor + 6 : minor}`;
}
