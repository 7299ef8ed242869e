import * as vscode from 'vscode';
import { UserError } from '../core/errors';
import type { Group } from '../core/model/model';
import { CapturePanel } from './capture-panel';
import { chooseGroup, rereadGroup } from './captures';
import { PANEL_OPTIONS } from './panel';
import type { CaptureSource } from './panel-sources';
import { fileNameOf } from './read-in-worker';

/** Offers "Open With… Rebalance Lens" for any file. It is never a file's default editor. */
export function registerCaptureEditor(extensionUri: vscode.Uri): vscode.Disposable {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    resolveCustomEditor({ uri }, webviewPanel) {
      let source: CaptureSource | undefined;
      const load = async (signal: AbortSignal): Promise<Group> => {
        if (source) return rereadGroup(source, signal);
        const chosen = await chooseGroup({ uris: [String(uri)] }, undefined, signal);
        source = chosen?.source;
        if (chosen) return chosen.group;
        throw new UserError('No group was opened.');
      };
      void new CapturePanel({ extensionUri, webviewPanel }, { sourceName: fileNameOf(uri), load }).refresh();
    },
  };
  return vscode.window.registerCustomEditorProvider('rebalanceLens.capture', provider, {
    webviewOptions: PANEL_OPTIONS,
  });
}
