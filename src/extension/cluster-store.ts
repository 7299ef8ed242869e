import * as v from 'valibot';
import * as vscode from 'vscode';
import { UserError } from '../core/errors';

const KEY = 'rebalanceLens.clusters';

// Loose, so that saving keeps the fields that a later release adds.
const SavedCluster = v.looseObject({ id: v.string(), name: v.string(), bootstrapServers: v.string() });
const Stored = v.object({ version: v.literal(1), clusters: v.array(SavedCluster) });

export type SavedCluster = v.InferOutput<typeof SavedCluster>;

/** The user's clusters. They are not settings, so that a workspace can neither add nor redirect one. */
export class ClusterStore {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(private readonly state: vscode.Memento) {}

  all(): SavedCluster[] {
    const stored = this.state.get<unknown>(KEY, { version: 1, clusters: [] });
    if (v.is(Stored, stored)) return stored.clusters;
    throw new UserError('The clusters were saved by a newer Rebalance Lens. Update the extension to use them.');
  }

  async save(clusters: SavedCluster[]): Promise<void> {
    await this.state.update(KEY, { version: 1, clusters });
    this.changed.fire();
  }
}
