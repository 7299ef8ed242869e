import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { pbkdf2Sync, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withAdmin } from './admin';
import { type Broker, type BrokerOptions, freeAddresses, startBroker } from './broker';
import { INNER_HOST, KEY_PASSWORD, type KeyFiles, STORE_PASSWORD, writeKeys } from './keys';
import { CLAIMS, OAUTH_CLIENT, startTokenServer, type TokenServer } from './token-server';
import { waitFor } from './wait';

const PROTOCOLS = {
  ssl: 'SSL',
  /** Requires a client certificate. */
  mutual: 'SSL',
  /** These two offer PLAIN, both SCRAMs and OAUTHBEARER. */
  saslSsl: 'SASL_SSL',
  saslPlaintext: 'SASL_PLAINTEXT',
  /** Offers only PLAIN, and ends a session after two seconds. */
  brief: 'SASL_PLAINTEXT',
  /** Advertises INNER_ADDRESS, and its certificate has only that name. */
  inner: 'SSL',
  expired: 'SSL',
};

export const INNER_ADDRESS = `${INNER_HOST}:9092`;

const CREDENTIALS = {
  /** A super user, by PLAIN and both SCRAMs. So are the OAuth client and the trusted client certificates. */
  admin: { username: 'alice', password: 'pä=ss,wörd-密-Secret' },
  /** By PLAIN. It starts without any ACL. */
  limited: { username: 'limited', password: 'limited-Secret-64' },
  oauth: OAUTH_CLIENT,
  storePassword: STORE_PASSWORD,
  keyPassword: KEY_PASSWORD,
};

/**
 * `bootstrap` is the plaintext listener, whose anonymous user may do anything. Each listener has its own network thread,
 * so `requests` may lack the very last request to another.
 */
export interface SecuredBroker extends Broker {
  listeners: Record<keyof typeof PROTOCOLS, string>;
  keys: KeyFiles;
  credentials: typeof CREDENTIALS;
  tokenServer: TokenServer;
  /** Resolves once the ACL applies. The cluster's name is `kafka-cluster`. */
  allow(
    user: string,
    resourceType: 'GROUP' | 'TOPIC' | 'CLUSTER',
    name: string,
    operation: keyof typeof AclOperationTypes,
  ): Promise<void>;
}

/** One node with a listener for each way to connect, and with ACLs turned on. */
export async function startSecuredBroker({
  version,
  properties,
}: Pick<BrokerOptions, 'version' | 'properties'> = {}): Promise<SecuredBroker> {
  const folder = mkdtempSync(join(tmpdir(), 'rebalance-lens-secured-'));
  let tokenServer: TokenServer | undefined;
  const cleanUp = (): void => {
    tokenServer?.stop();
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    const keys = await writeKeys(folder);
    tokenServer = await startTokenServer(readFileSync(keys.serverPem));
    const names = Object.keys(PROTOCOLS);
    const [bootstrap, controller, ...others] = await freeAddresses(2 + names.length);
    const listeners = Object.fromEntries(names.map((name, i) => [name, others[i]])) as SecuredBroker['listeners'];
    const broker = await startBroker({
      version,
      addresses: [bootstrap, controller],
      javaOptions: [`-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${tokenServer.jwksUrl}`],
      formatOptions: ([256, 512] as const).flatMap((bits) => ['--add-scram', scramUser(bits)]),
      properties: {
        ...listenerProperties(bootstrap, controller, listeners),
        ...tlsProperties(keys),
        ...saslProperties(tokenServer.jwksUrl),
        'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
        'super.users': ['ANONYMOUS', CREDENTIALS.admin.username, OAUTH_CLIENT.clientId, 'CN=client', 'CN=elliptic']
          .map((user) => `User:${user}`)
          .join(';'),
        ...properties,
      },
    });
    return {
      ...broker,
      listeners,
      keys,
      credentials: CREDENTIALS,
      tokenServer,
      allow: (...acl) => allow(bootstrap, ...acl),
      stop: () => broker.stop().finally(cleanUp),
    };
  } catch (error) {
    cleanUp();
    throw error;
  }
}

