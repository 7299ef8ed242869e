import * as vscode from 'vscode';
import type { GroupPanel } from './group-panel';
import { createWebviewPanel } from './panel';

/** One panel for each open group. */
export class GroupPanels {
  private readonly panels = new Map<string, GroupPanel>();

  constructor(private readonly extensionUri: vscode.Uri) {}

  /** The same key is the same panel. */
  open<T extends GroupPanel>(
    key: string,
    title: string,
    create: (extensionUri: vscode.Uri, host: vscode.WebviewPanel) => T,
    generation?: number | null,
  ): T {
    let panel = this.panels.get(key) as T | undefined;
    if (!panel) {
      const host = createWebviewPanel('group', title, vscode.ViewColumn.Active);
      host.onDidDispose(() => this.panels.delete(key));
      this.panels.set(key, (panel = create(this.extensionUri, host)));
    }
    panel.reveal(generation);
    return panel;
  }
}
