import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A temporary folder and the processes that work in it. Both go on `dispose`, or when this process ends. */
export interface Scratch {
  path: string;
  spawn(command: string, args: string[], options: SpawnOptions): ChildProcess;
  /** Runs a command to its end. Rejects, with what it printed, unless it succeeds. */
  run(command: string, args: string[], options?: SpawnOptions): Promise<void>;
  dispose(): Promise<void>;
}

/** The default is short, because sockets are made below it and their paths may have only about 100 bytes. */
export function createScratch(prefix = join(tmpdir(), 'lens-')): Scratch {
  const path = mkdtempSync(prefix);
  // Detached, or Ctrl-C would end it before it has tidied up.
  const janitor = spawn(process.execPath, [join(__dirname, 'janitor.cjs'), path], {
    detached: true,
    stdio: ['pipe', 'ignore', 'inherit'],
  });
  const tidied = once(janitor, 'exit');
  const tell = (line: string): boolean => janitor.stdin.writable && janitor.stdin.write(`${line}\n`);

  const scratch: Scratch = {
    path,
    spawn(command, args, options) {
      const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options, detached: true });
      if (child.pid) tell(`+${child.pid}`);
      // The id of a process that has ended may be given to somebody else's.
      return child.on('close', () => tell(`-${child.pid}`));
    },
    async run(command, args, options = {}) {
      const child = scratch.spawn(command, args, options);
      const output = collectOutput(child);
      const [code, signal] = await once(child, 'close');
      if (code !== 0) throw new Error(`${[command, ...args].join(' ')} ended with ${code ?? signal}.\n${output()}`);
    },
    async dispose() {
      janitor.stdin.end();
      await tidied;
    },
  };
  return scratch;
}

/** Keeps the end of what a process prints, for error messages. */
export function collectOutput(child: ChildProcess): () => string {
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (chunk) => (output = `${output}${chunk}`.slice(-8000)));
  }
  return () => output;
}
