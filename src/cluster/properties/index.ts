import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { toText, utf16ByteOrder } from '../../io/encoding';
import { UserError } from '../../core/errors';
import { printable } from '../../core/words';
import { parseAddresses } from '../address';
import { type ConnectionSettings, DEFAULT_TIMEOUT_MS } from '../connection-settings';
import { nodeErrorCode } from '../connection-errors';
import { parseProperties } from './parse';
import { saslSettingsOf } from './sasl';
import { PropertiesFile } from './properties-file';
import { tlsSettingsOf } from './tls';

const MAX_FILE_BYTES = 1 << 20;
const MAX_TIMEOUT_MS = 120_000;
const SASL_KEY = /^sasl\./;
const TLS_KEY = /^(enable\.)?ssl\./;
const CLIENT_KEY = /^(bootstrap\.servers|metadata\.broker\.list|security\.protocol|(client|group)\.id)$|\.timeout\.ms$/;

/** Reads the properties of a Java client, of librdkafka or of kcat. */
export async function readProperties(path: string): Promise<{ connection: ConnectionSettings; warnings: string[] }> {
  const text = await readPropertiesText(path);
  const file = new PropertiesFile(path, parseProperties(text));
  if (!file.isLibrdkafka && /^[^#!\n]*\s\\[ \t]+$/m.test(text))
    throw file.error(
      'a line has a space after its last backslash, so it does not continue on the next line. Remove the space.',
    );
  if (![CLIENT_KEY, SASL_KEY, TLS_KEY].some((key) => file.hasKeyMatching(key))) {
    const prefixed = file.hasKeyMatching(/.\.(bootstrap[.-]servers|security\.protocol)$/);
    throw file.error(
      prefixed
        ? 'its keys have a framework’s prefix. Copy the Kafka settings to a separate file, without the prefix.'
        : 'it has no settings of a Kafka client. Give a file with bootstrap.servers or security.protocol.',
    );
  }
  if (file.hasKeyMatching(/^(process\.roles|log\.dirs|zookeeper\.connect)$/)) {
    file.warn('it looks like a broker’s settings. Only the keys of a client are read.');
  }
  if (file.hasKeyMatching(/.\.security\.protocol$/) && !file.get('security.protocol'))
    file.warn(
      'its security.protocol has a prefix, such as "consumer.", and is not used. Copy those settings without the prefix.',
    );
  const protocol = securityProtocolOf(file);
  const tls = protocol.endsWith('SSL') ? tlsSettingsOf(file) : undefined;
  const sasl = protocol.startsWith('SASL') ? saslSettingsOf(file) : undefined;
  const secrets = { ...tls?.secrets, ...sasl?.secrets };
  const connection = {
    bootstrapServers: bootstrapServersOf(file),
    tls: tls?.tls,
    sasl: sasl?.sasl,
    secrets,
    patienceMs: timeoutMsOf(file),
  };
  // Converting to JSON and back drops the fields that are undefined.
  const cleaned = JSON.parse(JSON.stringify(connection)) as ConnectionSettings;
  if (Object.keys(cleaned.secrets ?? {}).length === 0) delete cleaned.secrets;
  return { connection: cleaned, warnings: file.warnings };
}

/** Reads a limited stream, so that a pipe works too, and an endless device such as /dev/zero does no harm. */
async function readPropertiesText(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: MAX_FILE_BYTES })).catch((error: unknown) => {
    const problem = { ENOENT: 'does not exist', EISDIR: 'is a folder' }[nodeErrorCode(error)];
    throw new UserError(
      `${printable(path)} ${problem ?? `cannot be read (${nodeErrorCode(error)})`}. Give a client’s properties file.`,
    );
  });
  if (bytes.length <= MAX_FILE_BYTES) return toText(utf16ByteOrder(bytes) ? bytes : asUtf8(bytes));
  throw new UserError(`${printable(path)} is too large for a client’s properties. Check the path.`);
}

/** Detects the encoding of each line separately, so that a comment in Latin-1 cannot corrupt a password in UTF-8. */
function asUtf8(bytes: Buffer): Buffer {
  const decoded = (line: Buffer): string => line.toString(isUtf8(line) ? 'utf8' : 'latin1');
  return Buffer.from(bytes.toString('latin1').replace(/.+/g, (line) => decoded(Buffer.from(line, 'latin1'))));
}

function securityProtocolOf(file: PropertiesFile): string {
  const given = file.get('security.protocol')?.toUpperCase();
  if (given && !/^(SASL_)?(PLAINTEXT|SSL)$/.test(given)) {
    throw file.error(
      'security.protocol is not known. Give PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL, without quotes.',
    );
  }
  // Guessing the protocol could send a password without encryption.
  if (!given && file.hasKeyMatching(SASL_KEY)) {
    throw file.error(
      'it has SASL settings, but no security.protocol. Add security.protocol=SASL_SSL or SASL_PLAINTEXT.',
    );
  }
  if (!given && file.hasKeyMatching(TLS_KEY)) {
    throw file.error('it has TLS settings, but no security.protocol. Add security.protocol=SSL.');
  }
  const protocol = given ?? 'PLAINTEXT';
  if (!protocol.startsWith('SASL') && file.hasKeyMatching(SASL_KEY)) {
    file.warn(`its SASL settings are not used, as security.protocol is ${protocol}.`);
  }
  if (protocol === 'PLAINTEXT' && file.hasKeyMatching(TLS_KEY)) {
    file.warn('its TLS settings are not used, as security.protocol is PLAINTEXT.');
  }
  return protocol;
}

/** A file can raise the timeout, for example for a slow tunnel, but cannot lower it. */
function timeoutMsOf(file: PropertiesFile): number | undefined {
  const millis = Number(file.get('request.timeout.ms', 'socket.timeout.ms'));
  return millis > DEFAULT_TIMEOUT_MS ? Math.min(millis, MAX_TIMEOUT_MS) : undefined;
}

function bootstrapServersOf(file: PropertiesFile): string {
  const entries = file.get('bootstrap.servers', 'metadata.broker.list')?.match(/[^\s,]+/g) ?? [];
  // librdkafka lets the port be left out.
  const servers = entries.map((entry) => (/^[\w.-]+$/.test(entry) && file.isLibrdkafka ? `${entry}:9092` : entry));
  try {
    servers.forEach(parseAddresses);
  } catch {
    // The message leaves out the value, because a stray backslash can join the next line, and its password, to it.
    throw file.error('bootstrap.servers is not a list of addresses. Give HOST:PORT, separated by commas.');
  }
  return servers.join(',');
}
