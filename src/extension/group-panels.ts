import * as vscode from 'vscode';
import type { Group } from '../core/group/model';
import { Panel } from './panel';
import { explain } from './report';

export interface GroupSource {
  /** The same key is the same panel. */
  key: string;
  title: string;
  /** Where the group comes from, for the panel's header. */
  origin: string;
  load(signal: AbortSignal): Promise<Group>;
}

/** One panel for each open group. */
export class GroupPanels {
  private readonly open = new Map<string, GroupPanel>();

  constructor(private readonly extensionUri: vscode.Uri) {}

  /** `loaded` is the group, if the caller has just read it. Gives what the panel shows, or nothing if loading failed. */
  show(source: GroupSource, loaded?: Group): Promise<Group | undefined> {
    const panel =
      this.open.get(source.key) ?? new GroupPanel(this.extensionUri, source, () => this.open.delete(source.key));
    this.open.set(source.key, panel);
    panel.reveal();
    return panel.refresh(loaded);
  }
}

class GroupPanel {
  private readonly panel: Panel;
  private loading = new AbortController();

  constructor(
    extensionUri: vscode.Uri,
    private readonly source: GroupSource,
    onClose: () => void,
  ) {
    this.panel = new Panel(extensionUri, {
      view: 'group',
      title: source.title,
      column: vscode.ViewColumn.Active,
      onRefresh: () => void this.refresh(),
      onClose: () => {
        this.loading.abort();
        onClose();
      },
    });
  }

  reveal(): void {
    this.panel.reveal();
  }

  async refresh(loaded?: Group): Promise<Group | undefined> {
    this.loading.abort();
    this.loading = new AbortController();
    const { signal } = this.loading;
    this.panel.post({ type: 'loading' });
    try {
      const group = loaded ?? (await this.source.load(signal));
      if (!signal.aborted) this.panel.post({ type: 'group', group, source: this.source.origin });
      return group;
    } catch (error) {
      if (!signal.aborted) this.panel.post({ type: 'failure', message: explain(error) });
      return undefined;
    }
  }
}
