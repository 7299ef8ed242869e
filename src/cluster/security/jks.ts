// Reads JKS, Java's own key store format:
//   magic version count entry* sha1
//   entry = 1 alias date bytes(key) count certificate*  |  2 alias date certificate
//   certificate = type bytes(DER)
import { createHash } from 'node:crypto';
import { derContentOffset } from './der';
import type { KeyStoreContents } from './key-store-contents';

const DIGEST_BYTES = 20;
const PRIVATE_KEY_ENTRY_TAG = 1;

export function isJks(bytes: Buffer): boolean {
  return bytes.toString('hex', 0, 8) === 'feedfeed00000002';
}

/** As in Java, the store's password only checks that the file is intact, so the password may be left out. */
export function readJks(bytes: Buffer, password?: string): KeyStoreContents | 'wrong-password' {
  let offset = 8;
  const take = (size: number): Buffer => {
    if (offset + size > bytes.length) throw new RangeError('The key store is truncated.');
    return bytes.subarray(offset, (offset += size));
  };
  const int = (size: 2 | 4): number => take(size).readUIntBE(0, size);

  const contents: KeyStoreContents = { certificates: [] };
  for (let entries = int(4); entries > 0; entries--) {
    const hasKey = int(4) === PRIVATE_KEY_ENTRY_TAG;
    take(int(2) + 8);
    if (hasKey) {
      const encryptedKey = take(int(4));
      contents.key ??= (keyPassword) => ({ key: decryptKey(encryptedKey, keyPassword), format: 'der', type: 'pkcs8' });
    }
    for (let count = hasKey ? int(4) : 1; count > 0; count--) {
      take(int(2));
      contents.certificates.push(take(int(4)));
    }
  }
  const digest = sha1(password ?? '', Buffer.from('Mighty Aphrodite'), bytes.subarray(0, offset));
  return take(DIGEST_BYTES).equals(digest) || !password ? contents : 'wrong-password';
}

/** The last DER field holds a salt, then the key XORed with a chain of SHA-1 digests, and then a digest of the key. */
function decryptKey(der: Buffer, password: string): Buffer {
  const algorithm = derContentOffset(der, 0);
  const field = der.subarray(derContentOffset(der, derContentOffset(der, algorithm) + der[algorithm + 1]));
  const key = Buffer.from(field.subarray(DIGEST_BYTES, -DIGEST_BYTES));
  let mask = field.subarray(0, DIGEST_BYTES);
  for (let i = 0; i < key.length; i++) {
    if (i % DIGEST_BYTES === 0) mask = sha1(password, mask);
    key[i] ^= mask[i % DIGEST_BYTES];
  }
  if (!sha1(password, key).equals(field.subarray(-DIGEST_BYTES))) throw new Error('The password is wrong.');
  return key;
}

function sha1(password: string, ...parts: Buffer[]): Buffer {
  return createHash('sha1')
    .update(Buffer.concat([Buffer.from(password, 'utf16le').swap16(), ...parts]))
    .digest();
}
