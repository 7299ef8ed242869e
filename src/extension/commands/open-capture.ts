import * as vscode from 'vscode';
import { UserError } from '../../core/errors';
import type { Group } from '../../core/group/model';
import { originInWords } from '../../core/group/origin';
import { groupName, headline } from '../../core/group/round';
import { listOf } from '../../core/words';
import { CapturePanel, type CaptureSource } from '../capture-panel';
import type { Input } from '../capture-worker';
import type { GroupPanels } from '../group-panels';
import { nameOf, readWithProgress, toInput } from '../read-in-worker';
import { plain } from '../report';

/** One group of a capture that has just been read. */
export interface Capture extends CaptureSource {
  key: string;
  loaded: Group;
}

/** The Explorer passes the file that was clicked, and then all that are selected. */
export async function openCapture(
  panels: GroupPanels,
  clicked?: vscode.Uri,
  selected?: vscode.Uri[],
): Promise<Group | undefined> {
  const uris = Array.isArray(selected) ? selected : clicked instanceof vscode.Uri ? [clicked] : await pickFiles();
  if (uris === 'clipboard') return openClipboard(panels);
  const source = uris?.length ? await captureOf(uris) : undefined;
  return source && show(panels, source);
}

/** From a CodeLens. */
export async function openRound(
  panels: GroupPanels,
  uri: vscode.Uri,
  groupId: string | null,
  generation: number | null,
): Promise<Group | undefined> {
  const source = await captureOf([uri], groupId);
  return source && show(panels, source, generation);
}

export async function openClipboard(panels: GroupPanels): Promise<Group | undefined> {
  const content = await vscode.env.clipboard.readText();
  const inputs = [{ name: 'The clipboard', id: '', content }];
  const source = await sourceOf(String(Date.now()), 'the clipboard', () => Promise.resolve(inputs));
  return source && show(panels, source);
}

function show(panels: GroupPanels, capture: Capture, generation?: number | null): Promise<Group | undefined> {
  const { key, loaded, origin } = capture;
  return panels
    .open(key, loaded.groupId ?? origin, (uri, host) => new CapturePanel(uri, host, capture), generation)
    .refresh(loaded);
}

/** Reads the files, and asks which group is meant if they have several. Nothing, if the user cancels. */
export function captureOf(
  uris: vscode.Uri[],
  groupId?: string | null,
  signal?: AbortSignal,
): Promise<Capture | undefined> {
  return sourceOf(uris.join(), listOf(uris.map(nameOf), 3), () => Promise.all(uris.map(toInput)), groupId, signal);
}

async function sourceOf(
  key: string,
  origin: string,
  inputs: () => Promise<Input[]>,
  wanted?: string | null,
  firstSignal?: AbortSignal,
): Promise<Capture | undefined> {
  const groups = await readWithProgress(await inputs(), firstSignal);
  const loaded = groups && (groups.find(({ groupId }) => groupId === wanted) ?? (await pickGroup(groups)));
  if (!loaded) return undefined;
  // Snapshots can repeat a group.
  const place = groups.filter(({ groupId }) => groupId === loaded.groupId).indexOf(loaded);
  const load = async (signal: AbortSignal): Promise<Group> => {
    const again = await readWithProgress(await inputs(), signal);
    const namesakes = again?.filter(({ groupId }) => groupId === loaded.groupId) ?? [];
    const group = namesakes.at(place) ?? namesakes.at(0);
    if (group) return group;
    throw new UserError(
      again ? `${groupName(loaded)} is no longer in ${origin}. Open the capture again.` : 'Reading was cancelled.',
    );
  };
  return { key: JSON.stringify([loaded.groupId, place, key]), origin, loaded, load };
}

/** Offers the file in front of the user first, even if it has never been saved. */
async function pickFiles(): Promise<vscode.Uri[] | 'clipboard' | undefined> {
  const title = 'Open Capture';
  const active = vscode.window.activeTextEditor?.document.uri;
  const browse = async (isFolder: boolean): Promise<vscode.Uri[] | undefined> =>
    vscode.window.showOpenDialog({ title, canSelectMany: true, canSelectFiles: !isFolder, canSelectFolders: isFolder });
  const items: (vscode.QuickPickItem & { choose: () => ReturnType<typeof pickFiles> })[] = [
    ...(active
      ? [
          {
            label: `$(file) ${plain(nameOf(active))}`,
            description: 'the active editor',
            choose: () => Promise.resolve([active]),
          },
        ]
      : []),
    {
      label: '$(files) Files…',
      description: 'logs, packet captures, dumps, command output or snapshots',
      choose: () => browse(false),
    },
    { label: '$(folder-opened) Folder…', description: 'all its files, as one capture', choose: () => browse(true) },
    { label: '$(clippy) Clipboard', choose: () => Promise.resolve('clipboard') },
  ];
  return (await vscode.window.showQuickPick(items, { title }))?.choose();
}

async function pickGroup(groups: Group[]): Promise<Group | undefined> {
  if (groups.length === 1) return groups[0];
  const items = groups.map((group) => ({
    label: plain(groupName(group)),
    description: plain(headline(group, group.rounds.at(-1))),
    detail: group.snapshot && plain(`Snapshot taken at ${originInWords(group.snapshot)}`),
    group,
  }));
  return (await vscode.window.showQuickPick(items, { title: 'This capture has several groups' }))?.group;
}
