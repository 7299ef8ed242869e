import * as vscode from 'vscode';
import { type GroupCatalog, describeEntry, iconOf } from '../clusters/catalog';
import type { ClusterStore } from '../clusters/store';
import type { GroupNode } from '../clusters/tree';
import type { GroupPanels } from '../group-panels';
import { escapeMarkup } from '../notifications';
import { savedClustersOrThrow } from './manage-clusters';

export async function openGroup(
  store: ClusterStore,
  catalog: GroupCatalog,
  panels: GroupPanels,
  node?: GroupNode,
): Promise<void> {
  const chosen = node?.listing ? node : await pickGroup(store, catalog);
  if (!chosen) return;
  const clusterId = chosen.cluster.id;
  const { groupId } = chosen.listing;
  return panels.open({ kind: 'cluster', clusterId, groupId }, groupId).refresh();
}

/** Lets the user pick a group of any cluster, by name or by topic. The list fills in as the clusters answer. */
function pickGroup(store: ClusterStore, catalog: GroupCatalog): Promise<GroupNode | undefined> {
  const clusters = savedClustersOrThrow(store);
  const pick = vscode.window.createQuickPick<vscode.QuickPickItem & { node?: GroupNode }>();
  Object.assign(pick, {
    title: 'Go to Group',
    placeholder: 'A group’s name, or a topic',
    matchOnDetail: true,
    keepScrollPosition: true,
  });
  const fill = (): void => {
    // Refilling the list keeps the highlighted row only if the user moved to that row and has typed nothing. Typed text
    // reaches the extension late and may hide the row, and Enter would then choose nothing.
    const active = pick.value === '' ? pick.activeItems.find((item) => pick.items.indexOf(item) > 0)?.node : undefined;
    const clusterGroups = clusters.map((cluster) => ({ cluster, ...catalog.groupsOf(cluster.id) }));
    pick.busy = clusterGroups.some(({ isLoading }) => isLoading);
    pick.items = [
      ...clusterGroups.flatMap(({ cluster, entries }) =>
        [...(entries?.values() ?? [])].map((entry) => ({
          label: escapeMarkup(entry.listing.groupId),
          iconPath: iconOf(entry),
          description: escapeMarkup(`${describeEntry(entry)}${clusters.length > 1 ? ` · ${cluster.name}` : ''}`),
          detail: escapeMarkup(entry.topics.join(', ')),
          node: { cluster, listing: entry.listing },
        })),
      ),
      ...clusterGroups.flatMap(({ cluster, problems }) =>
        problems.map((problem) => ({
          label: `$(error) ${escapeMarkup(cluster.name)}`,
          detail: escapeMarkup(problem),
          alwaysShow: true,
        })),
      ),
    ];
    const same = pick.items.filter(
      ({ node }) => node && node.cluster.id === active?.cluster.id && node.listing.groupId === active.listing.groupId,
    );
    if (same.length > 0) pick.activeItems = same;
  };
  for (const { id } of clusters) catalog.refresh(id);
  const listener = catalog.onDidChange(fill);
  fill();
  pick.show();
  return new Promise((resolve) => {
    pick.onDidAccept(() => {
      if (pick.selectedItems.length === 0) return;
      resolve(pick.selectedItems[0].node);
      pick.hide();
    });
    pick.onDidHide(() => {
      resolve(undefined);
      listener.dispose();
      pick.dispose();
    });
  });
}
