import assert from 'node:assert/strict';
import { assign } from '../../src/core/clients/assign';
import { deploy } from '../../src/core/simulate/deploy/deploy';
import { describedGroup } from '../../src/core/simulate/deploy/described';
import { format, type Section } from './report';
import { median } from './timing';

const [REPLICAS, PARTITIONS, RUNS] = [200, 10_000, 5];

export const deploys: Section = {
  async run(report) {
    const rows: string[][] = [];
    for (const topicCount of [10, 500]) {
      for (const assignor of ['sticky', 'cooperative-sticky', 'range']) {
        const label = `${assignor}, ${topicCount} topics`;
        const runs =
          (await report.attempt(label, () =>
            Array.from({ length: 1 + RUNS }, () => once(assignor, topicCount)).slice(1),
          )) ?? [];
        const of = (pick: (run: Run) => number): number =>
          median(runs.length > 0 ? { times: runs.map(pick) } : undefined);
        const times = [of(({ whole }) => whole), of(({ inside }) => inside)].map((time) => format(time, ' ms'));
        rows.push([
          label,
          String(of(({ rounds }) => rounds)),
          ...times,
          ...report.judge(
            label,
            of(({ whole, inside }) => whole / inside),
            1.5,
            '×',
          ),
        ]);
      }
    }
    report.table(
      `A deploy of ${REPLICAS} replicas over ${PARTITIONS} partitions (median of ${RUNS} warm runs)`,
      ['Assignor', 'Rebalances', 'Whole deploy', 'Its assignor runs', 'Ratio', 'Target', 'Result'],
      rows,
    );
  },
};

type Run = Record<'whole' | 'inside' | 'rounds', number>;

function once(assignor: string, topicCount: number): Run {
  const topics = Array.from({ length: topicCount }, (_, i): [string, number] => [
    `topic-${i}`,
    PARTITIONS / topicCount,
  ]);
  const group = describedGroup({ topics, replicas: REPLICAS, assignors: [assignor] });
  let [inside, rounds] = [0, 0];
  const timed: typeof assign = (input, options) => {
    const start = performance.now();
    const plan = assign(input, options);
    inside += performance.now() - start;
    rounds++;
    return plan;
  };
  const start = performance.now();
  const { rebalances, end } = deploy(group, group.rounds[0], { oneAtATime: true }, { assign: timed });
  const whole = performance.now() - start;
  assert.ok(
    rebalances === rounds &&
      rounds >= 2 * REPLICAS &&
      [...end.holdings.keys()].every((memberId) => memberId.startsWith('new-')),
  );
  return { whole, inside, rounds };
}
