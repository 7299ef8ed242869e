import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export const OAUTH_CLIENT = { clientId: 'lens', clientSecret: 'oauth+Secret/93=&' };
export const CLAIMS = { iss: 'test-rig', aud: 'kafka' };

export interface TokenServer {
  /**
   * Under the private authority. Instead of `/token`, `/brief` gives tokens of three seconds, `/foreign` ones for another
   * audience, `/moved` redirects, `/down` fails, `/page` gives HTML and `/silent` never answers.
   */
  url: string;
  /** The same without TLS. */
  plainUrl: string;
  jwksUrl: string;
  /** Every request for a token, and every token given, oldest first. */
  requests: { path: string; form: Record<string, string> }[];
  tokens: string[];
  stop(): void;
}

export async function startTokenServer(keyAndChain: Buffer): Promise<TokenServer> {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const keyHeader = { alg: 'RS256', kid: 'only' };
  const { requests, tokens }: Pick<TokenServer, 'requests' | 'tokens'> = { requests: [], tokens: [] };

  function issue(seconds: number, aud: string): object {
    const iat = Math.ceil(Date.now() / 1000);
    const claims = { ...CLAIMS, aud, sub: OAUTH_CLIENT.clientId, iat, exp: iat + seconds };
    const signed = [keyHeader, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
    tokens.push(`${signed}.${sign('sha256', Buffer.from(signed), privateKey).toString('base64url')}`);
    return { access_token: tokens.at(-1), token_type: 'Bearer', expires_in: seconds };
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const json = (status: number, body: object): unknown => response.writeHead(status).end(JSON.stringify(body));
    const path = request.url ?? '';
    if (path === '/jwks') return json(200, { keys: [{ ...publicKey.export({ format: 'jwk' }), ...keyHeader }] });
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    requests.push({ path, form });
    if (path === '/silent') return;
    if (path === '/moved') return response.writeHead(307, { location: '/token' }).end();
    if (path === '/down') return json(503, {});
    if (path === '/page') return response.end('<html>Sign in</html>');
    const given = Buffer.from(request.headers.authorization?.replace('Basic ', '') ?? '', 'base64').toString();
    if (given !== `${OAUTH_CLIENT.clientId}:${OAUTH_CLIENT.clientSecret}` || form.grant_type !== 'client_credentials') {
      // As careless as a server can be, to show that the client does not pass it on.
      return json(401, {
        error: 'invalid_client',
        error_description: `\x1b[31m${given} ${request.headers.authorization}`,
      });
    }
    return json(200, issue(path === '/brief' ? 3 : 3600, path === '/foreign' ? 'other' : CLAIMS.aud));
  }

  const servers = [createServer(answer), createSecureServer({ key: keyAndChain, cert: keyAndChain }, answer)];
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const [plain, secure] = servers.map((server) => `127.0.0.1:${(server.address() as AddressInfo).port}`);
  return {
    url: `https://${secure}/token`,
    plainUrl: `http://${plain}/token`,
    jwksUrl: `http://${plain}/jwks`,
    requests,
    tokens,
    stop: () => servers.forEach((server) => server.close().closeAllConnections()),
  };
}
