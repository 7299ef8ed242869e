import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Group, FileLine } from '../core/model/model';
import type { ToHost } from '../messages/messages';
import { sourceLinesOf } from './captures';
import { GroupPanel } from './group-panel';
import type { PanelContext } from './panel';
import { toUri } from './read-in-worker';
import { notifyOnError } from './notifications';

interface GroupLoader {
  /** Where the group comes from, as the panel's header shows it. */
  sourceName: string;
  load(signal: AbortSignal): Promise<Group>;
}

/** The panel of a group that is not live: one from files, from pasted text or from the user's description. */
export class CapturePanel extends GroupPanel {
  protected readonly kind = 'capture';

  constructor(
    context: PanelContext,
    private readonly loader: GroupLoader,
  ) {
    super(context);
  }

  refresh(loaded?: Group): Promise<void> {
    return this.load(async (signal) => {
      const group = loaded ?? (await this.loader.load(signal));
      // VS Code can send the request for a new panel only when this thread pauses. The page then loads during packing.
      await sleep(1);
      if (!signal.aborted) this.show(group, this.loader.sourceName);
    });
  }

  protected onMessage(message: ToHost): void {
    if (message.type === 'show-line') void notifyOnError(() => this.showLine(message.where))();
  }

  /**
   * The page may only open a file that this group was read from. A snapshot can come from anyone, so the files
   * that a snapshot names are never opened.
   */
  private async showLine({ file, line }: FileLine): Promise<void> {
    if (!this.group || this.group.snapshot) return;
    if (![...sourceLinesOf(this.group)].some((where) => where.file === file)) return;
    const selection = new vscode.Range(line - 1, 0, line - 1, 0);
    const uri = toUri(file);
    const shown = vscode.window.visibleTextEditors.find(({ document }) => String(document.uri) === String(uri));
    await vscode.window.showTextDocument(uri, { selection, viewColumn: shown?.viewColumn ?? vscode.ViewColumn.Beside });
  }
}
