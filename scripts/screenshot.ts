// Makes the README's picture from the packaged extension and the bundled sample.
import { resolve } from 'node:path';
import { openWorkbench } from '../test/rig/editor';
import { packageExtension, VSIX } from './package';

export async function main(): Promise<void> {
  await packageExtension();
  const code = await openWorkbench({ vsix: resolve(VSIX), viewport: { width: 1060, height: 560 } });
  try {
    await code.setTheme('dark');
    await code.page.keyboard.press('Control+B');
    await code.runCommand('Rebalance Lens: Open Sample');
    await code.webview().locator('.map').waitFor();
    await code.page.mouse.move(0, 0);
    await code.page.locator('.part.editor').screenshot({ path: 'media/screenshot.png' });
  } finally {
    await code.stop();
  }
}
