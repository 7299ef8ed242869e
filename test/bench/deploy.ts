// A deploy's whole answer, alternatives included, beside two fixed baselines.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { format, type Section } from './report';
import { releasedCommand } from './released';
import { median } from './timing';

const COMMAND = 'dist/cli.js';

export const deploys: Section = {
  async run(report) {
    const large = (assignors: string) => [
      'deploy',
      '--replicas',
      '1000',
      '--partitions',
      'orders=10000',
      '--assignors',
      assignors,
    ];
    const released = releasedCommand();
    const cases = [
      {
        label: '12 replicas, 48 partitions',
        args: ['deploy', '--replicas', '12', '--partitions', 'orders=48'],
        peer: '`--version`',
        peerArgs: [COMMAND, '--version'],
        runs: 9,
        target: 10,
      },
      ...['range', 'cooperative-sticky'].map((assignors) => ({
        label: `1,000 replicas, 10,000 partitions, ${assignors}`,
        args: large(assignors),
        peer: 'The same in 0.1.0',
        peerArgs: [released, ...large(assignors)],
        runs: 3,
        target: 0.333,
      })),
    ];
    const rows = cases.map(({ label, args, peer, peerArgs, runs, target }) => {
      const [ours, theirs] = [[COMMAND, ...args], peerArgs].map((each) =>
        median({ times: Array.from({ length: runs }, () => timeOf(each)) }),
      );
      return [
        label,
        format(ours, ' ms'),
        peer,
        format(theirs, ' ms'),
        ...report.judge(label, ours / theirs, target, '×'),
      ];
    });
    report.table(
      'A deploy with its alternatives, as a whole process',
      ['Deploy', 'Time', 'Beside', 'Its time', 'Ratio', 'Target', 'Result'],
      rows,
    );
  },
};

function timeOf(args: string[]): number {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, {
    encoding: 'utf8',
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
  });
  const millis = performance.now() - start;
  if (args[1] === 'deploy') assert.match(output, /^Recreate .*no-consumer/m);
  return millis;
}
