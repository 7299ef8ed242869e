// Edits a connection until it works, or the user gives up or saves it all the same.
import * as vscode from 'vscode';
import { orFailure, withBrokers } from '../../cluster/brokers';
import { AccessError, type Lack } from '../../cluster/connection-errors';
import { type Listing, listGroups } from '../../cluster/listing';
import { UserError } from '../../core/errors';
import { explain, plain } from '../report';
import {
  addressMapInWords,
  askAddressMap,
  askKey,
  askLogin,
  askName,
  askServers,
  askTls,
  askTrust,
  type Question,
} from './questions';
import { loginInWords, tlsInWords } from './security-words';
import type { Cluster } from './store';

/** A broker's refusal shows what it wants next, so only those questions are asked. */
const REMEDIES: Record<Lack, (cluster: Cluster) => ReturnType<Question>> = {
  tls: (cluster) => Promise.resolve({ ...cluster, tls: {} }),
  trust: (cluster) => askTrust(cluster, 'No known authority signed the broker’s certificate. Which did?'),
  key: (cluster) => askKey(cluster, 'The broker asks for a client certificate.'),
  login: (cluster) => askLogin(cluster, 'The broker asks for a login. Which kind?'),
};

/** The connection to save, if any. */
export async function settle(cluster: Cluster, asked: readonly Lack[] = []): Promise<Cluster | undefined> {
  const outcome = await test(cluster);
  if (!(outcome instanceof UserError)) return outcome && cluster;
  const lack = outcome instanceof AccessError ? outcome.lack : undefined;
  if (lack && !asked.includes(lack)) {
    const mended = await REMEDIES[lack](cluster);
    return mended ? settle(mended, [...asked, lack]) : review(cluster);
  }
  const choice = await vscode.window.showErrorMessage(plain(explain(outcome)), 'Edit Connection', 'Save Anyway');
  return choice === 'Edit Connection' ? review(cluster) : choice && cluster;
}

/** Every part of the connection on one list. Nothing is sent until the user has seen where it goes. */
export async function review(cluster: Cluster): Promise<Cluster | undefined> {
  const { tls, secrets } = cluster;
  const part = (label: string, value: string, ask: Question): vscode.QuickPickItem & { ask: Question } => ({
    label,
    description: plain(value),
    ask,
  });
  const parts = [
    part('$(tag) Name', cluster.name, askName),
    part('$(server) Bootstrap servers', cluster.bootstrapServers, askServers),
    part('$(lock) TLS', tlsInWords(tls), askTls),
    ...(tls
      ? [
          part(
            '$(verified) Certificate authority',
            tls.trustStore ?? (tls.trustedCertificates ? 'imported' : 'public'),
            askTrust,
          ),
          part(
            '$(key) Client certificate',
            [...new Set([tls.keyStore ?? (secrets?.privateKey ? 'imported' : 'none'), tls.certificateFile])]
              .filter(Boolean)
              .join(', '),
            askKey,
          ),
        ]
      : []),
    part('$(account) Login', loginInWords(cluster.sasl), askLogin),
    part('$(arrow-swap) Address map', addressMapInWords(cluster) || 'none', askAddressMap),
  ];
  const done = { label: '$(check) Connect and save' };
  const picked = await vscode.window.showQuickPick<vscode.QuickPickItem & { ask?: Question }>(
    [done, { label: '', kind: vscode.QuickPickItemKind.Separator }, ...parts],
    { title: 'Connection', placeHolder: 'Choose a part to change it', ignoreFocusOut: true },
  );
  if (!picked?.ask) return picked && settle(cluster, ['tls']);
  return review((await picked.ask(cluster)) ?? cluster);
}

/** Nothing, if the user cancels. */
export async function test(cluster: Cluster): Promise<Listing | UserError | undefined> {
  const title = `Connecting to ${plain(cluster.bootstrapServers)}…`;
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    async (_, token) => {
      const cancel = new AbortController();
      token.onCancellationRequested(() => cancel.abort());
      const outcome = await orFailure(withBrokers(cluster, listGroups, cancel.signal));
      return token.isCancellationRequested ? undefined : outcome;
    },
  );
}
