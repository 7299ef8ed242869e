import * as vscode from 'vscode';
import { type Listing, withCluster } from '../../cluster/cluster';
import type { Connection } from '../../cluster/connection';
import { UserError } from '../../core/errors';
import type { ClusterStore, SavedCluster } from '../cluster-store';
import { plain } from '../report';

/** Nothing, if the user cancels. */
export async function listWithProgress(connection: Connection): Promise<Listing | undefined> {
  const title = `Connecting to ${plain(connection.bootstrapServers)}…`;
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    async (_, token) => {
      const cancel = new AbortController();
      token.onCancellationRequested(() => cancel.abort());
      try {
        return await withCluster(connection, (cluster) => cluster.listGroups(), cancel.signal);
      } catch (error) {
        if (token.isCancellationRequested) return undefined;
        throw error;
      }
    },
  );
}

export async function pickCluster(clusters: ClusterStore, title: string): Promise<SavedCluster | undefined> {
  const items = clusters.all().map((cluster) => ({ label: plain(cluster.name), cluster }));
  if (items.length === 0) throw new UserError('There are no clusters yet. Run "Rebalance Lens: Add Cluster".');
  return (await vscode.window.showQuickPick(items, { title }))?.cluster;
}
