import type { Admin } from 'kafkajs';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { countLedPartitions, describeGroup, withAdmin, type GroupDescription } from './admin';
import { brokerClassPath, LATEST_KAFKA } from './jars';
import { jvmOptions, LIGHT_JVM, toProperties } from './java';
import { launch, run, type Process } from './process';
import { waitFor } from './wait';

export interface BrokerOptions {
  version?: string;
  properties?: Record<string, string>;
  /** Where the plaintext listener and the controller listen, if `properties` has to know. */
  addresses?: string[];
  javaOptions?: string[];
  formatOptions?: string[];
  clusterId?: string;
  clusterSize?: number;
  /** For a benchmark: it gets its full compiler and more memory, and logs no requests. */
  isUnderLoad?: boolean;
}

interface Request {
  clientId: string;
  /** As Kafka names it, such as `DESCRIBE_GROUPS`. */
  api: string;
  body: Record<string, unknown>;
}

export interface Broker {
  bootstrap: string;
  /** Temporary, and removed by `stop`. Holds the broker's `server.log` and its data under `data/`. */
  folder: string;
  createTopics(partitionCounts: Record<string, number>): Promise<void>;
  /** Grows the topic to `count` partitions in all. */
  addPartitions(topic: string, count: number): Promise<void>;
  describe(groupId: string): Promise<GroupDescription>;
  waitForGroup(groupId: string, accept: (group: GroupDescription) => boolean, what: string): Promise<GroupDescription>;
  /** Every request answered so far, oldest first. The rig's own have the client id `test-rig`. */
  requests(): Promise<Request[]>;
  stop(): Promise<void>;
}

/** Starts one KRaft node on free loopback ports. */
export async function startBroker(options: BrokerOptions = {}): Promise<Broker> {
  const { version = LATEST_KAFKA, properties, addresses, javaOptions = [], formatOptions = [] } = options;
  const { clusterId = newClusterId(), clusterSize = 1, isUnderLoad } = options;
  const classPath = await brokerClassPath(version);
  const [bootstrap, controller] = addresses ?? (await freeAddresses(2));
  const folder = mkdtempSync(join(tmpdir(), 'rebalance-lens-broker-'));
  const [configFile, logFile] = [join(folder, 'server.properties'), join(folder, 'server.log')];
  writeFileSync(configFile, toProperties({ ...nodeProperties(bootstrap, controller, folder), ...properties }));
  const java = [
    ...(isUnderLoad ? ['-Xmx2g'] : [...LIGHT_JVM, '-Xmx384m']),
    ...javaOptions,
    ...jvmOptions(classPath, { logFile, 'log.kafka.request.logger': isUnderLoad ? 'off' : 'debug' }),
  ];

  let server: Process | undefined;
  const ask = <T>(job: (admin: Admin) => Promise<T>): Promise<T> => withAdmin(bootstrap, job);
  const askUntil = <T>(what: string, job: (admin: Admin) => Promise<T>, accept?: (seen: T) => boolean): Promise<T> =>
    waitFor(what, () => ask(job), accept, server?.ended);
  const waitForPartitions = (topic: string, count: number): Promise<number> =>
    askUntil(
      `${count} partitions of ${topic}`,
      (admin) => countLedPartitions(admin, topic),
      (led) => led === count,
    );

  const broker: Broker = {
    bootstrap,
    folder,
    async createTopics(partitionCounts) {
      const topics = Object.entries(partitionCounts).map(([topic, numPartitions]) => ({ topic, numPartitions }));
      await ask((admin) => admin.createTopics({ topics, waitForLeaders: false, timeout: 30_000 }));
      for (const { topic, numPartitions } of topics) await waitForPartitions(topic, numPartitions);
    },
    async addPartitions(topic, count) {
      await ask((admin) => admin.createPartitions({ topicPartitions: [{ topic, count }], timeout: 30_000 }));
      await waitForPartitions(topic, count);
    },
    describe: (groupId) => broker.waitForGroup(groupId, () => true, 'a description'),
    waitForGroup: (groupId, accept, what) =>
      askUntil(`${what} (group ${groupId})`, (admin) => describeGroup(admin, groupId), accept),
    async requests() {
      // A request is logged just after its answer. With one network thread, one more round trip proves that it has been.
      await ask((admin) => admin.describeCluster());
      return parseRequests(readFileSync(logFile, 'utf8'));
    },
    async stop() {
      await server?.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };

  try {
    await run(
      'java',
      [...java, 'kafka.tools.StorageTool', 'format', '-t', clusterId, '-c', configFile, ...formatOptions],
      folder,
    );
    server = launch('java', [...java, 'kafka.Kafka', configFile], { scratch: folder, logFile });
    // The first question about a group creates the offsets topic. A broker that is still fenced would lead none of it.
    await askUntil(
      'every broker to start',
      (admin) => admin.describeCluster(),
      ({ brokers }) => brokers.length === clusterSize,
    );
    await broker.waitForGroup('test-rig', () => true, 'the broker to start');
    return broker;
  } catch (error) {
    await broker.stop();
    throw error;
  }
}

/** The first byte keeps it from starting with a dash, which would read as an option. */
export function newClusterId(): string {
  return Buffer.concat([Buffer.of(0), randomBytes(15)]).toString('base64url');
}

function nodeProperties(bootstrap: string, controller: string, folder: string): Record<string, string> {
  return {
    'process.roles': 'broker,controller',
    'node.id': '1',
    listeners: `PLAINTEXT://${bootstrap},CONTROLLER://${controller}`,
    'advertised.listeners': `PLAINTEXT://${bootstrap}`,
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': `1@${controller}`,
    'log.dirs': join(folder, 'data'),
    'auto.create.topics.enable': 'false',
    'offsets.topic.replication.factor': '1',
    // Fewer than the default 50 for a quick start, but enough to catch a client that reads the wrong one.
    'offsets.topic.num.partitions': '5',
    'group.initial.rebalance.delay.ms': '0',
    'group.min.session.timeout.ms': '1000',
    // A busy machine must not make the node fence itself.
    'broker.session.timeout.ms': '60000',
    'num.network.threads': '1',
    'num.io.threads': '2',
    // The default of 128 MB is allocated at start-up.
    'log.cleaner.dedupe.buffer.size': '2097152',
  };
}

/** All are held open until the last is known, so that they differ. */
export async function freeAddresses(count: number): Promise<string[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const addresses = servers.map((server) => `127.0.0.1:${(server.address() as AddressInfo).port}`);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return addresses;
}

function parseRequests(log: string): Request[] {
  // Whole lines only: the last may be half written.
  return Array.from(log.matchAll(/ - Completed request:(\{[^\n]*)\n/g), ([, json]) => {
    const { requestHeader, request } = JSON.parse(json);
    return { clientId: requestHeader.clientId, api: requestHeader.requestApiKeyName, body: request };
  });
}
