import { createVSIX } from '@vscode/vsce';
import { name, version } from '../package.json';
import { build } from './build';

export const VSIX = `${name}-${version}.vsix`;

export async function packageExtension(): Promise<void> {
  await build();
  // There is no public repository to point the README's links at.
  await createVSIX({
    packagePath: VSIX,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
}

export { packageExtension as main };
