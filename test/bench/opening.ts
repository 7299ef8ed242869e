// How long a snapshot of a million partitions takes to open in the real editor, in this build and in release 0.1.0.
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { packageExtension, VSIX } from '../../scripts/package';
import { browserEditorProblem, type Workbench } from '../rig/editor';
import { bigGroup, snapshotOf } from '../support/big-group';
import { releasedExtension } from './released';
import { format, type Section } from './report';
import { withSnapshotInMenu } from './snapshot-menu';
import { formatTime, median } from './timing';

const [MEMBERS, TOPICS, PARTITIONS_EACH] = [2000, 500, 2000];
const RUNS = 3;
const TARGET = 0.333;

export const opening: Section = {
  lacks: () => [browserEditorProblem() ?? []].flat(),
  async run(report) {
    await packageExtension();
    const released = { name: '0.1.0', vsix: releasedExtension(), times: [] as number[] };
    const current = { name: 'this build', vsix: resolve(VSIX), times: [] as number[] };
    const snapshot = snapshotOf(bigGroup(MEMBERS, TOPICS, PARTITIONS_EACH));
    // The builds take turns, so that a busy minute on the machine slows both.
    for (let run = 0; run < RUNS; run++) {
      for (const { name, vsix, times } of [released, current]) {
        const time = await report.attempt(`Opening in ${name}`, () => withSnapshotInMenu(vsix, snapshot, timeToOpen));
        if (time === undefined) return;
        times.push(time);
      }
    }
    report.table(
      'Opening a snapshot in the panel: median (runs)',
      ['Members', 'Partitions', 'Release 0.1.0', 'This build', 'Ratio', 'Target', 'Result'],
      [
        [
          format(MEMBERS, ''),
          format(TOPICS * PARTITIONS_EACH, ''),
          formatTime(released),
          formatTime(current),
          ...report.judge('Opening a snapshot', median(current) / median(released), TARGET, '×'),
        ],
      ],
    );
  },
};

/** From the key press until the first screen has its finding and the rows of its table. */
async function timeToOpen(code: Workbench): Promise<number> {
  const page = code.webview();
  const start = performance.now();
  await code.page.keyboard.press('Enter');
  await page.locator('#root').evaluate((_, script) => (0, eval)(script), WAIT_FOR_ROWS, { timeout: 120_000 });
  const time = performance.now() - start;
  assert.match(await page.locator('#root').innerText(), /1,000,000 partitions.*worker-7 rejoined with a stale claim/s);
  return time;
}

/** The page itself waits, because Playwright would look only every half second. */
const WAIT_FOR_ROWS = `(async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const deadline = performance.now() + 120_000;
  while (!document.querySelector('.finding') || !document.querySelector('.map tbody tr')) {
    if (performance.now() > deadline) throw new Error('The table did not appear.');
    await frame();
  }
  await frame();
})()`;
