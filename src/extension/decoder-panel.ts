import * as vscode from 'vscode';
import { Panel } from './panel';

/** There is one decoder, and each new selection replaces its text. */
export class DecoderPanel {
  private panel: Panel | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  show(text?: string): void {
    this.panel?.reveal();
    this.panel ??= new Panel(this.extensionUri, {
      view: 'decoder',
      title: 'Kafka Decoder',
      column: text === undefined ? vscode.ViewColumn.Active : vscode.ViewColumn.Beside,
      onClose: () => (this.panel = undefined),
    });
    if (text !== undefined) this.panel.post({ type: 'decode', text });
  }
}
