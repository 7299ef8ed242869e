// Ids and timings are random, so one run says little. A preview plays many, each from a seed of its own.
import { UserError } from '../../errors';
import type { Simulator } from '../simulator';
import { drawSeed, seededRandom } from './random';

export interface RunOptions {
  /** By default there are 25, and fewer for a large group. */
  runs?: number;
  /** The same seed gives the same answer. */
  seed?: number;
}

export interface ManyRunsHooks {
  onProgress?: (fraction: number) => void;
  /** Lowers the number of runs that are played if the user gives none. */
  mostDefaultRuns?: number;
}

const DEFAULT_RUNS = 25;
const MOST_RUNS = 10_000;
const MOST_SEED = 2 ** 31 - 1;

/** By default, runs are added only while their work together stays under this. */
const WORK_BUDGET = 1_500_000;
/** Work is counted in partitions. One member costs about as much as this many. */
const WORK_PER_MEMBER = 100;

/** Plays the runs, and gives each one's result. If their number is not given, the work of the first run decides it. */
export function playRuns<Result>(
  { runs, seed = 1 }: RunOptions,
  play: (seed: number) => { result: Result; simulator: Simulator },
  { onProgress, mostDefaultRuns = DEFAULT_RUNS }: ManyRunsHooks = {},
): Result[] {
  if (runs !== undefined) checkWholeNumber('The number of runs', runs, 1, MOST_RUNS);
  const random = seededRandom(checkWholeNumber('The seed', seed, 0, MOST_SEED));
  const first = play(drawSeed(random));
  const count = runs ?? Math.min(mostDefaultRuns, affordableRuns(first.simulator));
  const results = [first.result];
  while (results.length < count) {
    onProgress?.(results.length / count);
    results.push(play(drawSeed(random)).result);
  }
  return results;
}

/** How many runs like this one are played by default. It is an odd number, so that one run is the median. */
export function affordableRuns({ steps, start }: Simulator): number {
  // A step with no round, such as a static member's restart, costs about as much as three members of a round.
  const costOfStep = ({ generation, members }: Simulator['steps'][number]): number =>
    generation === null ? 3 * WORK_PER_MEMBER : start.space.total + WORK_PER_MEMBER * members;
  const work = steps.reduce((sum, step) => sum + costOfStep(step), start.space.total);
  const count = Math.min(DEFAULT_RUNS, Math.floor(WORK_BUDGET / work));
  return Math.max(1, count - ((count + 1) % 2));
}

function checkWholeNumber(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new UserError(`${name} is ${value}. Give a whole number from ${min} to ${max.toLocaleString('en-US')}.`);
}

export interface Spread<Figures> {
  /** Each figure's median. Of an even number of runs, it is the higher of the middle two. */
  median: Figures;
  /** Each figure's lowest and highest value. */
  range: Record<keyof Figures, [low: number, high: number]>;
}

export function spreadOf<Figures extends Record<keyof Figures, number>>(runs: readonly Figures[]): Spread<Figures> {
  const spread = { median: { ...runs[0] }, range: {} } as Spread<Figures>;
  for (const key of Object.keys(runs[0]) as (keyof Figures)[]) {
    const sorted = runs.map((figures) => figures[key]).sort((a, b) => a - b);
    spread.median[key] = sorted[sorted.length >> 1];
    spread.range[key] = [sorted[0], sorted[sorted.length - 1]];
  }
  return spread;
}

/** Seconds are reported to a tenth, as the model is no more precise than that. */
export function toTenth(seconds: number): number {
  return Number(seconds.toFixed(1));
}
