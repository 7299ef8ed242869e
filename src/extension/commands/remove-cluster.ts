import type { ClusterStore } from '../cluster-store';
import type { ClusterNode } from '../cluster-tree';
import { pickCluster } from './connect';

export async function removeCluster(clusters: ClusterStore, node?: ClusterNode): Promise<void> {
  const cluster = node?.cluster ?? (await pickCluster(clusters, 'Remove Cluster'));
  if (cluster) await clusters.save(clusters.all().filter(({ id }) => id !== cluster.id));
}
