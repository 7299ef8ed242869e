// Writes to a broker what would take real consumers too long: thousands of groups, or megabytes of commits.
// The broker keeps the same records for these as for any member's. It must be the only one of its cluster.
import { createRequire } from 'node:module';
import { Kafka, logLevel, Partitioners } from 'kafkajs';

const internal = (path: string) => createRequire(__filename)(`kafkajs/src/${path}`);
const [KafkaBroker, { createLogger }, ConnectionPool, socketFactory] = [
  'broker',
  'loggers',
  'network/connectionPool',
  'network/socketFactory',
].map(internal);

export interface Client {
  /** From outside the group, which must have no members. Offsets are by topic, and then by partition. */
  commit(groupId: string, offsets: Record<string, (number | bigint)[]>, metadata?: string): Promise<void>;
  /** One rebalance of a group with this one member, which stays for half an hour. Gives its id and generation. */
  lead(groupId: string, round: SoloRound): Promise<{ memberId: string; generationId: number }>;
  leave(groupId: string, memberId: string): Promise<void>;
  deleteGroup(groupId: string): Promise<void>;
}

interface SoloRound {
  memberId?: string;
  protocolType?: string;
  protocol: string;
  metadata: Buffer;
  assignment: Buffer;
}

export async function withClient<T>(bootstrap: string, job: (client: Client) => Promise<T>): Promise<T> {
  const [host, port] = bootstrap.split(':');
  const logger = createLogger({ level: logLevel.NOTHING, logCreator: () => () => undefined });
  const limits = { connectionTimeout: 10_000, requestTimeout: 60_000 };
  const connectionPool = new ConnectionPool({
    host,
    port: Number(port),
    clientId: 'test-rig',
    logger,
    socketFactory: socketFactory(),
    ...limits,
  });
  const broker = new KafkaBroker({ connectionPool, logger });
  await broker.connect();
  try {
    return await job({
      async commit(groupId, offsets, metadata) {
        const topics = Object.entries(offsets).map(([topic, each]) => ({
          topic,
          partitions: each.map((offset, partition) => ({ partition, offset: String(offset), metadata })),
        }));
        await broker.offsetCommit({ groupId, groupGenerationId: -1, memberId: '', topics });
      },
      async lead(groupId, { protocol: name, metadata, assignment, ...member }) {
        const timeouts = { sessionTimeout: 1_800_000, rebalanceTimeout: 60_000 };
        const { memberId, generationId } = await broker.joinGroup({
          groupId,
          ...member,
          ...timeouts,
          groupProtocols: [{ name, metadata }],
        });
        await broker.syncGroup({
          groupId,
          generationId,
          memberId,
          groupAssignment: [{ memberId, memberAssignment: assignment }],
        });
        return { memberId, generationId };
      },
      leave: (groupId, memberId) => broker.leaveGroup({ groupId, memberId }),
      deleteGroup: (groupId) => broker.deleteGroups([groupId]),
    });
  } finally {
    await broker.disconnect();
  }
}

/** So many records to each partition. */
export async function produce(bootstrap: string, topic: string, counts: number[]): Promise<void> {
  const kafka = new Kafka({ clientId: 'test-rig', brokers: [bootstrap], logLevel: logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  const messages = counts.flatMap((count, partition) =>
    Array.from({ length: count }, () => ({ partition, value: '' })),
  );
  await producer.send({ topic, messages }).finally(() => producer.disconnect());
}
