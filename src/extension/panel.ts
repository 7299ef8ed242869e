import * as vscode from 'vscode';
import { isToHost, type ToPanel } from '../messages/messages';
import { pageHtml } from './page';
import { plain } from './report';

interface PanelOptions {
  view: 'group' | 'decoder';
  title: string;
  column: vscode.ViewColumn;
  onRefresh?: () => void;
  onClose: () => void;
}

/** A webview that takes and gives only typed messages. */
export class Panel {
  private readonly panel: vscode.WebviewPanel;
  /** The latest message of each type, oldest first. A page that loads late, or again, is sent them all. */
  private readonly latest = new Map<ToPanel['type'], ToPanel>();
  private isClosed = false;

  constructor(extensionUri: vscode.Uri, { view, title, column, onRefresh, onClose }: PanelOptions) {
    const dist = vscode.Uri.joinPath(extensionUri, 'dist');
    this.panel = vscode.window.createWebviewPanel(`rebalanceLens.${view}`, plain(title), column, {
      enableScripts: true,
      enableForms: false,
      enableFindWidget: true,
      retainContextWhenHidden: true,
      localResourceRoots: [dist],
    });
    const { webview } = this.panel;
    webview.onDidReceiveMessage((message: unknown) => {
      if (!isToHost(message)) return;
      if (message.type === 'refresh') onRefresh?.();
      else for (const each of this.latest.values()) void webview.postMessage(each);
    });
    this.panel.onDidDispose(() => {
      this.isClosed = true;
      onClose();
    });
    webview.html = pageHtml(view, webview.cspSource, (file) =>
      webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString(),
    );
  }

  post(message: ToPanel): void {
    if (this.isClosed) return;
    this.latest.delete(message.type);
    this.latest.set(message.type, message);
    void this.panel.webview.postMessage(message);
  }

  reveal(): void {
    this.panel.reveal();
  }
}
