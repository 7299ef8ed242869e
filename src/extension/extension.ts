import * as vscode from 'vscode';
import { registerCaptureEditor } from './capture-editor';
import { ClusterStore } from './cluster-store';
import { type ClusterNode, ClusterTree, type GroupNode } from './cluster-tree';
import { addCluster } from './commands/add-cluster';
import { decodeSelection } from './commands/decode-selection';
import { openCapture, openClipboard, openRound } from './commands/open-capture';
import { openGroup } from './commands/open-group';
import { openSample, openSampleIfAsked } from './commands/open-sample';
import { removeCluster } from './commands/remove-cluster';
import { DecoderPanel } from './decoder-panel';
import { bytesHover } from './editor/bytes-hover';
import { LogLenses, LOGS } from './editor/log-lenses';
import { GroupPanels } from './group-panels';
import { reporting } from './report';

export function activate({ extensionUri, globalState, subscriptions }: vscode.ExtensionContext): void {
  const clusters = new ClusterStore(globalState);
  const tree = new ClusterTree(clusters);
  const panels = new GroupPanels(extensionUri);
  const decoder = new DecoderPanel(extensionUri);

  const commands = {
    addCluster: (address?: string) => addCluster(clusters, address),
    removeCluster: (node?: ClusterNode) => removeCluster(clusters, node),
    refreshClusters: () => tree.refresh(),
    openGroup: (node?: GroupNode) => openGroup(clusters, panels, node),
    openCapture: (uri?: vscode.Uri, selected?: vscode.Uri[]) => openCapture(panels, uri, selected),
    openClipboard: () => openClipboard(panels),
    openRound: (uri: vscode.Uri, groupId: string | null, generation: number | null) =>
      openRound(panels, uri, groupId, generation),
    openSample: () => openSample(panels, extensionUri),
    openDecoder: () => decoder.show(),
    decodeSelection: () => decodeSelection(decoder),
  };
  subscriptions.push(
    vscode.window.registerTreeDataProvider('rebalanceLens.clusters', tree),
    registerCaptureEditor(extensionUri),
    vscode.languages.registerHoverProvider([...LOGS, { language: 'json' }], bytesHover),
    new LogLenses(),
    ...Object.entries(commands).map(([id, run]) =>
      vscode.commands.registerCommand(`rebalanceLens.${id}`, reporting(run)),
    ),
  );
  void reporting(openSampleIfAsked)(panels, extensionUri);
}
