import { gunzipSync } from 'node:zlib';
import { UserError } from '../core/errors';

export const MOST_BYTES = 400 * 1024 * 1024;

// eslint-disable-next-line no-control-regex -- colour codes begin with the escape character
const COLOUR_CODE = /\x1b\[[0-9;]*[mK]/g;

export function unpack(bytes: Uint8Array, name: string): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_BYTES });
  } catch {
    throw new UserError(`${name} is gzip data that is damaged, or over 400 MB unpacked. Unpack the part that matters.`);
  }
}

/** The file as text, however it was saved, with plain line ends and no colour codes. */
export function toText(bytes: Uint8Array): string {
  return decode(bytes).replace(/\r\n?/g, '\n').replace(COLOUR_CODE, '');
}

function decode(bytes: Uint8Array): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    // Streaming forgives a last character that was cut in half.
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
  } catch {
    // Every marker is ASCII, so a legacy code page can only affect how a name looks.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Without a byte-order mark, UTF-16 shows as a zero beside nearly every character. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 400);
  const zerosAt = (parity: number): number =>
    head.filter((byte, i) => byte === 0 && i % 2 === parity).length / head.length;
  if (zerosAt(1) > 0.4 && zerosAt(0) < 0.05) return 'utf-16le';
  return zerosAt(0) > 0.4 && zerosAt(1) < 0.05 ? 'utf-16be' : null;
}
