import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

const RELEASE_COMMIT = '5259cc9';

/** The folder of release 0.1.0, built from this repository's history. It is a baseline that no later change can move. */
export function releasedFolder(): string {
  const folder = resolve('.cache', `release-${RELEASE_COMMIT}`);
  if (existsSync(join(folder, 'dist/cli.js'))) return folder;
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-x', '-C', folder], {
    input: execFileSync('git', ['archive', RELEASE_COMMIT], { maxBuffer: 1e9 }),
  });
  execFileSync('npm', ['run', 'build'], { cwd: folder, stdio: 'ignore' });
  return folder;
}

export function releasedCommand(): string {
  return join(releasedFolder(), 'dist/cli.js');
}

export function releasedExtension(): string {
  const folder = releasedFolder();
  const vsix = join(folder, 'rebalance-lens-0.1.0.vsix');
  if (!existsSync(vsix)) execFileSync('npm', ['run', 'package'], { cwd: folder, stdio: 'ignore' });
  return vsix;
}
