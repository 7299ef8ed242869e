import * as vscode from 'vscode';
import { diagnose } from '../core/diagnose/diagnose';
import type { Group, Where } from '../core/group/model';
import { createWebviewPanel, Panel } from './panel';
import { toUri } from './read-in-worker';
import { explain, reporting } from './report';

export interface GroupSource {
  /** The same key is the same panel. */
  key: string;
  title: string;
  /** Where the group comes from, for the panel's header. */
  origin: string;
  /** The group, if it has just been read. */
  loaded?: Group;
  load(signal: AbortSignal): Promise<Group>;
}

/** One panel for each open group. */
export class GroupPanels {
  private readonly open = new Map<string, GroupPanel>();

  constructor(private readonly extensionUri: vscode.Uri) {}

  /** Gives what the panel shows, or nothing if loading failed. */
  show(source: GroupSource, generation?: number | null): Promise<Group | undefined> {
    let panel = this.open.get(source.key);
    if (!panel) {
      const host = createWebviewPanel('group', source.title, vscode.ViewColumn.Active);
      host.onDidDispose(() => this.open.delete(source.key));
      panel = new GroupPanel(this.extensionUri, host, source);
      this.open.set(source.key, panel);
    }
    panel.reveal(generation);
    return panel.refresh(source.loaded);
  }
}

export class GroupPanel {
  private readonly panel: Panel;
  private loading = new AbortController();
  private group: Group | undefined;

  constructor(
    extensionUri: vscode.Uri,
    host: vscode.WebviewPanel,
    private readonly source: Omit<GroupSource, 'key' | 'title'>,
  ) {
    host.onDidDispose(() => this.loading.abort());
    this.panel = new Panel(extensionUri, host, 'group', (message) => {
      if (message.type === 'refresh') void this.refresh();
      if (message.type === 'show-line') void reporting(() => this.showLine(message.where))();
    });
  }

  reveal(generation?: number | null): void {
    this.panel.reveal();
    if (generation !== undefined) this.panel.post({ type: 'select', generation });
  }

  async refresh(loaded?: Group): Promise<Group | undefined> {
    this.loading.abort();
    this.loading = new AbortController();
    const { signal } = this.loading;
    this.panel.post({ type: 'loading' });
    try {
      const group = loaded ?? (await this.source.load(signal));
      if (signal.aborted) return group;
      this.panel.post({ type: 'group', group, source: this.source.origin });
      return (this.group = group);
    } catch (error) {
      if (!signal.aborted) this.panel.post({ type: 'failure', message: explain(error) });
      return undefined;
    }
  }

  /** The page may open only a file that one of this group's findings names. */
  private async showLine({ file, line }: Where): Promise<void> {
    if (!this.group || !diagnose(this.group).some(({ where }) => where?.file === file)) return;
    const selection = new vscode.Range(line - 1, 0, line - 1, 0);
    await vscode.window.showTextDocument(toUri(file), { selection, viewColumn: vscode.ViewColumn.Beside });
  }
}
