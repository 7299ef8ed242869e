import * as vscode from 'vscode';
import { createWebviewPanel, Panel } from './panel';

/** There is one decoder, and each new selection replaces its text. */
export class DecoderPanel {
  private panel: Panel | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  show(text?: string): void {
    this.panel?.reveal();
    if (!this.panel) {
      const host = createWebviewPanel(
        'decoder',
        'Kafka Decoder',
        text === undefined ? vscode.ViewColumn.Active : vscode.ViewColumn.Beside,
      );
      host.onDidDispose(() => (this.panel = undefined));
      this.panel = new Panel(this.extensionUri, host, 'decoder');
    }
    if (text !== undefined) this.panel.post({ type: 'decode', text });
  }
}
