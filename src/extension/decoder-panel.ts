import * as vscode from 'vscode';
import { createWebviewPanel, Panel } from './panel';

/** There is one decoder, and each new selection replaces its text. */
export class DecoderPanel implements vscode.WebviewPanelSerializer {
  private panel: Panel | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  show(text?: string): void {
    this.panel?.reveal();
    const column = text === undefined ? vscode.ViewColumn.Active : vscode.ViewColumn.Beside;
    const panel = this.panel ?? this.adopt(createWebviewPanel('decoder', 'Kafka Decoder', column));
    if (text !== undefined) panel.post({ type: 'decode', text });
  }

  /** The page keeps its own text. */
  deserializeWebviewPanel(host: vscode.WebviewPanel): Promise<void> {
    this.adopt(host);
    return Promise.resolve();
  }

  private adopt(host: vscode.WebviewPanel): Panel {
    const panel = (this.panel = new Panel({ extensionUri: this.extensionUri, host }, 'decoder'));
    host.onDidDispose(() => this.panel === panel && (this.panel = undefined));
    return panel;
  }
}
