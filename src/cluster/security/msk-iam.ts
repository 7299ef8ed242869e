// Logs in to Amazon MSK with IAM. The SASL message is JSON that holds the fields of a presigned AWS request.
import { messageOf, UserError } from '../../core/errors';
import { printable } from '../../core/words';
import { type ConnectionSettings, DEFAULT_TIMEOUT_MS, type IamSasl } from '../connection-settings';
import { AccessError, nodeErrorCode, safeExcerpt } from '../connection-errors';
import type { Credentials } from './aws';
import type { SaslMechanism } from './mechanism';
import { loadAws } from './on-demand';
import { type Expiring, SharedCredential } from './shared-credential';

export function mskIamMechanism(
  sasl: IamSasl,
  { secrets, patienceMs = DEFAULT_TIMEOUT_MS }: ConnectionSettings,
): SaslMechanism {
  const sharedCredentials = new SharedCredential<Credentials>(
    patienceMs,
    () => new UserError('Getting AWS credentials took too long. Check your AWS profile, and your VPN or firewall.'),
  );
  return {
    advice: 'Check the AWS profile or role, the region, and that its policy allows kafka-cluster:Connect.',
    async authenticate({ route, signal, send }) {
      const [host] = route.hostNames;
      const region = awsRegionOf(host);
      const aws = loadAws();
      const fetch = (stop: AbortSignal): Promise<Expiring<Credentials>> =>
        aws.findCredentials({ ...sasl, region }, secrets?.roleExternalId, stop).catch((error: unknown) => {
          const { $metadata } = error as { $metadata?: { httpStatusCode?: number } };
          const isTemporary = /^E[A-Z_]+$/.test(nodeErrorCode(error)) || ($metadata?.httpStatusCode ?? 0) >= 500;
          throw new (isTemporary ? UserError : AccessError)(
            `There are no AWS credentials (${safeExcerpt(messageOf(error), secrets)}). Sign in to AWS, or check the profile and the role.`,
          );
        });
      const credentials = await sharedCredentials.get(fetch, signal);
      const query = Object.entries(await aws.presign(host, region, credentials));
      const fields = Object.fromEntries(query.map(([key, value]) => [key.toLowerCase(), String(value)]));
      const payload = JSON.stringify({ version: '2020_10_22', host, 'user-agent': 'rebalance-lens', ...fields });
      await send(payload, credentials.sessionToken ?? '', fields['x-amz-signature']);
    },
  };
}

function awsRegionOf(host: string): string {
  const named = /\.([a-z]+(?:-[a-z]+)+-\d+)\.(?:amazonaws|api\.aws|on\.aws)/.exec(host.toLowerCase())?.[1];
  const region = named ?? (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION);
  if (region) return region;
  throw new AccessError(`The name ${printable(host)} does not include an AWS region. Set AWS_REGION.`);
}
