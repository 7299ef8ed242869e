import * as vscode from 'vscode';
import { withCluster } from '../cluster/cluster';
import type { GroupListing } from '../core/group/model';
import { printable } from '../core/words';
import type { ClusterStore, SavedCluster } from './cluster-store';
import { explain, plain } from './report';

export interface ClusterNode {
  kind: 'cluster';
  cluster: SavedCluster;
}

export interface GroupNode {
  kind: 'group';
  cluster: SavedCluster;
  listing: GroupListing;
}

type Node = ClusterNode | GroupNode | { kind: 'problem' | 'hint'; text: string };

export class ClusterTree implements vscode.TreeDataProvider<Node> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;

  constructor(private readonly clusters: ClusterStore) {
    clusters.onDidChange(() => this.refresh());
  }

  refresh(): void {
    this.changed.fire();
  }

  async getChildren(parent?: Node): Promise<Node[]> {
    try {
      if (!parent) return this.clusters.all().map((cluster) => ({ kind: 'cluster', cluster }));
      return parent.kind === 'cluster' ? await groupsOf(parent.cluster) : [];
    } catch (error) {
      return [{ kind: 'problem', text: explain(error) }];
    }
  }

  getTreeItem(node: Node): vscode.TreeItem {
    switch (node.kind) {
      case 'cluster':
        return {
          id: node.cluster.id,
          label: plain(node.cluster.name),
          iconPath: new vscode.ThemeIcon('server'),
          collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
          contextValue: 'cluster',
        };
      case 'group':
        return {
          id: `${node.cluster.id}/${node.listing.groupId}`,
          label: plain(node.listing.groupId),
          description: describeListing(node.listing),
          iconPath: new vscode.ThemeIcon(iconOf(node.listing.state)),
          command: { command: 'rebalanceLens.openGroup', title: 'Open Group', arguments: [node] },
        };
      default:
        return {
          label: plain(node.text),
          tooltip: printable(node.text),
          iconPath: new vscode.ThemeIcon(node.kind === 'problem' ? 'error' : 'info'),
        };
    }
  }
}

/** The state, and the kind of any group that is not the usual one. */
export function describeListing({ state, type, protocolType }: GroupListing): string {
  const kind =
    type === 'consumer' ? 'KIP-848' : type !== 'classic' ? type : protocolType !== 'consumer' && protocolType;
  return plain([state, kind].filter(Boolean).join(' · '));
}

async function groupsOf(cluster: SavedCluster): Promise<Node[]> {
  const { groups, problems } = await withCluster(cluster, (connected) => connected.listGroups());
  const nodes: Node[] = [
    ...problems.map((text) => ({ kind: 'problem' as const, text })),
    ...groups.map((listing) => ({ kind: 'group' as const, cluster, listing })),
  ];
  return nodes.length > 0 ? nodes : [{ kind: 'hint', text: 'No groups yet. Start a consumer, and refresh.' }];
}

function iconOf(state: string | null): string {
  if (state === 'Empty' || state === 'Dead') return 'circle-slash';
  return state === null || state === 'Stable' ? 'organization' : 'sync';
}
