import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';

export interface Process {
  child: ChildProcessByStdio<Writable, Readable, Readable>;
  /** Resolves once the process has ended, with the last of what it printed and logged. */
  ended: Promise<string>;
  kill(): Promise<void>;
}

/**
 * Waits for its input to end, which happens however this process dies. Signal handlers would miss SIGKILL, and a child
 * cannot watch for itself while it is paused.
 */
const GUARD = 'read -r _; kill -KILL "$1"; [ -z "$2" ] || { sleep 1; rm -rf "$2"; }';

const TAIL_LENGTH = 4000;

interface LaunchOptions {
  /** A folder to remove if this process dies before the child. */
  scratch?: string;
  /** Where the child logs, since that may be where it says why it failed. */
  logFile?: string;
}

/** Starts a process that cannot outlive this one. */
export function launch(command: string, args: string[], { scratch = '', logFile = '' }: LaunchOptions = {}): Process {
  // Both are detached, so that Ctrl-C reaches only us and we choose the order in which things stop.
  const child = spawn(command, args, { detached: true });
  const guard = child.pid
    ? spawn('sh', ['-c', GUARD, 'guard', String(child.pid), scratch], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      })
    : undefined;
  child.on('exit', () => guard?.kill());

  let output = '';
  const remember = (text: unknown): void => void (output = (output + String(text)).slice(-TAIL_LENGTH));
  child.on('error', remember);
  child.stdin.on('error', remember);
  child.stdout.on('data', remember);
  child.stderr.on('data', remember);
  const logged = (): string => (existsSync(logFile) ? readFileSync(logFile).subarray(-TAIL_LENGTH).toString() : '');
  const ended = new Promise<string>((resolve) => child.on('close', () => resolve(logged() + output)));

  async function kill(): Promise<void> {
    child.kill('SIGKILL');
    await ended;
  }
  return { child, ended, kill };
}

/** Runs a command to its end, and throws with its output if it fails. */
export async function run(command: string, args: string[], scratch?: string): Promise<void> {
  const { child, ended } = launch(command, args, { scratch });
  const output = await ended;
  if (child.exitCode !== 0) throw new Error(`${command} failed:\n${output}`);
}
