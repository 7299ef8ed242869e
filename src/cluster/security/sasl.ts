import { UserError } from '../../core/errors';
import { listOf } from '../../core/words';
import type { Route } from '../address';
import type { ConnectionSettings, Sasl } from '../connection-settings';
import { AccessError, safeExcerpt } from '../connection-errors';
import type { Request } from '../requests/request';
import { saslAuthenticate, saslHandshake } from '../requests/handshake';
import type { SaslMechanism } from './mechanism';
import { mskIamMechanism } from './msk-iam';
import { oauthBearerMechanism } from './oauth';
import { authenticateWithScram } from './scram';

/** Logs in to one broker. Returns the SASL session's lifetime in milliseconds, or zero if the session never expires. */
export type Login = (
  send: <T>(request: Request<T>) => Promise<T>,
  route: Route,
  signal: AbortSignal,
) => Promise<number>;

const UNSUPPORTED_SASL_MECHANISM = 33;
const SASL_AUTHENTICATION_FAILED = 58;

export function loginFor(settings: ConnectionSettings): Login | null {
  const { sasl, secrets } = settings;
  if (!sasl) return null;
  const mechanism = mechanismFor(sasl, settings);
  return async (send, route, signal) => {
    const { errorCode, mechanisms } = await send(saslHandshake(sasl.mechanism));
    if (errorCode === UNSUPPORTED_SASL_MECHANISM) {
      throw new AccessError(
        `${route.label} does not offer ${sasl.mechanism}. It offers ${safeExcerpt(listOf(mechanisms), secrets)}: choose from those.`,
      );
    }
    if (errorCode !== 0) {
      throw new AccessError(`${route.label} does not use SASL. Turn SASL off, or give the port of a SASL listener.`);
    }
    let lifetimeMs = 0;
    const sendMessage = async (message: string, ...otherSecrets: string[]): Promise<string> => {
      const answer = await send(saslAuthenticate(message));
      lifetimeMs = answer.lifetimeMs;
      if (answer.errorCode === 0) return answer.challenge;
      const reason = safeExcerpt(answer.errorMessage ?? `error ${answer.errorCode}`, secrets, ...otherSecrets);
      // Amazon MSK also gives SASL_AUTHENTICATION_FAILED when it is only limiting the rate of logins.
      if (answer.errorCode !== SASL_AUTHENTICATION_FAILED || /too many connects/i.test(reason)) {
        throw new UserError(`${route.label} could not check the credentials (${reason}). Try again.`);
      }
      throw new AccessError(`${route.label} refused the credentials (${reason}). ${mechanism.advice}`);
    };
    await mechanism.authenticate({ route, signal, send: sendMessage });
    return lifetimeMs;
  };
}

/** Sends a handshake with an empty mechanism. A SASL listener answers that with the list of its mechanisms. */
export const failIfSaslIsRequired: Login = async (send, { label }) => {
  const { errorCode, mechanisms } = await send(saslHandshake(''));
  if (errorCode !== UNSUPPORTED_SASL_MECHANISM) return 0;
  throw new AccessError(
    `${label} requires SASL, and offers ${safeExcerpt(listOf(mechanisms))}. Give credentials.`,
    'login',
  );
};

function mechanismFor(sasl: Sasl, settings: ConnectionSettings): SaslMechanism {
  if (sasl.mechanism === 'OAUTHBEARER') return oauthBearerMechanism(sasl, settings);
  if (sasl.mechanism === 'AWS_MSK_IAM') return mskIamMechanism(sasl, settings);
  const { mechanism, username } = sasl;
  const password = settings.secrets?.password ?? '';
  return {
    advice: 'Check the user name, the password and the mechanism.',
    authenticate: (exchange) =>
      mechanism === 'PLAIN'
        ? exchange.send(`\0${username}\0${password}`)
        : authenticateWithScram(mechanism === 'SCRAM-SHA-256' ? 'sha256' : 'sha512', username, password, exchange),
  };
}
