import { readFileSync, rmSync } from 'node:fs';
import type { OraclePlan } from '../../rig/kafka/oracle';
import { run } from '../../rig/kafka/process';
import { inCache } from '../cache';
import type { Report } from '../report';
import type { Budget, Timed } from '../timing';
import { type CheckedPlan, checkPlan } from './plans';
import type { Prepared } from './prepare';
import { labelOf } from './shapes';

export type Outcome = Timed & { plan: OraclePlan };
export type Result = Timed & CheckedPlan;

export interface Contestant {
  name: string;
  /** In a process of its own, which has ended by the time this resolves. */
  time(inputPath: string, budget: Budget): Promise<Outcome>;
}

/** Undefined if the contestant failed or its plan is not valid. */
export function compete(
  report: Report,
  contestant: Contestant,
  group: Prepared,
  budget: Budget,
): Promise<Result | undefined> {
  return report.attempt(`${labelOf(group.shape)}: ${contestant.name}`, async () => {
    const { times, plan } = await contestant.time(group.inputPath, budget);
    return { times, ...checkPlan(group, plan) };
  });
}

/** Runs a program that writes JSON to the file named by one more argument. */
export async function answerOf<Answer>(command: string, args: string[]): Promise<Answer> {
  const file = inCache(`answer-${process.pid}.json`);
  try {
    await run(command, [...args, file]);
    return JSON.parse(readFileSync(file, 'utf8')) as Answer;
  } finally {
    rmSync(file, { force: true });
  }
}
