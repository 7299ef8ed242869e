import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import { formatAddress, parseAddresses } from '../../cluster/address';
import { messageOf } from '../../core/errors';
import type { ClusterStore, SavedCluster } from '../cluster-store';
import { explain, plain } from '../report';
import { listWithProgress } from './connect';

/** A cluster is saved once it has answered, or when the user says to save it all the same. */
export async function addCluster(clusters: ClusterStore, address?: string): Promise<SavedCluster | undefined> {
  const typed = typeof address === 'string' ? address : await askAddress('');
  if (typed === undefined) return undefined;
  const bootstrapServers = parseAddresses(typed).map(formatAddress).join(',');
  try {
    if (!(await listWithProgress({ bootstrapServers }))) return undefined;
  } catch (error) {
    const choice = await vscode.window.showErrorMessage(plain(explain(error)), 'Edit Address', 'Add Anyway');
    const edited = choice === 'Edit Address' ? await askAddress(typed) : undefined;
    if (edited !== undefined) return addCluster(clusters, edited);
    if (choice !== 'Add Anyway') return undefined;
  }
  const known = clusters.all().find((each) => each.bootstrapServers === bootstrapServers);
  const cluster = known ?? { id: randomUUID(), name: bootstrapServers, bootstrapServers };
  await clusters.save(known ? clusters.all() : [...clusters.all(), cluster]);
  await vscode.commands.executeCommand('rebalanceLens.clusters.focus');
  return cluster;
}

async function askAddress(value: string): Promise<string | undefined> {
  return vscode.window.showInputBox({
    title: 'Add Cluster',
    prompt: 'Bootstrap servers, separated by commas. Rebalance Lens only reads from them.',
    placeHolder: 'localhost:9092',
    value,
    ignoreFocusOut: true,
    validateInput: (text) => {
      try {
        parseAddresses(text);
        return undefined;
      } catch (error) {
        return text.trim() === '' ? 'Give a host and a port, such as localhost:9092.' : plain(messageOf(error));
      }
    },
  });
}
