import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../rig/kafka/process';
import { inCache } from '../cache';
import { answerOf, type Contestant } from './contestant';

const SOURCE = join(__dirname, 'franz-go');

export const franzGo: Contestant = {
  name: 'franz-go',
  async time(inputPath, budget) {
    const program = inCache('franz-go');
    // Go keeps its own cache, so only the first build takes time.
    await run('go', ['build', '-C', SOURCE, '-buildvcs=false', '-o', program]);
    return answerOf(program, [inputPath, JSON.stringify(budget)]);
  },
};

export function missingGo(): string[] {
  return goVersion() ? [] : [`go is not on PATH: install Go ${pinned(/^go (\S+)/m)} or later (https://go.dev/dl)`];
}

export const franzGoVersion = (): string => `franz-go ${pinned(/franz-go v(\S+)/)} on ${goVersion()}`;

function goVersion(): string | undefined {
  const { status, stdout } = spawnSync('go', ['env', 'GOVERSION'], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

const pinned = (pattern: RegExp): string | undefined => pattern.exec(readFileSync(join(SOURCE, 'go.mod'), 'utf8'))?.[1];
