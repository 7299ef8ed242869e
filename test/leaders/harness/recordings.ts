// A recording holds a real library's answers to the seeded rounds. It holds the rounds' hash instead of the rounds.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { ByTopic } from '../../support/wire';
import type { Answer, Library } from './library';
import { type LeaderRound, roundAsJson } from './rounds';

const FOLDER = join(__dirname, '../../fixtures/leaders');

/** A plan lists the members in the round's order, as their random ids would take up most of the file. */
type StoredAnswer = ByTopic[] | 'throws' | 'never finishes';

interface Recording {
  version: string;
  assignors: Record<string, { roundsHash: string; answers: StoredAnswer[] }>;
}

export interface Run {
  protocol: string;
  rounds: LeaderRound[];
  answers: Answer[];
}

export function record({ name, version }: Library, runs: Run[]): void {
  const recording: Recording = { version, assignors: {} };
  for (const { protocol, rounds, answers } of runs) {
    recording.assignors[protocol] = {
      roundsHash: hashOf(rounds),
      answers: answers.map((answer, i) =>
        typeof answer === 'string' ? answer : rounds[i].members.map(({ memberId }) => answer[memberId]),
      ),
    };
  }
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, `${name}.json.gz`), gzipSync(JSON.stringify(recording), { level: 9 }));
}

/** Throws unless the recording was made from exactly these rounds, by the pinned release. */
export function recordedAnswers({ name, version }: Library, protocol: string, rounds: LeaderRound[]): Answer[] {
  const recording = JSON.parse(gunzipSync(readFileSync(join(FOLDER, `${name}.json.gz`))).toString()) as Recording;
  const recorded = recording.assignors[protocol];
  if (recording.version !== version || recorded?.roundsHash !== hashOf(rounds))
    throw new Error(`The recording of ${name} is out of date. Run: npm run leaders ${name} -- --record`);
  return recorded.answers.map((answer, i) =>
    typeof answer === 'string'
      ? answer
      : Object.fromEntries(rounds[i].members.map(({ memberId }, member) => [memberId, answer[member]])),
  );
}

export function hashOf(rounds: LeaderRound[]): string {
  const hash = createHash('sha256');
  for (const round of rounds) hash.update(roundAsJson(round));
  return hash.digest('hex');
}
