// What a broker's default log shows in the editor: the timeline, the Problems panel, and a selection's explanation.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VSIX } from '../../scripts/package';
import { createScratch, openWorkbench, until, type Workbench } from '../rig/editor';
import { fixtureText, ROOT } from '../support/fixtures';
import { actionsOf, rowsOf, tidyUp } from './actions';

const LOG = fixtureText('rebalance-loop/server.log');
const LINES = LOG.split('\n');
const lineOf = (pattern: RegExp) => LINES.findIndex((line) => pattern.test(line)) + 1;
const FIRST_TIMEOUT = lineOf(/has left group.*poll timeout has expired/);

describe('a broker’s log in the editor', function () {
  this.timeout(120_000);
  let folder: ReturnType<typeof createScratch>;
  let code: Workbench;
  const { panel, command, tab, sees, audit } = actionsOf(() => code);
  const isAtLine = (line: number) => code.page.locator('.statusbar').getByText(`Ln ${line}, Col 1`).waitFor();

  async function openCapture(file: string) {
    await code.openFile(file);
    await command('Open Capture…');
    await code.pick(file);
  }

  before(async () => {
    folder = createScratch();
    writeFileSync(join(folder.path, 'broker.log'), LOG);
    writeFileSync(join(folder.path, 'ticket.md'), `It broke again:\n\n${LINES[FIRST_TIMEOUT - 1]}\n`);
    writeFileSync(join(folder.path, 'loop.log'), fixtureText('rebalance-loop/kafka-request.log'));
    writeFileSync(join(folder.path, 'two.log'), fixtureText('cooperative-scale/server.log') + LOG);
    writeFileSync(join(folder.path, 'stuck.txt'), fixtureText('kip-848-histories/stuck-reconciliation/dump-log.txt'));
    code = await openWorkbench({ vsix: join(ROOT, VSIX), folder: folder.path, viewport: { width: 1400, height: 860 } });
  });

  afterEach(tidyUp(() => code));

  after(async () => {
    await code?.stop();
    await folder?.dispose();
  });

  it('shows a stuck KIP-848 member, and each member’s way to its target', async () => {
    await openCapture('stuck.txt');
    await sees('billing-stuck did not give up invoices-8');
    await code.screenshot('kip-848-stuck');
    await tab('History');
    await panel().locator('section[aria-busy="false"] .timeline').waitFor();
    await code.screenshot('kip-848-history');
    await panel().getByRole('table', { name: 'Rebalances' }).getByText('4', { exact: true }).first().click();
    await tab('History');
    const steps = panel().getByRole('table', { name: 'Steps' });
    await steps.getByText('Left or was removed').scrollIntoViewIfNeeded();
    await code.screenshot('kip-848-steps');
    assert.deepEqual(
      (await rowsOf(steps)).filter(([name]) => name === 'billing-stuck').map(([, , step]) => step),
      ['Must give up invoices: 8', 'Left or was removed'],
    );
    assert.deepEqual(await audit(), []);
  });

  it('has a timeline that the keyboard can walk, zoom and follow to a line', async () => {
    await openCapture('broker.log');
    await tab('History');
    const { keyboard } = code.page;
    const focusReaches = (label: RegExp) =>
      until(`the focus to reach ${label}`, async () =>
        label.test(
          (await panel()
            .locator('html')
            .evaluate(() => document.activeElement.ariaLabel)) ?? '',
        ),
      );
    const period = () => panel().locator('.timeline .period').innerText();
    await panel().locator('section[aria-busy="false"] .timeline').waitFor();
    const whole = await period();

    await panel().getByRole('button', { name: 'Show all' }).focus();
    await keyboard.press('Tab');
    await focusReaches(/^Rebalances: Generation 1 took 20 ms/);
    await keyboard.press('ArrowRight');
    await focusReaches(/^Rebalances: Generation 2 took 553 ms/);
    for (let i = 0; i < 5; i++) await keyboard.press('ArrowDown', { delay: 30 });
    await keyboard.press('Home');
    await focusReaches(/^thumb-slow: Member joined/);
    await keyboard.press('ArrowRight');
    await focusReaches(/^thumb-slow: Member left \(poll timeout\)/);
    await panel().locator('.timeline .details').getByText('poll timeout has expired').first().waitFor();
    assert.deepEqual(await audit(), []);
    await code.screenshot('timeline');

    await keyboard.press('+');
    await until('a shorter period', async () => (await period()) !== whole);
    await focusReaches(/^thumb-slow: Member left \(poll timeout\)/);
    await keyboard.press('0');
    await until('the whole period', async () => (await period()) === whole);

    await keyboard.press('Home');
    await focusReaches(/^thumb-slow: Member joined[^,]*, at [^,]*$/);
    await keyboard.press('Enter');
    await isAtLine(lineOf(/Preparing to rebalance.*Adding new member thumb-slow/));
  });

  it('lists a cause in the Problems panel, with its effects under it', async () => {
    await code.openFile('loop.log');
    await code.runCommand('Problems: Focus on Problems View');
    const problems = code.page.locator('.markers-panel');
    await problems.getByText('The group keeps rebalancing').waitFor();
    await problems.getByText('Effect: thumb-slow rejoined with a stale claim').first().waitFor();
    assert.equal(await problems.getByText('stale-claim').count(), 0);
    await code.screenshot('problems');
    await code.runCommand('View: Toggle Panel Visibility');
  });

  it('explains one selected line of any file, and leads back to that line', async () => {
    await code.openFile('ticket.md');
    for (const key of ['ControlOrMeta+End', 'Shift+ArrowUp']) await code.page.keyboard.press(key);
    await command('Explain Selected Log Lines');
    await sees('thumb-slow did not poll within max.poll.interval.ms');
    await panel().getByRole('button', { name: 'Go to line 3' }).waitFor();
    await code.screenshot('explain-selection');
  });

  it('explains a line that is pasted into the decoder', async () => {
    await command('Open Decoder');
    await panel()
      .getByRole('textbox')
      .fill(LINES[FIRST_TIMEOUT - 1]);
    await sees('thumb-slow did not poll within max.poll.interval.ms');
    assert.equal(await panel().getByRole('alert').count(), 0);
    await panel().getByRole('button', { name: 'Open these lines as a capture' }).click();
    await panel().getByRole('tab', { name: 'History' }).waitFor();
  });

  it('lists the worst of several groups first', async () => {
    await openCapture('two.log');
    const rows = code.page.locator('.quick-input-list .monaco-list-row');
    await rows.getByText('rebalance-loop').waitFor();
    assert.match(await rows.first().innerText(), /^\s*thumbnailer[^]*The group keeps rebalancing/);
    await code.screenshot('groups');
    await code.page.keyboard.press('Escape');
  });
});
