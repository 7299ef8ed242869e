import { useEffect, useState } from 'preact/hooks';
import type { Group, Round } from '../../core/group/model';
import type { Answer, Details, Job, Progress, Question } from './questions';

const WORKER_URL = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

/** One for each kind of question, so that a slow comparison never holds up the preview. */
const workers = new Map<Question, { worker: Worker; group?: Group; isBusy: boolean }>();

/** The worker's latest answer. It stays while the next is worked out, and is then not current. */
export function useAnswer<Q extends Question>(
  question: Q,
  group: Group,
  round: Round,
  ...details: Details<Q>
): { answer?: Answer<Q>; isCurrent: boolean; progress?: number } {
  const [progress, setProgress] = useState<number>();
  const asked = [round, ...details];
  const [latest, setLatest] = useState<{ asked: unknown[]; answer: Answer<Q> }>();
  useEffect(() => {
    const running = workers.get(question) ?? { worker: new Worker(WORKER_URL), isBusy: false };
    const { worker } = running;
    const job: Job = {
      question,
      group: running.group === group ? undefined : group,
      roundIndex: group.rounds.indexOf(round),
      details,
    };
    const state = { worker, group, isBusy: true };
    workers.set(question, state);
    worker.onmessage = ({ data: answer }: MessageEvent<Answer<Q> | Progress>) => {
      setProgress('fraction' in answer ? answer.fraction : undefined);
      if ('fraction' in answer) return;
      state.isBusy = false;
      setLatest({ asked, answer });
    };
    worker.onerror = ({ message }) =>
      setLatest({ asked, answer: { failure: `The worker stopped (${message}). Change a control to try again.` } });
    setProgress(undefined);
    worker.postMessage(job);
    // An assignor cannot be interrupted, so a worker whose answer is no longer wanted is ended.
    return () => {
      if (!state.isBusy) return;
      worker.terminate();
      workers.delete(question);
    };
  }, asked);
  return { progress, answer: latest?.answer, isCurrent: latest?.asked.every((each, i) => each === asked[i]) ?? false };
}
