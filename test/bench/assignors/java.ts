import { execFileSync } from 'node:child_process';
import { LATEST_KAFKA } from '../../rig/kafka/jars';
import { type OraclePlan, startOracle } from '../../rig/kafka/oracle';
import { sample } from '../timing';
import type { Contestant } from './contestant';
import { readInput } from './input-file';

const LIMIT_MILLIS = 600_000;

export const java: Contestant = {
  name: 'Java',
  async time(inputPath, budget) {
    const input = readInput(inputPath);
    const oracle = await startOracle();
    try {
      let plan: OraclePlan = {};
      const times = await sample(budget, async () => {
        const answer = await oracle.assign(input, LIMIT_MILLIS);
        if (!('plan' in answer)) throw new Error(JSON.stringify(answer));
        plan = answer.plan;
        return answer.millis;
      });
      return { times, plan };
    } finally {
      await oracle.stop();
    }
  },
};

export function javaVersion(): string {
  const runtime = execFileSync('java', ['--version'], { encoding: 'utf8' }).split(' ', 2).join(' ');
  return `kafka-clients ${LATEST_KAFKA} on ${runtime}`;
}
