import { toUtf8 } from '../bytes';

const BYTE_OF_ESCAPE_LETTER: Record<string, number | undefined> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

const ESCAPE_OR_PLAIN_TEXT =
  /\\(?:x([0-9a-fA-F]{2})|([0-3][0-7]{2}|[0-7]{1,2})|u([0-9a-fA-F]{4})|U(000[0-9a-fA-F]{5})|(.))|[^\\]+/g;

/**
 * Turns the text between a string literal's quotes into bytes. In Python, Go and Rust, \01 is a zero and a digit, and
 * \u00ff is UTF-8. In C and Java, each is one byte.
 */
export function unescapeBytes(literal: string, isLikeC = false): Uint8Array {
  // A real line break in a literal only wraps the line. A byte of that value would be written as \n.
  const pieces = [...literal.replace(/\\?\r?\n\s*/g, '').matchAll(ESCAPE_OR_PLAIN_TEXT)].flatMap(
    ([plain, hex, octal, short, long, letter]) => {
      if (hex) return parseInt(hex, 16);
      if (octal) return octal.length === 2 && !isLikeC ? [Number(octal[0]), octal.charCodeAt(1)] : parseInt(octal, 8);
      const codePoint = parseInt(short ?? long, 16);
      if (isLikeC && codePoint <= 0xff) return codePoint;
      return (
        BYTE_OF_ESCAPE_LETTER[letter] ?? [
          ...toUtf8(codePoint >= 0 ? String.fromCodePoint(codePoint) : (letter ?? plain)),
        ]
      );
    },
  );
  return Uint8Array.from(pieces);
}
