import assert from 'node:assert/strict';
import { build } from '../../scripts/build';
import { type Broker, startBroker } from '../rig/kafka/broker';
import { withClient } from '../rig/kafka/client';
import { LATEST_KAFKA, missingJavaTools } from '../rig/kafka/jars';
import { runTool } from '../rig/kafka/tools';
import { cli } from '../support/cli';
import * as wire from '../support/wire';
import { format, type Section } from './report';
import { median } from './timing';

const [FEW, MANY, RUNS] = [1000, 10_000, 5];

export const cluster: Section = {
  lacks: missingJavaTools,
  versions: () => [`kafka-tools ${LATEST_KAFKA}`],
  async run(report) {
    await build();
    const broker = await startBroker({ isUnderLoad: true, properties: { 'offsets.topic.num.partitions': '50' } });
    try {
      const source = ['--bootstrap-server', broker.bootstrap];
      const ours = (command: string, count: number) =>
        time(async () => (await cli([command, ...source])).stdout, count);
      await broker.createTopics({ orders: 6 });
      const times = await report.attempt(`${MANY} groups`, async () => {
        await addGroups(broker, 0, FEW);
        const few = await ours('inspect', FEW);
        await addGroups(broker, FEW, MANY);
        return {
          few,
          many: await ours('inspect', MANY),
          list: await ours('groups', MANY),
          peer: await time(() => runTool(broker, 'group.ConsumerGroupCommand', '--list'), MANY),
        };
      });
      const { few = NaN, many = NaN, list = NaN, peer = NaN } = times ?? {};
      const [s, beside] = [(seconds: number) => format(seconds, ' s'), 'beside `kafka-consumer-groups --list`'];
      report.table(
        `A broker with ${MANY} stable groups (whole processes, median of ${RUNS} runs)`,
        ['Measure', 'Times', 'Figure', 'Target', 'Result'],
        [
          [`\`groups\` ${beside}`, `${s(list)} and ${s(peer)}`, ...report.judge('listing', list / peer, 1, '×')],
          [
            `\`inspect\` of all, beside that of ${FEW}`,
            `${s(many)} and ${s(few)}`,
            ...report.judge('growth', many / few, MANY / FEW, '×'),
          ],
        ],
      );
    } finally {
      await broker.stop();
    }
  },
};

/** Each has one member and a commit for each partition. */
async function addGroups({ bootstrap }: Broker, from: number, to: number): Promise<void> {
  const orders = [0, 1, 2, 3, 4, 5];
  const round = {
    protocol: 'sticky',
    metadata: wire.subscription({ topics: ['orders'] }),
    assignment: wire.assignment({ orders }),
  };
  const addSome = () =>
    withClient(bootstrap, async (client) => {
      while (from < to) {
        const groupId = `bench-${from++}`;
        await client.commit(groupId, { orders: orders.map(() => 0) });
        await client.lead(groupId, round);
      }
    });
  await Promise.all(Array.from({ length: 16 }, addSome));
}

/** The first run warms the broker, and is not counted. Every run must name every group. */
async function time(run: () => Promise<string>, groups: number): Promise<number> {
  const times: number[] = [];
  while (times.length <= RUNS) {
    const start = performance.now();
    const stdout = await run();
    times.push((performance.now() - start) / 1000);
    assert.equal(new Set(stdout.match(/^bench-\d+/gm)).size, groups);
  }
  return median({ times: times.slice(1) });
}
