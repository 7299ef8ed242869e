// A what-if of a real KIP-848 group, beside what that group then does.
import assert from 'node:assert/strict';
import type { PlanJson } from '../../src/api/json';
import { type Broker, startBroker } from '../rig/kafka/broker';
import { type ConsumerHost, type HostedConsumer, startJavaHost } from '../rig/kafka/consumer-host';
import { waitFor } from '../rig/kafka/wait';
import { cliJson } from '../support/cli';

// The broker's order of a target differs from the ascending one only in a topic of more than 16 partitions.
const COUNTS = { orders: 41, payments: 23, refunds: 7 };
const ALL = Object.keys(COUNTS);
const TOTAL = 71;

const GROUPS: Record<string, { assignor: string; topics: string[][] }> = {
  equal: { assignor: 'uniform', topics: [ALL, ALL, ALL, ALL, ALL] },
  differing: { assignor: 'uniform', topics: [ALL, ['orders', 'refunds'], ['payments'], ['orders', 'payments'], ALL] },
  range: { assignor: 'range', topics: [ALL, ALL, ['orders'], ALL] },
};

describe('real KIP-848 groups that lose members', function () {
  this.timeout(180_000);
  let broker: Broker;
  let host: ConsumerHost;
  const consumers: Record<string, Map<string, HostedConsumer>> = {};

  const clientIds = new Map<string, string>();

  before(async () => {
    const properties = {
      'group.consumer.min.heartbeat.interval.ms': '300',
      'group.consumer.heartbeat.interval.ms': '300',
    };
    await Promise.all([
      startBroker({ properties }).then((started) => (broker = started)),
      startJavaHost().then((started) => (host = started)),
    ]);
    await broker.createTopics(COUNTS);
    for (const [group, { assignor, topics }] of Object.entries(GROUPS)) {
      const shared = { 'bootstrap.servers': broker.bootstrap, 'group.id': group, 'group.protocol': 'consumer' };
      const start = (i: number): HostedConsumer =>
        host.start({
          topics: topics[i],
          settings: { ...shared, 'client.id': `app-${i}`, 'group.remote.assignor': assignor },
        });
      consumers[group] = new Map(topics.map((_, i) => [`app-${i}`, start(i)]));
    }
  });

  after(() => Promise.all([host?.stop(), broker?.stop()]));

  async function ask(command: string, group: string, ...args: string[]) {
    return (await cliJson([command, '--bootstrap-server', broker.bootstrap, '--group', group, ...args])).groups[0];
  }

  /** By client id: what each consumer itself says that it holds, once the group is stable and all partitions are held. */
  async function settled(group: string): Promise<Record<string, string[]>> {
    const holdings = () => [...consumers[group]].map(([clientId, each]) => [clientId, each.partitions()] as const);
    const look = async () => {
      if (holdings().flatMap(([, partitions]) => partitions).length !== TOTAL) return false;
      const { state, rounds } = await ask('inspect', group);
      const members = rounds.at(-1)?.members ?? [];
      for (const { memberId, clientId } of members) clientIds.set(memberId, clientId!);
      const held = holdings();
      const total = held.flatMap(([, partitions]) => partitions).length;
      return state === 'Stable' && members.length === held.length && total === TOTAL && Object.fromEntries(held);
    };
    return (await waitFor(`${group} to settle`, look, Boolean)) as Record<string, string[]>;
  }

  for (const [group, { assignor }] of Object.entries(GROUPS)) {
    it(`${group}: each what-if is exact, and the group then does the same`, async () => {
      await settled(group);
      for (const leaving of ['app-0', 'app-3']) {
        const preview = await ask('whatif', group, '--remove', leaving);
        assert.deepEqual([preview.caveats, preview.assignor, preview.leader], [[], assignor, 'broker']);
        const previewed = Object.entries(preview.assignment as PlanJson).map(([memberId, byTopic]) => [
          clientIds.get(memberId),
          Object.entries(byTopic)
            .flatMap(([topic, list]) => list.map((partition) => `${topic}-${partition}`))
            .sort(),
        ]);

        consumers[group].get(leaving)!.end();
        consumers[group].delete(leaving);
        assert.deepEqual(await settled(group), Object.fromEntries(previewed));
      }
      const { rounds, failures } = await ask('replay', group, '--history');
      assert.ok(rounds.length >= 3, `${rounds.length} targets`);
      assert.deepEqual([failures, rounds.filter(({ matchesRecorded }) => !matchesRecorded)], [[], []]);
    });
  }
});
