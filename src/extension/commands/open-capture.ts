import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { CaptureFile } from '../../capture/form';
import { loadFile, readCapture } from '../../capture/read-capture';
import { UserError } from '../../core/errors';
import type { Group } from '../../core/group/model';
import { groupName, headline } from '../../core/group/round';
import { listOf, printable } from '../../core/words';
import type { GroupPanels } from '../group-panels';
import { plain } from '../report';

/** The Explorer passes the file that was clicked, and then all that are selected. */
export async function openCapture(
  panels: GroupPanels,
  clicked?: vscode.Uri,
  selected?: vscode.Uri[],
): Promise<Group | undefined> {
  const uris = Array.isArray(selected) ? selected : clicked instanceof vscode.Uri ? [clicked] : await pickFiles();
  if (!uris?.length) return undefined;
  const read = async (): Promise<Group[]> => readCapture(await Promise.all(uris.map(load)));
  const group = await pickGroup(
    await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: 'Reading capture' }, read),
  );
  if (!group) return undefined;

  const origin = listOf(uris.map(nameOf), 3);
  const reload = async (): Promise<Group> => {
    const again = (await read()).find(({ groupId }) => groupId === group.groupId);
    if (!again) throw new UserError(`${groupName(group)} is no longer in ${origin}. Open the capture again.`);
    return again;
  };
  return panels.show(
    { key: JSON.stringify([group.groupId, ...uris.map(String)]), title: group.groupId ?? origin, origin, load: reload },
    group,
  );
}

/** Offers the file in front of the user first, even if it has never been saved. */
async function pickFiles(): Promise<vscode.Uri[] | undefined> {
  const title = 'Open Capture';
  const active = vscode.window.activeTextEditor?.document.uri;
  if (active) {
    const items = [
      { label: `$(file) ${plain(nameOf(active))}`, description: 'the active editor' },
      { label: '$(folder-opened) Browse…' },
    ];
    const picked = await vscode.window.showQuickPick(items, { title });
    if (picked !== items[1]) return picked && [active];
  }
  return vscode.window.showOpenDialog({ title, canSelectMany: true });
}

async function pickGroup(groups: Group[]): Promise<Group | undefined> {
  if (groups.length === 1) return groups[0];
  const items = groups.map((group) => ({
    label: plain(groupName(group)),
    description: plain(headline(group, group.rounds.at(-1))),
    group,
  }));
  return (await vscode.window.showQuickPick(items, { title: 'This capture has several groups' }))?.group;
}

async function load(uri: vscode.Uri): Promise<CaptureFile> {
  const name = nameOf(uri);
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (open && (open.isDirty || uri.scheme !== 'file')) return { name, bytes: Buffer.from(open.getText()) };
  return {
    name,
    bytes: uri.scheme === 'file' ? (await loadFile(uri.fsPath)).bytes : await vscode.workspace.fs.readFile(uri),
  };
}

function nameOf(uri: vscode.Uri): string {
  return printable(posix.basename(uri.path));
}
