import assert from 'node:assert/strict';
import { type Broker, startBroker } from '../rig/kafka/broker';
import { type ConsumerHost, type HostedConsumer, startJavaHost } from '../rig/kafka/consumer-host';
import { waitFor } from '../rig/kafka/wait';
import { cliJson } from '../support/cli';

const REBALANCE_TIMEOUT_MS = 24_000;

describe('the history of KIP-848 groups on a real broker', function () {
  this.timeout(120_000);
  let broker: Broker;
  let host: ConsumerHost;
  let blockedAt: number;

  const start = (group: string, name: string, protocol: 'classic' | 'consumer', more = {}) =>
    host.start({
      topics: ['orders'],
      settings: {
        'bootstrap.servers': broker.bootstrap,
        'group.id': group,
        'client.id': name,
        'group.protocol': protocol,
        'heartbeat.interval.ms': protocol === 'classic' ? 200 : undefined,
        ...more,
      },
    });
  const holds = (count: number, ...consumers: HostedConsumer[]) =>
    waitFor(`${count} partitions each`, () => consumers.every((each) => each.partitions().length === count), Boolean);
  const read = async (group: string, history = false) =>
    (
      await cliJson([
        'inspect',
        '--bootstrap-server',
        broker.bootstrap,
        '--group',
        group,
        ...(history ? ['--history'] : []),
      ])
    ).groups[0];
  const millisOf = (time: string) => Date.parse(time.replace(' ', 'T'));

  // The member blocks first, so that the other tests run while its time passes.
  before(async () => {
    const properties = {
      'group.consumer.min.heartbeat.interval.ms': '200',
      'group.consumer.heartbeat.interval.ms': '200',
    };
    [broker, host] = await Promise.all([startBroker({ properties }), startJavaHost()]);
    await broker.createTopics({ orders: 6 });
    const settings = { 'max.poll.interval.ms': REBALANCE_TIMEOUT_MS, 'test.revocation.ms': 60_000 };
    const stuck = start('billing', 'stuck', 'consumer', settings);
    await holds(6, stuck);
    start('billing', 'waiting', 'consumer');
    await holds(3, stuck);
    blockedAt = stuck.events.at(-1)!.at;
  });

  after(() => Promise.all([host?.stop(), broker?.stop()]));

  it('gives no finding for a member that has only begun to revoke', async () => {
    const { state, findings } = await read('billing');
    assert.deepEqual([state, findings], ['Reconciling', []]);
  });

  it('shows a migration and the way back as one history, with no warning', async () => {
    const old = start('checkout', 'old', 'classic');
    await holds(6, old);
    const modern = start('checkout', 'new', 'consumer');
    await holds(3, old, modern);
    const [moved, kept] = [modern.partitions(), old.partitions()];
    const mixed = (await read('checkout', true)).rounds.at(-1)!;
    assert.deepEqual(
      Object.fromEntries(
        mixed.members.map((m) => [
          m.clientId,
          [m.targetAssignment!.orders.map((p) => `orders-${p}`).sort(), m.usesClassicProtocol],
        ]),
      ),
      { old: [kept, true], new: [moved, undefined] },
    );

    modern.end();
    await holds(6, old);
    const { rounds, events, findings, notes } = await read('checkout', true);
    assert.deepEqual(
      rounds.map((round) => [
        round.generation === null ? 'KIP-848' : 'classic',
        round.members.length,
        !!round.isConverted,
      ]),
      [
        ['classic', 1, false],
        ['KIP-848', 1, true],
        ['KIP-848', 2, false],
        ['classic', 1, true],
        ['classic', 1, false],
      ],
    );
    assert.deepEqual(
      events.filter(({ kind }) => kind === 'protocol-changed').map(({ cause }) => cause),
      [null, 'downgrade'],
    );
    assert.deepEqual(
      findings.filter(({ severity }) => severity !== 'info'),
      [],
    );
    assert.doesNotMatch(notes.join(), /deleted|missing/);
  });

  it('names a stuck member, and says when the broker then fences it', async () => {
    const { findings } = await waitFor(
      'a finding',
      () => read('billing'),
      (group) => group.findings.length > 0,
    );
    assert.deepEqual(
      findings.map(({ code, severity, isPast }) => [code, severity, isPast]),
      [['stuck-reconciliation', 'warning', false]],
    );
    assert.match(
      findings[0].message,
      /^stuck has not given up orders-\d, orders-\d and orders-\d for 2\d\ss, and waiting waits/,
    );
    const predicted = millisOf(/will fence it at (.*?),/.exec(findings[0].message)![1]);
    assert.ok(Math.abs(predicted - blockedAt - REBALANCE_TIMEOUT_MS) < 2000);

    const later = await waitFor(
      'the fencing',
      () => read('billing', true),
      (group) => group.events.length > 0,
    );
    assert.deepEqual(
      later.events.map(({ kind, cause, clientId }) => [kind, cause, clientId]),
      [['member-removed', 'rebalance-timeout', 'stuck']],
    );
    assert.ok(Math.abs(millisOf(later.events[0].at!) - predicted) < 1000);
    assert.match(later.findings[0].message, /^stuck did not give up .* The broker fenced it at/);
  });
});
