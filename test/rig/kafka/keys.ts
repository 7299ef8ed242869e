// A private authority and what it has issued, in each kind of file. Java's stores are written by the real keytool.
import { createPrivateKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import forge from 'node-forge';
import { LIGHT_JVM } from './java';
import { run } from './process';

export const STORE_PASSWORD = 'store-Secret-71';
export const KEY_PASSWORD = 'key-Secret-82';
/** A name that no resolver knows, like a pod's. */
export const INNER_HOST = 'kafka-0.cluster.invalid';

const FILES = {
  caPem: 'ca.pem',
  caDer: 'ca.der',
  trustJks: 'trust.jks',
  trustP12: 'trust.p12',
  /** Between the root and all that is issued, so that chains matter. */
  issuerPem: 'issuer.pem',
  clientCertificate: 'client.crt',
  clientKey: 'client.key',
  /** With KEY_PASSWORD, as PKCS#8 and in OpenSSL's old form. */
  clientLockedKey: 'client-locked.key',
  clientOldLockedKey: 'client-old-locked.key',
  /** The key and its chain. */
  clientPem: 'client.pem',
  /** Its key has KEY_PASSWORD. All stores have STORE_PASSWORD. */
  clientJks: 'client.jks',
  clientP12: 'client.p12',
  clientLegacyP12: 'client-legacy.p12',
  /** Signed by itself, and trusted by the broker. */
  ellipticP12: 'elliptic.p12',
  ellipticCertificate: 'elliptic.crt',
  /** These two are signed by themselves, the first with RSA-PSS, and trusted by nobody. */
  pssP12: 'pss.p12',
  strangerPem: 'stranger.pem',
  /** Servers' keys and chains: for loopback, for INNER_HOST alone, and for loopback but out of date. */
  serverPem: 'server.pem',
  innerPem: 'inner.pem',
  expiredPem: 'expired.pem',
};

/** Absolute paths. */
export type KeyFiles = Record<keyof typeof FILES, string>;

let made: Promise<[name: string, bytes: Buffer][]> | undefined;

/** The keys are made once in a process, since each store takes a JVM. */
export async function writeKeys(folder: string): Promise<KeyFiles> {
  for (const [name, bytes] of await (made ??= makeKeys())) writeFileSync(join(folder, name), bytes);
  return pathsIn(folder);
}

function pathsIn(folder: string): KeyFiles {
  return Object.fromEntries(Object.entries(FILES).map(([key, name]) => [key, join(folder, name)])) as KeyFiles;
}

async function makeKeys(): Promise<[string, Buffer][]> {
  const folder = mkdtempSync(join(tmpdir(), 'rebalance-lens-keys-'));
  const files = pathsIn(folder);
  const ca = issue('Test root', { isAuthority: true });
  const issuer = issue('Test issuer', { by: ca, isAuthority: true });
  const client = issue('client', { by: issuer });
  const loopback = { by: issuer, hosts: ['localhost', '127.0.0.1'] };
  const locked = (type: 'pkcs8' | 'pkcs1'): string | Buffer =>
    createPrivateKey(client.key).export({ type, format: 'pem', cipher: 'aes-256-cbc', passphrase: KEY_PASSWORD });
  const whole = ({ key, chain }: Issued): string => key + chain;
  const der = (value: forge.asn1.Asn1): Buffer => Buffer.from(forge.asn1.toDer(value).getBytes(), 'binary');
  const contents: Partial<Record<keyof KeyFiles, string | Buffer>> = {
    caPem: ca.chain,
    caDer: der(forge.pki.certificateToAsn1(ca.certificate)),
    issuerPem: forge.pki.certificateToPem(issuer.certificate),
    clientCertificate: client.chain,
    clientKey: client.key,
    clientLockedKey: locked('pkcs8'),
    clientOldLockedKey: locked('pkcs1'),
    clientPem: whole(client),
    strangerPem: whole(issue('stranger', {})),
    serverPem: whole(issue('server', loopback)),
    innerPem: whole(issue('inner', { by: issuer, hosts: [INNER_HOST] })),
    expiredPem: whole(issue('expired', { ...loopback, days: -1 })),
  };
  try {
    for (const [key, content] of Object.entries(contents)) writeFileSync(files[key as keyof KeyFiles], content);
    // Keytool cannot import a key from PEM.
    const seed = join(folder, 'seed.p12');
    const [key, chain] = [forge.pki.privateKeyFromPem(client.key), [client.certificate, issuer.certificate]];
    writeFileSync(
      seed,
      der(forge.pkcs12.toPkcs12Asn1(key, chain, STORE_PASSWORD, { algorithm: '3des', friendlyName: 'client' })),
    );
    await makeStores(files, seed);
    return readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function makeStores(files: KeyFiles, seed: string): Promise<void> {
  const keytool = (store: string, ...args: string[]): Promise<void> => {
    const storeOptions = ['-keystore', store, '-storetype', store.endsWith('.jks') ? 'JKS' : 'PKCS12'];
    const java = [...LIGHT_JVM, '-XX:-UsePerfData'].map((option) => `-J${option}`);
    return run('keytool', [...java, ...args, ...storeOptions, '-storepass', STORE_PASSWORD, '-noprompt']);
  };
  const trust = ['-importcert', '-alias', 'ca', '-file', files.caPem];
  const copy = ['-importkeystore', '-srckeystore', seed, '-srcstorepass', STORE_PASSWORD, '-srcalias', 'client'];
  await Promise.all([
    keytool(files.trustJks, ...trust),
    keytool(files.trustP12, ...trust),
    keytool(files.clientJks, ...copy, '-destkeypass', KEY_PASSWORD),
    keytool(files.clientP12, ...copy),
    keytool(files.clientLegacyP12, ...copy, '-J-Dkeystore.pkcs12.legacy'),
    keytool(files.pssP12, '-genkeypair', '-keyalg', 'RSA', '-sigalg', 'RSASSA-PSS', '-dname', 'CN=pss'),
    keytool(files.ellipticP12, '-genkeypair', '-keyalg', 'EC', '-dname', 'CN=elliptic').then(() =>
      keytool(files.ellipticP12, '-exportcert', '-rfc', '-file', files.ellipticCertificate),
    ),
  ]);
}

interface Issued {
  certificate: forge.pki.Certificate;
  /** PEM. The chain stops short of the root, unless it is the root's own. */
  key: string;
  chain: string;
  isRoot: boolean;
}

interface IssueOptions {
  by?: Issued;
  isAuthority?: boolean;
  hosts?: string[];
  days?: number;
}

function issue(commonName: string, { by, isAuthority = false, hosts, days = 2 }: IssueOptions): Issued {
  const { publicKey, privateKey: key } = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const inDays = (count: number): Date => new Date(Date.now() + count * 86_400_000);
  const certificate = forge.pki.createCertificate();
  certificate.publicKey = forge.pki.publicKeyFromPem(publicKey);
  certificate.serialNumber = `01${randomBytes(8).toString('hex')}`;
  certificate.validity = { notBefore: inDays(-2), notAfter: inDays(days) };
  certificate.setSubject([{ name: 'commonName', value: commonName }]);
  certificate.setIssuer((by?.certificate ?? certificate).subject.attributes);
  const altNames = hosts?.map((host) => (isIP(host) ? { type: 7, ip: host } : { type: 2, value: host }));
  certificate.setExtensions([
    { name: 'basicConstraints', cA: isAuthority },
    ...(altNames ? [{ name: 'subjectAltName', altNames }] : []),
  ]);
  certificate.sign(forge.pki.privateKeyFromPem(by?.key ?? key), forge.md.sha256.create());
  const chain = forge.pki.certificateToPem(certificate) + (by && !by.isRoot ? by.chain : '');
  return { certificate, key, chain, isRoot: !by };
}
