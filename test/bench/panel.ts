// The group's panel in the real editor, as the group grows.
import { resolve } from 'node:path';
import { packageExtension, VSIX } from '../../scripts/package';
import { assign } from '../../src/core/clients/assign';
import type { Group } from '../../src/core/model/model';
import { play } from '../../src/core/simulate/what-if/play';
import { browserEditorProblem, type Workbench } from '../rig/editor';
import { bigGroup, snapshotOf } from '../support/big-group';
import { format, type Section } from './report';
import { withSnapshotInMenu } from './snapshot-menu';
import { median } from './timing';

/** Members, topics, and the partitions of each. */
const SIZES = [
  [1000, 50, 1000],
  [2000, 500, 2000],
] as const;

const CLICKS = 7;

type Figures = Record<'nodes' | 'longest' | 'click' | 'assignors', number>;

export const panel: Section = {
  lacks: () => [browserEditorProblem() ?? []].flat(),
  async run(report) {
    await packageExtension();
    const all: Figures[] = [];
    for (const [members, topics, partitions] of SIZES) {
      const figures = await report.attempt(`${members} members`, () => measure(bigGroup(members, topics, partitions)));
      if (!figures) return;
      all.push(figures);
    }
    const [small, large] = all;
    report.table(
      `The panel (a click is the median of ${CLICKS})`,
      ['Members', 'Partitions', 'Most DOM nodes', 'Longest UI task', 'A click', 'Its assignors'],
      SIZES.map(([members, topics, partitions], i) => [
        format(members, ''),
        format(topics * partitions, ''),
        all[i].nodes.toLocaleString('en-US'),
        all[i].longest > 0 ? format(all[i].longest, ' ms') : 'under 50 ms',
        format(all[i].click, ' ms'),
        format(all[i].assignors, ' ms'),
      ]),
    );
    const targets: [string, number, number, string][] = [
      ['DOM nodes, with twenty times the partitions', large.nodes / small.nodes, 1.1, '×'],
      ['A click beyond its assignors, at 50,000 partitions', small.click - small.assignors, 200, ' ms'],
      ['The longest UI task', Math.max(small.longest, large.longest), 100, ' ms'],
    ];
    report.table(
      'The panel’s targets',
      ['Figure', 'Measured', 'Target', 'Result'],
      targets.map((target) => [target[0], ...report.judge(...target)]),
    );
  },
};

async function measure(group: Group): Promise<Figures> {
  const assignors = assignorsTime(group);
  return { assignors, ...(await withSnapshotInMenu(resolve(VSIX), snapshotOf(group), use)) };
}

/** A what-if runs the group's assignor, and `optimal` to judge it by. */
function assignorsTime(group: Group): number {
  const inputs: Parameters<typeof assign>[0][] = [];
  play(group, group.rounds[0], { add: 1 }, undefined, (input, options) => {
    // Without its memos, so that the time includes reading the claims.
    inputs.push({ ...input, members: input.members.map((member) => ({ ...member, memo: undefined })) });
    return assign(input, options);
  });
  const times = Array.from({ length: CLICKS }, () => {
    const start = performance.now();
    for (const assignor of ['sticky', 'optimal']) assign(inputs[0], { assignor });
    return performance.now() - start;
  });
  return median({ times });
}

async function use(code: Workbench): Promise<Omit<Figures, 'assignors'>> {
  const page = code.webview();
  // The workbench's own tasks count too, from the moment that the file is opened.
  await code.page.evaluate(WATCH_TASKS);
  await code.page.keyboard.press('Enter');
  const inPage = <T>(script: string): Promise<T> =>
    page.locator('#root').evaluate((_, text) => (0, eval)(text), script);
  await page.locator('#root').waitFor({ timeout: 120_000 });
  await inPage(WATCH_TASKS);

  let nodes = 0;
  const count = async (sign: string): Promise<void> => {
    await page.locator(sign).first().waitFor({ timeout: 120_000 });
    nodes = Math.max(nodes, await page.locator('*').count());
  };
  await count('.map');
  await page.locator('.map tbody tr').first().hover();
  await code.page.mouse.wheel(0, 20_000);
  await count('.map tr[aria-rowindex="560"]');
  for (const filter of ['worker-42', 'topic-007', '']) {
    await page.getByLabel('Filter by member or topic').fill(filter);
    await count(filter === 'worker-42' ? '.map:not(.long)' : '.map.long');
  }
  await page.getByRole('tab', { name: 'Members' }).click();
  await count('.fields');
  await page.getByRole('tab', { name: 'What if' }).click();
  await count('.comparison');

  const times: number[] = [];
  for (let i = 1; i <= CLICKS; i++) {
    await page.locator('[aria-busy="true"]').first().waitFor({ state: 'detached', timeout: 600_000 });
    times.push(await inPage<number>(CLICK));
    await count('.plan');
  }
  const longest = Math.max(await inPage<number>('longestTask'), await code.page.evaluate<number>('longestTask'));
  return { nodes, longest, click: median({ times }) };
}

/** The browser tells only of tasks over 50 ms. */
const WATCH_TASKS = `
  window.longestTask = 0;
  new PerformanceObserver((tasks) => {
    for (const { duration } of tasks.getEntries()) longestTask = Math.max(longestTask, duration);
  }).observe({ type: 'longtask' })`;

/** From the click until the frame after the one that has the new plan's rows. */
const CLICK = `(async () => {
  const rows = () => document.querySelector('.plan')?.getAttribute('aria-rowcount');
  const frame = () => new Promise(requestAnimationFrame);
  const [before, start] = [rows(), performance.now()];
  document.querySelector('[aria-label="New members: one more"]').click();
  while (rows() === before) await frame();
  await frame();
  return performance.now() - start;
})()`;
