import * as vscode from 'vscode';
import { withCluster } from '../../cluster/cluster';
import { UserError } from '../../core/errors';
import type { Group } from '../../core/group/model';
import type { ClusterStore } from '../cluster-store';
import { describeListing, type GroupNode } from '../cluster-tree';
import type { GroupPanels } from '../group-panels';
import { plain } from '../report';
import { listWithProgress, pickCluster } from './connect';

export async function openGroup(
  clusters: ClusterStore,
  panels: GroupPanels,
  node?: GroupNode,
): Promise<Group | undefined> {
  const chosen = node ?? (await pickGroup(clusters));
  if (!chosen) return undefined;
  const { cluster, listing } = chosen;
  let listedState = listing.state;
  return panels.show({
    key: `${cluster.id}/${listing.groupId}`,
    title: listing.groupId,
    origin: cluster.name,
    async load(signal) {
      let state: string | null = null;
      try {
        const [group] = await withCluster(cluster, (connected) => connected.describeGroups(listing.groupId), signal);
        state = group.state;
        return group;
      } finally {
        // The tree should not contradict the panel.
        if (state !== listedState && !signal.aborted)
          void vscode.commands.executeCommand('rebalanceLens.refreshClusters');
        listedState = state;
      }
    },
  });
}

async function pickGroup(clusters: ClusterStore): Promise<GroupNode | undefined> {
  const title = 'Open Group';
  const cluster = clusters.all().length === 1 ? clusters.all()[0] : await pickCluster(clusters, title);
  const listed = cluster && (await listWithProgress(cluster));
  if (!cluster || !listed) return undefined;
  if (listed.groups.length === 0)
    throw new UserError(listed.problems.at(0) ?? `${cluster.name} has no groups yet. Start a consumer first.`);
  const items = listed.groups.map((listing) => ({
    label: plain(listing.groupId),
    description: describeListing(listing),
    listing,
  }));
  const picked = await vscode.window.showQuickPick(items, { title });
  return picked && { kind: 'group', cluster, listing: picked.listing };
}
