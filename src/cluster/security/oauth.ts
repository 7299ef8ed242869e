// SASL/OAUTHBEARER, as in RFC 7628.
import { UserError } from '../../core/errors';
import { type ConnectionSettings, DEFAULT_TIMEOUT_MS, type OAuthSasl } from '../connection-settings';
import { AccessError } from '../connection-errors';
import type { SaslMechanism } from './mechanism';
import { fetchToken, tokenServerLabel } from './token-server';
import { SharedCredential } from './shared-credential';

export function oauthBearerMechanism(sasl: OAuthSasl, settings: ConnectionSettings): SaslMechanism {
  const tokens = new SharedCredential<string>(
    settings.patienceMs ?? DEFAULT_TIMEOUT_MS,
    () => new UserError(`The ${tokenServerLabel(sasl)} does not answer. Check its URL, and your VPN or firewall.`),
  );
  const advice = 'Check that the broker accepts this token server, and the scope and extensions.';
  return {
    advice,
    async authenticate({ route, signal, send }) {
      const token = await tokens.get((stop) => fetchToken(sasl, settings, stop), signal);
      const extensions = Object.entries(sasl.extensions ?? {}).map(([key, value]) => `${key}=${value}`);
      const reply = await send(['n,,', `auth=Bearer ${token}`, ...extensions, '', ''].join('\x01'), token);
      if (reply === '') return;
      // A reply that is not empty is a refusal. The broker gives its final error once the client acknowledges the
      // reply.
      tokens.invalidate();
      await send('\x01', token);
      throw new AccessError(`${route.label} refused the token. ${advice}`);
    },
  };
}
