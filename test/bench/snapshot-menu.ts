import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createScratch, openWorkbench, type Workbench } from '../rig/editor';

/** Starts a new editor with the extension, and points at "Open Capture…" in a snapshot's menu. Enter then opens it. */
export async function withSnapshotInMenu<T>(
  vsix: string,
  snapshot: string,
  use: (code: Workbench) => Promise<T>,
): Promise<T> {
  const folder = createScratch();
  writeFileSync(join(folder.path, 'big.json'), snapshot);
  const code = await openWorkbench({ vsix, folder: folder.path });
  try {
    // The workbench has work of its own for a while after it starts.
    await sleep(10_000);
    await code.treeItem('big.json').click({ button: 'right' });
    await code.page.getByRole('menuitem', { name: 'Open Capture…' }).hover();
    return await use(code);
  } finally {
    await code.stop();
    await folder.dispose();
  }
}
