// This is the only file that uses the AWS SDK. It is bundled separately, so it must import no class from the rest of
// the program: `instanceof` would fail on its copy.
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { fromNodeProviderChain, fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import { Sha256 } from '@smithy/core/checksum';
import { SignatureV4 } from '@smithy/signature-v4';
import type { IamSasl } from '../connection-settings';
import type { Expiring } from './shared-credential';

// The SDK warns that its future versions need a newer Node. A user can do nothing about that, so the warning is off.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

export type Credentials = Awaited<ReturnType<ReturnType<typeof fromNodeProviderChain>>>;

/** Credentials with no expiry time are read again this often, because tools rewrite the files that hold them. */
const DEFAULT_LIFETIME_MS = 60_000;

export async function findCredentials(
  { region, profile, roleArn, roleSessionName = 'rebalance-lens' }: IamSasl & { region: string },
  externalId: string | undefined,
  signal: AbortSignal,
): Promise<Expiring<Credentials>> {
  const requestHandler = { httpAgent: new HttpAgent(), httpsAgent: new HttpsAgent() };
  signal.addEventListener('abort', () => Object.values(requestHandler).forEach((agent) => agent.destroy()));
  // This config has no region, because single sign-on uses its own region.
  const clientConfig = { requestHandler, maxAttempts: 1 };
  const userCredentials = fromNodeProviderChain({ profile, clientConfig, ignoreCache: true });
  const params = { RoleArn: roleArn, RoleSessionName: roleSessionName, ExternalId: externalId };
  const provider = roleArn
    ? fromTemporaryCredentials({
        masterCredentials: userCredentials,
        params,
        clientConfig: { ...clientConfig, region },
      })
    : userCredentials;
  const value = await provider();
  return { value, lifetimeMs: value.expiration ? value.expiration.getTime() - Date.now() : DEFAULT_LIFETIME_MS };
}

/** Signs a request to connect to the broker with AWS Signature Version 4, and returns the signed query parameters. */
export async function presign(host: string, region: string, credentials: Credentials): Promise<object> {
  const signer = new SignatureV4({ service: 'kafka-cluster', region, credentials, sha256: Sha256 });
  const request = { method: 'GET', protocol: 'https:', hostname: host, path: '/', headers: { host } };
  const signed = await signer.presign({ ...request, query: { Action: 'kafka-cluster:Connect' } }, { expiresIn: 900 });
  return signed.query ?? {};
}
