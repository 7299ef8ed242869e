// Restarts of static members that go wrong, each beside near misses that do not.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startJavaHost, type ConsumerHost } from '../rig/kafka/consumer-host';
import { LATEST_KAFKA } from '../rig/kafka/jars';
import { startFranzGoHost, startLibrdkafkaHost } from './hosts';
import { FIXTURES } from './recordings';
import { observeRestarts, type Outcome, type Restart } from './static-restart';

/** What `faults.json` holds, by name. */
export type Faults = Record<string, { broker: string; restart: Restart; outcome: Outcome }>;

const JAVA = `java-${LATEST_KAFKA}`;
const EAGER_AND_COOPERATIVE = ['range', 'cooperative-sticky'];
const CHANGES = {
  adds: { topics: ['orders'], newTopics: ['orders', 'payments'] },
  drops: { topics: ['orders', 'payments'], newTopics: ['orders'] },
  keeps: { topics: ['orders', 'payments'] },
};

const RECREATE: Restart = { client: JAVA, replicas: 3, who: 'all', assignor: 'range', topics: ['orders'] };
const SWITCH: Restart = { ...RECREATE, newAssignor: 'cooperative-sticky' };

const RESTARTS: Record<string, Restart> = {
  'recreate-switches-assignor': SWITCH,
  'recreate-switches-assignor-alone': { ...SWITCH, replicas: 1 },
  'recreate-switches-assignor-late': { ...SWITCH, late: true },
  'recreate-adds-topic': { ...RECREATE, ...CHANGES.adds },
  'recreate-adds-topic-alone': { ...RECREATE, ...CHANGES.adds, replicas: 1 },
  'recreate-adds-topic-late': { ...RECREATE, ...CHANGES.adds, late: true },
  ...oneMember('java-2.8.2', 'drops', EAGER_AND_COOPERATIVE),
  ...oneMember('java-3.3.2', 'drops', ['range']),
  ...oneMember('java-3.4.0', 'drops', ['range']),
  ...oneMember(JAVA, 'drops', EAGER_AND_COOPERATIVE),
  ...oneMember(JAVA, 'adds', ['range']),
  ...oneMember('librdkafka', 'drops', EAGER_AND_COOPERATIVE),
  ...oneMember('librdkafka', 'adds', EAGER_AND_COOPERATIVE),
  ...oneMember('franz-go', 'drops', EAGER_AND_COOPERATIVE),
  ...oneMember('franz-go', 'adds', EAGER_AND_COOPERATIVE),
  ...oneMember('franz-go', 'keeps', EAGER_AND_COOPERATIVE),
};

/** Brokers before 4.0 have another coordinator, which treats a member that joins again and again differently. */
const OLD_BROKER = '3.6.2';
const OLD_BROKER_RESTARTS: Record<string, Restart> = {
  'old-broker-recreate-switches-assignor': SWITCH,
  'old-broker-java-2.8.2-range-follower-drops-topic': RESTARTS['java-2.8.2-range-follower-drops-topic'],
  'old-broker-java-3.4.0-range-follower-drops-topic': RESTARTS['java-3.4.0-range-follower-drops-topic'],
};

/** The leader, or else a follower, restarts with that change to its topics. The other two members run on. */
function oneMember(client: string, change: keyof typeof CHANGES, assignors: string[]): Record<string, Restart> {
  const restarts: Record<string, Restart> = {};
  for (const assignor of assignors) {
    for (const who of ['leader', 'follower'] as const) {
      restarts[`${client}-${assignor}-${who}-${change}-topic`] = {
        client,
        replicas: 3,
        who,
        assignor,
        ...CHANGES[change],
      };
    }
  }
  return restarts;
}

function startHostOf(client: string): Promise<ConsumerHost> {
  if (client === 'librdkafka') return startLibrdkafkaHost();
  if (client === 'franz-go') return startFranzGoHost();
  return startJavaHost(client.replace('java-', ''));
}

export async function runFaults(): Promise<Faults> {
  const faults: Faults = {};
  for (const [broker, restarts] of Object.entries({ [LATEST_KAFKA]: RESTARTS, [OLD_BROKER]: OLD_BROKER_RESTARTS })) {
    const outcomes = await observeRestarts(restarts, startHostOf, broker);
    for (const [name, restart] of Object.entries(restarts)) faults[name] = { broker, restart, outcome: outcomes[name] };
  }
  return faults;
}

export const FAULTS_FILE = join(FIXTURES, 'faults.json');

export function recordFaults(faults: Faults): void {
  const entries = Object.entries(faults).map(
    ([name, { broker, restart, outcome }]) =>
      `  "${name}": {\n    "broker": "${broker}",\n    "restart": ${JSON.stringify(restart)},\n    "outcome": ${JSON.stringify(outcome)}\n  }`,
  );
  writeFileSync(FAULTS_FILE, `{\n${entries.join(',\n')}\n}\n`);
}

export function describeFaults(faults: Faults): string {
  const list = (partitions: string[]): string => partitions.join(' ') || 'nothing';
  const sections = Object.entries(faults).map(([name, { outcome }]) => {
    const members = Object.entries(outcome.members).map(([instanceId, { before, after, read, joinRequests }]) => {
      const holdings = `${instanceId} held ${list(before)}, and now holds ${list(after)}.`;
      return read ? `${holdings} It restarted, and read ${list(read)}. JoinGroup requests: ${joinRequests}.` : holdings;
    });
    const summary = `Rebalances: ${outcome.rebalances}. Unread in the end: ${list(outcome.unread)}.`;
    return [name, summary, ...members, ...outcome.timeline].join('\n  ');
  });
  return sections.join('\n\n');
}
