import { FAILED, format } from './report';

/** A phase lasts until it has had both its `millis` and its `runs`, or has passed `mostMillis`. Only timed work counts. */
interface Phase {
  millis: number;
  runs: number;
  mostMillis: number;
}

export interface Budget {
  warmUp: Phase;
  timed: Phase;
}

/** The same for every contestant: hundreds of runs to warm a compiler on a small input, and a few of a very slow one. */
export const FULL: Budget = {
  warmUp: { millis: 5000, runs: 5, mostMillis: 15_000 },
  timed: { millis: 2000, runs: 7, mostMillis: 70_000 },
};

export const QUICK: Budget = {
  warmUp: { millis: 700, runs: 3, mostMillis: 3000 },
  timed: { millis: 1000, runs: 5, mostMillis: 5000 },
};

/** The times of the runs after the warm-up. `once` says how long it took, so that it can leave out its overhead. */
export async function sample(budget: Budget, once: () => number | Promise<number>): Promise<number[]> {
  await repeat(budget.warmUp, once);
  return repeat(budget.timed, once);
}

async function repeat({ millis, runs, mostMillis }: Phase, once: () => number | Promise<number>): Promise<number[]> {
  const times: number[] = [];
  for (let spent = 0; (spent < millis || times.length < runs) && spent < mostMillis; spent += times[times.length - 1]) {
    times.push(await once());
  }
  return times;
}

export interface Timed {
  times: number[];
}

/** NaN for a contestant that failed. */
export function median(timed: Timed | undefined): number {
  if (!timed) return NaN;
  const sorted = timed.times.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median, and in brackets the number of runs behind it. */
export const formatTime = (timed: Timed | undefined): string =>
  timed ? `${format(median(timed), ' ms')} (${timed.times.length})` : FAILED;
