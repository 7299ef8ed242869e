import type { Group, Round } from '../../core/group/model';
import { compareAssignors, whatIf } from '../../core/whatif/what-if';
import { whyPreviewed, whyRecorded } from '../../core/whatif/why';

/** What the page can ask the worker. Each is about one round of one group. */
export const QUESTIONS = { whatIf, compareAssignors, whyRecorded, whyPreviewed };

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
