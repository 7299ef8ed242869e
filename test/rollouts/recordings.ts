import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RolloutOptions } from './options';
import type { Run } from './real-rollout';

export interface Recording {
  options: RolloutOptions;
  runs: Run[];
}

/** By the rollout's name. */
export type Recordings = Record<string, Recording>;

export const FIXTURES = join(__dirname, '../fixtures/rollouts');

/** `own.json` is what `npm run rollouts` recorded. `earlier.json` was recorded by another program, in the same way. */
export function readRecordings(file: 'own.json' | 'earlier.json'): Recordings {
  return JSON.parse(readFileSync(join(FIXTURES, file), 'utf8')) as Recordings;
}

export function allRecordings(): Recordings {
  return { ...readRecordings('earlier.json'), ...readRecordings('own.json') };
}

/** Replaces the recordings with these names in `own.json`, and keeps the others. Each run gets one line. */
export function record(recordings: Recordings): void {
  const path = join(FIXTURES, 'own.json');
  const kept = existsSync(path) ? readRecordings('own.json') : {};
  const entries = Object.entries({ ...kept, ...recordings }).map(([name, { options, runs }]) => {
    const lines = runs.map((run) => `      ${JSON.stringify(run)}`).join(',\n');
    return `  "${name}": {\n    "options": ${JSON.stringify(options)},\n    "runs": [\n${lines}\n    ]\n  }`;
  });
  writeFileSync(path, `{\n${entries.join(',\n')}\n}\n`);
}
