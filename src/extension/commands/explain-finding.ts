import * as vscode from 'vscode';
import { type Code, CODES, FINDINGS_PAGE } from '../../core/diagnose/finding';

/** The page ships with the extension, as it has no public address. Without a known code, it opens at the top. */
export async function explainFinding(extensionUri: vscode.Uri, code?: Code): Promise<void> {
  const page = vscode.Uri.joinPath(extensionUri, FINDINGS_PAGE).with({ fragment: CODES.find((each) => each === code) });
  await vscode.commands.executeCommand('markdown.showPreviewToSide', page);
}

/** For a diagnostic, whose link has to be an address. */
export function explanationLink(code: Code): vscode.Uri {
  return vscode.Uri.from({ scheme: 'command', path: 'rebalanceLens.explainFinding', query: JSON.stringify([code]) });
}
