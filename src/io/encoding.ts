import { isUtf8 } from 'node:buffer';

// eslint-disable-next-line no-control-regex -- colour codes begin with the escape character, which JSON spells out
const COLOUR_CODE = /(?:\x1b|\\u001[bB])\[[0-9;]*[mK]/g;

export const NO_BREAK_SPACE = Buffer.from('\u00a0');

/** A whole file as text, in whichever encoding it was saved, with \n line ends and no terminal colour codes. */
export function toText(bytes: Uint8Array): string {
  const order = utf16ByteOrder(bytes);
  const text = order
    ? new TextDecoder(order).decode(bytes)
    : decodeUtf8OrWindows1252(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  return withoutColour(text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n'));
}

/**
 * Decodes as Windows-1252 if the bytes are not valid UTF-8. The text that readers search for is all ASCII,
 * so a wrong guess of the code page can only change how a name looks.
 */
export function decodeUtf8OrWindows1252(bytes: Buffer): string {
  // The last character may have been cut in half.
  const isUnicode = [0, 1, 2, 3].some((cut) => isUtf8(bytes.subarray(0, Math.max(0, bytes.length - cut))));
  return isUnicode ? bytes.toString() : new TextDecoder('windows-1252').decode(bytes);
}

/**
 * Replaces no-break spaces, which text has if it was copied from a web page. Pass `latin1` for UTF-8 that was decoded
 * with one character for each byte.
 */
export function withPlainSpaces(text: string, decodedAs: 'utf8' | 'latin1' = 'utf8'): string {
  return text.replaceAll(NO_BREAK_SPACE.toString(decodedAs), ' ');
}

export function withoutColour(text: string): string {
  return text.replace(COLOUR_CODE, '');
}

/**
 * The byte order if the bytes are UTF-16, and otherwise null. Without a byte-order mark, UTF-16 is recognised by a zero
 * byte beside nearly every character.
 */
export function utf16ByteOrder(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 400);
  const zerosAt = (parity: number): number =>
    head.filter((byte, i) => byte === 0 && i % 2 === parity).length / head.length;
  if (zerosAt(1) > 0.4 && zerosAt(0) < 0.05) return 'utf-16le';
  return zerosAt(0) > 0.4 && zerosAt(1) < 0.05 ? 'utf-16be' : null;
}