function listenerProperties(
  bootstrap: string,
  controller: string,
  listeners: SecuredBroker['listeners'],
): Record<string, string> {
  const list = (values: object, separator: string): string =>
    Object.entries(values)
      .map(([name, value]) => `${name.toUpperCase()}${separator}${value}`)
      .join(',');
  return {
    listeners: list({ plaintext: bootstrap, controller, ...listeners }, '://'),
    'advertised.listeners': list({ plaintext: bootstrap, ...listeners, inner: INNER_ADDRESS }, '://'),
    'listener.security.protocol.map': list({ plaintext: 'PLAINTEXT', controller: 'PLAINTEXT', ...PROTOCOLS }, ':'),
  };
}

function tlsProperties(keys: KeyFiles): Record<string, string> {
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keys.serverPem,
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.certificates': [keys.caPem, keys.ellipticCertificate].map((file) => readFileSync(file)).join(''),
    'listener.name.mutual.ssl.client.auth': 'required',
    'listener.name.inner.ssl.keystore.location': keys.innerPem,
    'listener.name.expired.ssl.keystore.location': keys.expiredPem,
  };
}

function saslProperties(jwksUrl: string): Record<string, string> {
  const security = 'org.apache.kafka.common.security';
  const users = [CREDENTIALS.admin, CREDENTIALS.limited].map((user) => `user_${user.username}="${user.password}"`);
  const plain = `${security}.plain.PlainLoginModule required ${users.join(' ')};`;
  const everything = Object.entries({
    'plain.sasl.jaas.config': plain,
    'scram-sha-256.sasl.jaas.config': `${security}.scram.ScramLoginModule required;`,
    'scram-sha-512.sasl.jaas.config': `${security}.scram.ScramLoginModule required;`,
    'oauthbearer.sasl.jaas.config': `${security}.oauthbearer.OAuthBearerLoginModule required;`,
    'oauthbearer.sasl.server.callback.handler.class': `${security}.oauthbearer.OAuthBearerValidatorCallbackHandler`,
    // Without a limit, a session would outlive its token.
    'oauthbearer.connections.max.reauth.ms': '3600000',
  });
  return {
    ...Object.fromEntries(
      ['saslssl', 'saslplaintext'].flatMap((name) =>
        everything.map(([key, value]) => [`listener.name.${name}.${key}`, value]),
      ),
    ),
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER',
    'sasl.oauthbearer.jwks.endpoint.url': jwksUrl,
    'sasl.oauthbearer.expected.audience': CLAIMS.aud,
    'sasl.oauthbearer.expected.issuer': CLAIMS.iss,
    'listener.name.brief.sasl.enabled.mechanisms': 'PLAIN',
    'listener.name.brief.plain.sasl.jaas.config': plain,
    'listener.name.brief.plain.connections.max.reauth.ms': '2000',
  };
}

/** Salted here, because the option's syntax has no room for a comma in a password. */
function scramUser(bits: 256 | 512): string {
  const { username, password } = CREDENTIALS.admin;
  const salt = randomBytes(18);
  const salted = pbkdf2Sync(password, salt, 4096, bits / 8, `sha${bits}`).toString('base64');
  return `SCRAM-SHA-${bits}=[name=${username},iterations=4096,salt="${salt.toString('base64')}",saltedpassword="${salted}"]`;
}

async function allow(
  bootstrap: string,
  ...[user, type, name, operation]: Parameters<SecuredBroker['allow']>
): Promise<void> {
  const acl = {
    principal: `User:${user}`,
    host: '*',
    resourceType: AclResourceTypes[type],
    resourceName: name,
    resourcePatternType: ResourcePatternTypes.LITERAL,
    operation: AclOperationTypes[operation],
    permissionType: AclPermissionTypes.ALLOW,
  };
  await withAdmin(bootstrap, (admin) => admin.createAcls({ acl: [acl] }));
  // The broker describes ACLs from the authorizer that enforces them.
  await waitFor(
    `the ACL of ${user} on ${name}`,
    () => withAdmin(bootstrap, (admin) => admin.describeAcls(acl)),
    ({ resources }) => resources.length > 0,
  );
}
