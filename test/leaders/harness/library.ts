// An oracle runs a real client library as a group's leader. Each is test/leaders/NAME.oracle.ts or
// test/leaders/NAME/oracle.ts, and exports `LIBRARIES`.
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ByTopic } from '../../support/wire';
import type { LeaderRound } from './rounds';

/** A plan has every member by id, with ascending partitions, and without topics of which the member got none. */
export type Answer = Record<string, ByTopic> | 'throws' | 'never finishes';

export interface Oracle {
  assign(round: LeaderRound): Promise<Answer>;
  stop(): Promise<void>;
}

export interface Library {
  /** Names the library on the command line, and names its fixture. */
  name: string;
  /** The pinned release that the oracle runs. */
  version: string;
  /** The model to compare with, as `--leader` takes it. */
  leader: string;
  /** By protocol: whether the real plan is fixed by its input. Of a random plan, only loads and moves are compared. */
  assignors: Record<string, 'exact' | 'random'>;
  /** The caveat that the model gives where the library's behaviour is undefined. */
  undefinedCaveat?: string;
  /** By protocol: the recorded seeds that have that caveat. Under an exact assignor, only they may differ. */
  undefinedSeeds?: Record<string, number[]>;
  /**
   * The cooperative assignors whose loads are judged once the handover rounds are over, by `runManyTimes`. Chance decides
   * which partitions their first round withholds, so even two real runs often have different loads after that round.
   */
  judgedAfterHandover?: string[];
  /** How many rounds each assignor gets. The default is 500. */
  roundCount?: number;
  /** The default is `seededRound`. The same seed must always give the same round. */
  round?(seed: number, protocol: string): LeaderRound;
  /** What must be installed before `start` can work. */
  missingTools(): string[];
  /** Installs the library if that is needed. */
  start(): Promise<Oracle>;
  /** Runs each round of the random assignors many times, prints how the model does, and records the runs if asked to. */
  runManyTimes?(firstSeed: number, records: boolean): Promise<void>;
}

export function allLibraries(): Library[] {
  const folder = join(__dirname, '..');
  const load = createRequire(__filename);
  return readdirSync(folder)
    .sort()
    .map((name) => (name.endsWith('.oracle.ts') ? join(folder, name) : join(folder, name, 'oracle.ts')))
    .filter((file) => existsSync(file))
    .flatMap((file) => (load(file) as { LIBRARIES: Library[] }).LIBRARIES);
}
