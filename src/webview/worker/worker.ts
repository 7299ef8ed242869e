// Runs the assignors off the page's thread, so that a large group cannot freeze the controls.
import { messageOf } from '../../core/errors';
import type { Group } from '../../core/group/model';
import { whatIf } from '../../core/whatif/what-if';
import type { Answer, Job } from './job';

let group: Group;

self.onmessage = ({ data: job }: MessageEvent<Job>) => {
  group = job.group ?? group;
  self.postMessage(answer(job));
};

function answer({ roundIndex, scenario }: Job): Answer {
  try {
    return { preview: whatIf(group, group.rounds[roundIndex], scenario) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}
