import * as vscode from 'vscode';
import { ClusterStore } from './cluster-store';
import { type ClusterNode, ClusterTree, type GroupNode } from './cluster-tree';
import { addCluster } from './commands/add-cluster';
import { decodeSelection } from './commands/decode-selection';
import { openCapture } from './commands/open-capture';
import { openGroup } from './commands/open-group';
import { openSample, openSampleIfAsked } from './commands/open-sample';
import { removeCluster } from './commands/remove-cluster';
import { DecoderPanel } from './decoder-panel';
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
    openSample: () => openSample(panels, extensionUri),
    openDecoder: () => decoder.show(),
    decodeSelection: () => decodeSelection(decoder),
  };
  subscriptions.push(
    vscode.window.registerTreeDataProvider('rebalanceLens.clusters', tree),
    ...Object.entries(commands).map(([id, run]) =>
      vscode.commands.registerCommand(`rebalanceLens.${id}`, reporting(run)),
    ),
  );
  void reporting(openSampleIfAsked)(panels, extensionUri);
}
