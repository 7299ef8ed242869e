import { execFile } from 'node:child_process';
import { join } from 'node:path';

/** Runs the built command. It does not block, so that servers in the test's own process can answer it. */
export function cli(args: string[], input: string | Uint8Array = '', env: NodeJS.ProcessEnv = {}) {
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) => {
    const options = { env: { ...process.env, FORCE_COLOR: '', ...env }, maxBuffer: 1 << 28 };
    const child = execFile(
      process.execPath,
      [join(__dirname, '../../dist/cli.js'), ...args],
      options,
      (_, stdout, stderr) => resolve({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin!.on('error', () => undefined).end(input);
  });
}

export async function cliJson(args: string[], input?: string | Uint8Array) {
  const { status, stdout, stderr } = await cli([...args, '--json'], input);
  if (status !== 0) throw new Error(`Exit ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
