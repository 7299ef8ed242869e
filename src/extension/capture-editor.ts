import * as vscode from 'vscode';
import { UserError } from '../core/errors';
import type { Group } from '../core/group/model';
import { CapturePanel } from './capture-panel';
import { type Capture, captureOf } from './commands/open-capture';
import { PANEL_OPTIONS } from './panel';
import { nameOf } from './read-in-worker';

/** Offers "Open With… Rebalance Lens" for any file. It is never the default. */
export function registerCaptureEditor(extensionUri: vscode.Uri): vscode.Disposable {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    resolveCustomEditor({ uri }, host) {
      let chosen: Capture | undefined;
      const load = async (signal: AbortSignal): Promise<Group> => {
        if (chosen) return chosen.load(signal);
        chosen = await captureOf([uri], undefined, signal);
        if (chosen) return chosen.loaded;
        throw new UserError('No group was opened.');
      };
      void new CapturePanel(extensionUri, host, { origin: nameOf(uri), load }).refresh();
    },
  };
  return vscode.window.registerCustomEditorProvider('rebalanceLens.capture', provider, {
    webviewOptions: PANEL_OPTIONS,
  });
}
