// Real groups move to KIP-848 and back, one member at a time. Given the ids that occurred, the preview must have each step.
import { AssignerProtocol, Kafka, logLevel, PartitionAssigners } from 'kafkajs';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { type Broker, startBroker } from '../rig/kafka/broker';
import { type ConsumerHost, type HostedConsumer, startJavaHost } from '../rig/kafka/consumer-host';
import { waitFor } from '../rig/kafka/wait';
import { cli, cliJson } from '../support/cli';

const TOPICS = { orders: 6, payments: 6, audit: 12 };
const HEARTBEAT_MILLIS = '300';

/** `assignor` is the broker's for a KIP-848 member. */
type Version = { protocol: 'classic' | 'consumer'; assignor: string };

const MOVES: Record<string, { topics: string[]; from: Version; to: Version }> = {
  'from range to uniform': {
    topics: ['audit'],
    from: { protocol: 'classic', assignor: 'range' },
    to: { protocol: 'consumer', assignor: 'uniform' },
  },
  'from cooperative-sticky to the broker’s range': {
    topics: ['orders', 'payments'],
    from: { protocol: 'classic', assignor: 'cooperative-sticky' },
    to: { protocol: 'consumer', assignor: 'range' },
  },
  'back from uniform': {
    topics: ['audit'],
    from: { protocol: 'consumer', assignor: 'uniform' },
    to: { protocol: 'classic', assignor: 'range' },
  },
};

describe('a real move between the protocols', function () {
  this.timeout(300_000);
  let broker: Broker;
  let host: ConsumerHost;
  const source = (groupId: string) => ['--bootstrap-server', broker.bootstrap, '--group', groupId];

  function start(groupId: string, clientId: string, topics: string[], { protocol, assignor }: Version): HostedConsumer {
    const own =
      protocol === 'classic' ? { 'heartbeat.interval.ms': HEARTBEAT_MILLIS } : { 'group.remote.assignor': assignor };
    return host.start({
      topics,
      assignors: protocol === 'classic' ? [assignor] : undefined,
      settings: {
        'bootstrap.servers': broker.bootstrap,
        'group.id': groupId,
        'client.id': clientId,
        'group.protocol': protocol,
        ...own,
      },
    });
  }

  /** Gives what each member holds, by member id, once the broker and the members agree that the group has settled. */
  async function settle(groupId: string, topics: string[], running: Map<string, HostedConsumer>) {
    const total = topics.reduce((sum, topic) => sum + TOPICS[topic], 0);
    const isSettled = () => {
      const held = [...running.values()].map((consumer) => consumer.partitions());
      return (
        held.every(({ length }) => length > 0) && new Set(held.flat()).size === total && held.flat().length === total
      );
    };
    const look = async () => {
      await waitFor('the members to hold every partition', isSettled, Boolean);
      const [{ state, rounds }] = (await cliJson(['inspect', ...source(groupId)])).groups;
      return { state, members: rounds.at(-1)?.members ?? [] };
    };
    const { members } = await waitFor(
      groupId,
      look,
      ({ state, members }) => state === 'Stable' && members.length === running.size && isSettled(),
    );
    return Object.fromEntries(members.map(({ memberId, clientId }) => [memberId, running.get(clientId)!.partitions()]));
  }

  before(async () => {
    const properties = {
      'group.consumer.heartbeat.interval.ms': HEARTBEAT_MILLIS,
      'group.consumer.min.heartbeat.interval.ms': HEARTBEAT_MILLIS,
    };
    [broker, host] = await Promise.all([startBroker({ properties }), startJavaHost()]);
    await broker.createTopics(TOPICS);
  });

  after(() => Promise.all([host?.stop(), broker?.stop()]));

  for (const [i, [name, { topics, from, to }]] of Object.entries(MOVES).entries()) {
    it(`goes as previewed, ${name}`, async () => {
      const groupId = `move-${i}`;
      const running = new Map(['old-0', 'old-1'].map((clientId) => [clientId, start(groupId, clientId, topics, from)]));
      const real = [await settle(groupId, topics, running)];
      const snapshot = join(broker.folder, groupId);
      assert.equal((await cli(['snapshot', ...source(groupId), '--output', snapshot])).status, 0);
      const memberIds: string[] = [];
      for (const number of [1, 0]) {
        running.set(`new-${number}`, start(groupId, `new-${number}`, topics, to));
        real.push(await settle(groupId, topics, running));
        memberIds.push(Object.keys(real.at(-1)!).find((memberId) => !(memberId in real.at(-2)!))!);
        running.get(`old-${number}`)!.end();
        running.delete(`old-${number}`);
        real.push(await settle(groupId, topics, running));
      }
      for (const consumer of running.values()) consumer.end();

      const flags = [
        '--new-protocol',
        to.protocol,
        '--new-assignors',
        to.assignor,
        `--member-ids=${memberIds.join()}`,
        '--no-compare',
      ];
      const [{ steps, hazards, end }] = (await cliJson(['deploy', snapshot, ...flags])).groups;
      const listOf = (held) =>
        Object.entries(held)
          .flatMap(([topic, all]) => all.map((index) => `${topic}-${index}`))
          .sort();
      assert.deepEqual(
        steps.map(({ assignment }) =>
          Object.fromEntries(Object.entries(assignment).map(([memberId, held]) => [memberId, listOf(held)])),
        ),
        real,
      );
      assert.deepEqual([hazards, end.protocol], [[], to.assignor]);
    });
  }

  it('is refused as previewed, if the assignments have user data', async () => {
    const withUserData = (context) => {
      const plain = PartitionAssigners.roundRobin(context);
      const addUserData = ({ memberId, memberAssignment }) => ({
        memberId,
        memberAssignment: AssignerProtocol.MemberAssignment.encode({
          ...AssignerProtocol.MemberAssignment.decode(memberAssignment)!,
          userData: Buffer.from('state'),
        }),
      });
      return { ...plain, assign: async (group) => (await plain.assign(group)).map(addUserData) };
    };
    const old = new Kafka({ brokers: [broker.bootstrap], logLevel: logLevel.NOTHING }).consumer({
      groupId: 'refused',
      partitionAssigners: [withUserData],
      maxWaitTimeInMs: 100,
    });
    try {
      await old.subscribe({ topics: ['orders'] });
      await old.run({ eachMessage: async () => {} });
      const [{ hazards, migration }] = (
        await cliJson(['deploy', ...source('refused'), '--new-protocol', 'consumer', '--no-compare'])
      ).groups;
      const newcomer = start('refused', 'new', ['orders'], { protocol: 'consumer', assignor: 'uniform' });
      const failure = await waitFor(
        'the refusal',
        () => newcomer.events.find(({ kind }) => kind === 'failed'),
        Boolean,
      );

      assert.deepEqual([hazards[0].code, migration.checklist[0].status], ['upgrade-refused', 'blocked']);
      const [, exception, words] = /refused with (\w+),.* it says "(.*?)"/.exec(hazards[0].message)!;
      assert.match(failure!.detail, new RegExp(`${exception}.*${words}`));
    } finally {
      await old.disconnect();
    }
  });
});
