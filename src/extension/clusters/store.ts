import * as v from 'valibot';
import * as vscode from 'vscode';
import type { ConnectionSettings, Secrets } from '../../cluster/connection-settings';
import { UserError } from '../../core/errors';

const STORAGE_KEY = 'rebalanceLens.clusters';

// A cluster may have unknown fields, so that saving keeps the fields that a later release has added.
const StoredClusters = v.object({
  version: v.literal(1),
  clusters: v.array(v.looseObject({ id: v.string(), name: v.string(), bootstrapServers: v.string() })),
});

/** A cluster that the user has added, with its connection settings and secrets. */
export interface Cluster extends ConnectionSettings {
  id: string;
  name: string;
}

/** A cluster without its secrets, which are kept in VS Code's secret storage. */
export type SavedCluster = Omit<Cluster, 'secrets'> & { hasSecrets?: boolean };

/**
 * The user's saved clusters. They are not VS Code settings, because a workspace could then add a cluster, or point a
 * saved password at another address.
 */
export class ClusterStore {
  private readonly changed = new vscode.EventEmitter<string>();
  /** Fires with the id of a cluster that was saved or removed. */
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly state: vscode.Memento,
    private readonly secrets: vscode.SecretStorage,
  ) {}

  all(): SavedCluster[] {
    const stored = this.state.get<unknown>(STORAGE_KEY, { version: 1, clusters: [] });
    if (v.is(StoredClusters, stored)) return stored.clusters;
    throw new UserError('The clusters were saved by a newer Rebalance Lens. Update the extension to use them.');
  }

  /**
   * Loads a cluster with its secrets. It takes only an id, so that no caller can combine the secrets with a different
   * address.
   */
  async withSecrets(id: string): Promise<Cluster> {
    const saved = this.all().find((each) => each.id === id);
    if (!saved) throw new UserError('This cluster has been removed. Add it again, and open the group from there.');
    const { hasSecrets, ...cluster } = saved;
    const secrets = hasSecrets ? await this.secrets.get(secretKey(id)) : undefined;
    return secrets === undefined ? cluster : { ...cluster, secrets: JSON.parse(secrets) as Secrets };
  }

  /** The keychain is not touched for a cluster with no secrets, because it may ask the user to unlock it. */
  async save({ secrets = {}, ...cluster }: Cluster): Promise<SavedCluster> {
    const previous = this.all().find(({ id }) => id === cluster.id);
    const saved = { ...cluster, hasSecrets: Object.values(secrets).some(Boolean) };
    if (saved.hasSecrets) await this.secrets.store(secretKey(cluster.id), JSON.stringify(secrets));
    else if (previous?.hasSecrets) await this.secrets.delete(secretKey(cluster.id));
    // The list is read again, because it may have changed while the keychain waited for the user.
    const all = this.all();
    const index = all.findIndex(({ id }) => id === cluster.id);
    await this.write(cluster.id, index < 0 ? [...all, saved] : all.with(index, saved));
    return saved;
  }

  async remove({ id, hasSecrets }: SavedCluster): Promise<void> {
    if (hasSecrets) await this.secrets.delete(secretKey(id));
    await this.write(
      id,
      this.all().filter((each) => each.id !== id),
    );
  }

  private async write(id: string, clusters: SavedCluster[]): Promise<void> {
    await this.state.update(STORAGE_KEY, { version: 1, clusters });
    this.changed.fire(id);
  }
}

function secretKey(id: string): string {
  return `${STORAGE_KEY}.v1.${id}`;
}
