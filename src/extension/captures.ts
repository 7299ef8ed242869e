// Reads files or pasted text, and picks one of the groups in them.
import { setImmediate } from 'node:timers/promises';
import * as vscode from 'vscode';
import { diagnose } from '../core/diagnose/diagnose';
import type { Finding } from '../core/diagnose/finding';
import { UserError } from '../core/errors';
import type { FileLine, Group } from '../core/model/model';
import { groupName } from '../core/model/round';
import { headline, originInWords } from '../report/group';
import { mainAlarms, worstFirst } from '../report/groups';
import { listOf, plural } from '../core/words';
import type { CaptureSource, FilesOrClipboard } from './panel-sources';
import { fileNameOf, readWithProgress, toWorkerInput } from './read-in-worker';
import { escapeMarkup } from './notifications';

export function captureName(files: FilesOrClipboard): string {
  const nameOf = (uri: string): string => fileNameOf(vscode.Uri.parse(uri));
  if ('uris' in files) return listOf(files.uris.map(nameOf), 3);
  return 'selection' in files ? `the selection in ${nameOf(files.selection.uri)}` : (files.name ?? 'the clipboard');
}

/** Asks the user which group to open if there are several. Returns undefined if the user cancels. */
export async function chooseGroup(
  files: FilesOrClipboard,
  wantedGroupId?: string | null,
  signal?: AbortSignal,
): Promise<{ source: CaptureSource; group: Group } | undefined> {
  const groups = await readGroups(files, signal);
  const group = groups && (groups.find(({ groupId }) => groupId === wantedGroupId) ?? (await pickGroup(groups)));
  if (!group) return undefined;
  const { groupId } = group;
  const nth = groups.filter((each) => each.groupId === groupId).indexOf(group);
  return { source: { kind: 'capture', groupId, nth, ...files }, group };
}

export async function rereadGroup(source: CaptureSource, signal: AbortSignal): Promise<Group> {
  const sameId = (await readGroups(source, signal))?.filter(({ groupId }) => groupId === source.groupId);
  const group = sameId?.at(source.nth) ?? sameId?.at(0);
  if (group) return group;
  throw new UserError(
    sameId ? `The group is no longer in ${captureName(source)}. Open the capture again.` : 'Reading was cancelled.',
  );
}

async function readGroups(files: FilesOrClipboard, signal?: AbortSignal): Promise<Group[] | undefined> {
  if ('uris' in files)
    return readWithProgress(await Promise.all(files.uris.map((uri) => toWorkerInput(vscode.Uri.parse(uri)))), signal);
  if ('clipboard' in files)
    return readWithProgress([{ name: 'The clipboard', id: '', content: files.clipboard }], signal);
  const { uri, linesBefore, text } = files.selection;
  const groups = await readWithProgress([{ name: 'The selection', id: uri, content: text }], signal);
  for (const group of groups ?? []) for (const where of sourceLinesOf(group)) where.line += linesBefore;
  return groups;
}

/** Every line of a source that the group points to. */
export function sourceLinesOf({ events, rounds }: Group): Set<FileLine> {
  const sent = rounds.flatMap(({ members }) => members.flatMap((member) => [member.subscription, member.assignment]));
  return new Set([...events, ...rounds, ...sent].flatMap((each) => each?.where ?? []));
}

async function pickGroup(groups: Group[]): Promise<Group | undefined> {
  if (groups.length === 1) return groups[0];
  const options = {
    title: `This capture has ${plural(groups.length, 'group')}, listed worst first`,
    matchOnDescription: true,
    matchOnDetail: true,
  };
  return (await vscode.window.showQuickPick(groupQuickPickItems(groups), options))?.group;
}

async function groupQuickPickItems(groups: Group[]): Promise<(vscode.QuickPickItem & { group: Group })[]> {
  const diagnosed: { group: Group; findings: Finding[] }[] = [];
  for (const group of groups) {
    diagnosed.push({ group, findings: mainAlarms(diagnose(group)) });
    // A broker's log can have thousands of groups, and other extensions share this thread.
    await setImmediate();
  }
  return worstFirst(diagnosed).map(({ group, findings }) => {
    const worst = findings.at(0);
    const codes = [...new Set(findings.map(({ code }) => code))].join(', ');
    const rebalances = group.rounds.length > 1 && plural(group.rounds.length, 'rebalance');
    const origin = group.snapshot && `Snapshot taken at ${originInWords(group.snapshot)}`;
    return {
      label: escapeMarkup(groupName(group)),
      iconPath: new vscode.ThemeIcon(worst?.severity ?? 'blank'),
      description: escapeMarkup([codes, rebalances, headline(group, group.rounds.at(-1))].filter(Boolean).join(' · ')),
      detail: escapeMarkup([worst?.title, origin].filter(Boolean).join(' ')) || undefined,
      group,
    };
  });
}
