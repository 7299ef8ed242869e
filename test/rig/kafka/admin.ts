// What the broker says, read through KafkaJS alone. Tests compare the product with it, so it shares no code with src/.
import { AssignerProtocol, Kafka, logLevel, type Admin } from 'kafkajs';

export interface GroupDescription {
  state: string;
  protocol: string;
  /** Sorted by client id. */
  members: MemberDescription[];
}

export interface MemberDescription {
  memberId: string;
  clientId: string;
  /** Topic → partitions, ascending. KafkaJS loses a topic named `__proto__`. */
  assignment: Record<string, number[]>;
}

/** Connects anew for each job, because an idle KafkaJS connection spins a timer. */
export async function withAdmin<T>(bootstrap: string, job: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = new Kafka({
    clientId: 'test-rig',
    brokers: [bootstrap],
    logLevel: logLevel.NOTHING,
    connectionTimeout: 10_000,
    retry: { retries: 0 },
  }).admin();
  try {
    await admin.connect();
    // Without retries, KafkaJS does not look up the brokers by itself.
    await admin.describeCluster();
    return await job(admin);
  } finally {
    await admin.disconnect();
  }
}

export async function describeGroup(admin: Admin, groupId: string): Promise<GroupDescription> {
  const { state, protocol, members } = (await admin.describeGroups([groupId])).groups[0];
  return {
    state,
    protocol,
    members: members
      .map(({ memberId, clientId, memberAssignment }) => ({ memberId, clientId, assignment: decode(memberAssignment) }))
      .sort((a, b) => a.clientId.localeCompare(b.clientId)),
  };
}

function decode(bytes: Buffer): MemberDescription['assignment'] {
  // There are no bytes while the group rebalances.
  const assignment = bytes.length ? AssignerProtocol.MemberAssignment.decode(bytes)?.assignment : {};
  return Object.fromEntries(
    Object.entries(assignment ?? {}).map(([topic, partitions]) => [topic, partitions.toSorted((a, b) => a - b)]),
  );
}

/** How many partitions of the topic have a leader. */
export async function countLedPartitions(admin: Admin, topic: string): Promise<number> {
  const { topics } = await admin.fetchTopicMetadata({ topics: [topic] });
  return topics[0].partitions.filter(({ leader }) => leader >= 0).length;
}
