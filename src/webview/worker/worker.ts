// Runs the assignors off the page's thread, so that a large group cannot freeze the controls.
import { messageOf } from '../../core/errors';
import type { Group } from '../../core/group/model';
import { type Job, QUESTIONS } from './questions';

let group: Group;

self.onmessage = ({ data: job }: MessageEvent<Job>) => {
  group = job.group ?? group;
  try {
    const ask = QUESTIONS[job.question] as (...args: unknown[]) => unknown;
    self.postMessage({ value: ask(group, group.rounds[job.roundIndex], ...job.details) });
  } catch (error) {
    self.postMessage({ failure: messageOf(error) });
  }
};
