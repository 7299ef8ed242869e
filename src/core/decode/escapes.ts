import { toUtf8 } from '../bytes';

const LETTERS: Record<string, number | undefined> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

// Octal takes three digits, as Go prints it. With fewer it is Rust's \0, which a digit may follow.
const PIECE = /\\(?:x([0-9a-fA-F]{2})|([0-3][0-7]{2}|[0-7])|u([0-9a-fA-F]{4})|U(000[0-9a-fA-F]{5})|(.))|[^\\]+/g;

/** The inside of a Python, Go, Rust or C string literal. */
export function unescapeBytes(literal: string): Uint8Array {
  const bytes: number[] = [];
  // A real line break in a literal is a wrapped line: a byte of that value would be written \n.
  for (const [plain, hex, octal, short, long, letter] of literal.replace(/\\?\r?\n\s*/g, '').matchAll(PIECE)) {
    const codePoint = short ?? long;
    const byte = hex ? parseInt(hex, 16) : octal ? parseInt(octal, 8) : LETTERS[letter];
    if (byte !== undefined) bytes.push(byte);
    else
      for (const each of toUtf8(codePoint ? String.fromCodePoint(parseInt(codePoint, 16)) : (letter ?? plain)))
        bytes.push(each);
  }
  return Uint8Array.from(bytes);
}
