// SASL/SCRAM, as in RFC 5802. Kafka takes the password as plain UTF-8, without SASLprep.
import { createHash, createHmac, pbkdf2, randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { AccessError } from '../connection-errors';
import type { SaslExchange } from './mechanism';

/**
 * The PBKDF2 iteration counts that a broker may ask for. Fewer would make the password cheap to crack, and more would
 * block a thread that cannot be stopped.
 */
const ITERATIONS = { min: 4096, max: 1_000_000 };

export async function authenticateWithScram(
  hash: 'sha256' | 'sha512',
  username: string,
  password: string,
  { route, send }: SaslExchange,
): Promise<void> {
  const hmac = (key: Buffer, text: string): Buffer => createHmac(hash, key).update(text).digest();
  const unprovenServer = new AccessError(`${route.label} did not prove that it knows this user. Check the address.`);

  const ourNonce = randomUUID();
  const clientFirst = `n=${username.replaceAll('=', '=3D').replaceAll(',', '=2C')},r=${ourNonce}`;
  const challenge = await send(`n,,${clientFirst}`);
  const [, nonce = '', salt, count] = /^r=([^,]+),s=([^,]+),i=(\d+)/.exec(challenge) ?? [];
  const iterations = Number(count);
  if (!nonce.startsWith(ourNonce) || iterations < ITERATIONS.min || iterations > ITERATIONS.max) throw unprovenServer;

  const size = hash === 'sha256' ? 32 : 64;
  const salted = await promisify(pbkdf2)(password, Buffer.from(salt, 'base64'), iterations, size, hash);
  const clientFinal = `c=${btoa('n,,')},r=${nonce}`;
  const transcript = [clientFirst, challenge, clientFinal].join(',');
  const clientKey = hmac(salted, 'Client Key');
  const signature = hmac(createHash(hash).update(clientKey).digest(), transcript);
  const proof = Buffer.from(clientKey.map((byte, i) => byte ^ signature[i])).toString('base64');
  const [verifier] = (await send(`${clientFinal},p=${proof}`, proof)).split(',');
  if (verifier !== `v=${hmac(hmac(salted, 'Server Key'), transcript).toString('base64')}`) throw unprovenServer;
}
