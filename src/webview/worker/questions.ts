import { compareDeploys } from '../../core/deploy/alternatives';
import { deploy, type Hooks } from '../../core/deploy/deploy';
import type { DeploySpec } from '../../core/deploy/spec';
import type { Group, Round } from '../../core/group/model';
import { compareAssignors, whatIf } from '../../core/whatif/what-if';
import { whyPreviewed, whyRecorded } from '../../core/whatif/why';

/** What the page can ask the worker. Each is about one round of one group. */
export const QUESTIONS = {
  whatIf,
  compareAssignors,
  whyRecorded,
  whyPreviewed,
  deploy: withProgress(deploy),
  compareDeploys: withProgress(compareDeploys),
};

export type Question = keyof typeof QUESTIONS;

export type Details<Q extends Question> = (typeof QUESTIONS)[Q] extends (
  group: Group,
  round: Round,
  ...details: infer D
) => unknown
  ? D
  : never;

export interface Job {
  question: Question;
  /** Left out when the worker has it already. */
  group?: Group;
  roundIndex: number;
  details: unknown[];
}

export type Answer<Q extends Question> = { value: ReturnType<(typeof QUESTIONS)[Q]> } | { failure: string };

/** What the worker sends before its answer. */
export interface Progress {
  fraction: number;
}

function withProgress<T>(
  ask: (group: Group, round: Round, spec: DeploySpec, hooks: Hooks) => T,
): (group: Group, round: Round, spec: DeploySpec) => T {
  return (group, round, spec) => {
    let due = Date.now() + 100;
    const onProgress = (fraction: number): void => {
      if (Date.now() < due) return;
      due = Date.now() + 100;
      self.postMessage({ fraction } satisfies Progress);
    };
    return ask(group, round, spec, { onProgress });
  };
}
