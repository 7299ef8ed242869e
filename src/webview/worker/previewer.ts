import type { Group, Round } from '../../core/group/model';
import type { Scenario } from '../../core/whatif/scenario';
import type { Answer, Job } from './job';

const WORKER_URL = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

/** The page's side of the worker. Only the latest question is answered. */
export class Previewer {
  private running: { worker: Worker; group?: Group; isBusy: boolean } | undefined;

  ask(group: Group, round: Round, scenario: Scenario, onAnswer: (answer: Answer) => void): void {
    // An assignor cannot be interrupted, so its worker is replaced.
    if (this.running?.isBusy) this.stop();
    const running = (this.running ??= { worker: new Worker(WORKER_URL), isBusy: false });
    running.worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      running.isBusy = false;
      onAnswer(data);
    };
    running.worker.onerror = ({ message }) => {
      this.stop();
      onAnswer({ failure: `The preview stopped (${message}). Change a control to try again.` });
    };
    const job: Job = {
      group: running.group === group ? undefined : group,
      roundIndex: group.rounds.indexOf(round),
      scenario,
    };
    running.worker.postMessage(job);
    running.group = group;
    running.isBusy = true;
  }

  stop(): void {
    this.running?.worker.terminate();
    this.running = undefined;
  }
}
