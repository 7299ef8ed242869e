import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { until } from '../rig/editor/until';

const extension = vscode.extensions.getExtension('rebalance-lens.rebalance-lens')!;
const run = (id: string, ...args: unknown[]) => vscode.commands.executeCommand(`rebalanceLens.${id}`, ...args);
const panels = () =>
  vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs.filter(({ input }) => input instanceof vscode.TabInputWebview))
    .map(({ label }) => label);
const showing = (...labels: string[]) => until(`the panels ${labels}`, () => panels().join() === labels.join());

describe('in the extension host', () => {
  before(() => extension.activate());
  beforeEach(async () => {
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
    await showing();
  });

  it('registers the commands that it declares, and no others', async () => {
    const registered = (await vscode.commands.getCommands()).filter((id) => /^rebalanceLens\.\w+$/.test(id));
    assert.deepEqual(
      registered.sort(),
      extension.packageJSON.contributes.commands.map(({ command }) => command).sort(),
    );
  });

  it('opens the sample, and reuses its panel', async () => {
    await run('openSample');
    const group = await run('openSample');
    assert.deepEqual([group.groupId, group.rounds.length], ['checkout', 5]);
    await showing('checkout');
  });

  it('opens a capture that was pasted into an unsaved editor', async () => {
    const log = readFileSync(join(extension.extensionPath, 'media/samples/sticky-stale-claim.log'), 'utf8');
    const document = await vscode.workspace.openTextDocument({
      content: log.split('\n').findLast((line) => line.includes('JoinGroupResponseData')),
    });
    const group = await run('openCapture', document.uri);
    assert.deepEqual(
      group.rounds.map(({ generation, members }) => [generation, members.length]),
      [[5, 3]],
    );
    await vscode.window.showTextDocument(document);
  });

  it('opens no panel for a file that is no capture', async () => {
    assert.equal(await run('openCapture', vscode.Uri.joinPath(extension.extensionUri, 'package.json')), undefined);
    assert.deepEqual(panels(), []);
  });

  it('opens one decoder, however often it is asked', async () => {
    await run('openDecoder');
    await run('openDecoder');
    await showing('Kafka Decoder');
  });
});
