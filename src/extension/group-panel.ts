import * as vscode from 'vscode';
import type { Group } from '../core/group/model';
import type { ToHost } from '../messages/messages';
import { Panel } from './panel';
import { explain } from './report';

/** The panel of one group, whatever its source. */
export abstract class GroupPanel {
  protected readonly panel: Panel;
  protected group: Group | undefined;
  private task = new AbortController();

  constructor(extensionUri: vscode.Uri, host: vscode.WebviewPanel) {
    host.onDidDispose(() => this.task.abort());
    this.panel = new Panel(extensionUri, host, 'group', (message) => {
      if (message.type === 'refresh') void this.refresh();
      else this.onMessage(message);
    });
  }

  /** Gives what the panel shows, or nothing if loading failed. */
  abstract refresh(): Promise<Group | undefined>;

  protected abstract onMessage(message: ToHost): void;

  reveal(generation?: number | null): void {
    this.panel.reveal();
    if (generation !== undefined) this.panel.post({ type: 'select', generation });
  }

  /** Call it before the first group is shown. */
  startWithDeploy(): this {
    this.panel.post({ type: 'deploy' });
    return this;
  }

  /** There is one task at a time, so this ends the one before. */
  protected beginTask(): AbortSignal {
    this.task.abort();
    this.task = new AbortController();
    return this.task.signal;
  }

  protected async load(read: (signal: AbortSignal) => Promise<Group>): Promise<Group | undefined> {
    const signal = this.beginTask();
    this.panel.post({ type: 'loading' });
    try {
      return await read(signal);
    } catch (error) {
      if (!signal.aborted) this.panel.post({ type: 'failure', message: explain(error) });
      return undefined;
    }
  }

  protected show(group: Group, source: string): Group {
    this.panel.post({ type: 'group', group, source, at: Date.now() });
    return (this.group = group);
  }
}
