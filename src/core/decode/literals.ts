import { unescapeBytes } from './escapes';
import { parseByteList } from './numbers';
import { type FoundBytes, withoutEllipsis } from './found-bytes';

// The closing quote or bracket is optional at the end of the text, so that a line that was cut short is still read.
const BUFFER = /<Buffer([^<>]*)(?:>|$)/g;
const QUOTED = /(?<![\w\\])(b?)(?:'([^'\\]*(?:\\[^][^'\\]*)*)(?:'|\\?$)|"([^"\\]*(?:\\[^][^"\\]*)*)(?:"|\\?$))/g;
const BRACKETED = /[[{]([^[\]{}]*)([\]}]|$)/g;
const COMMENT = /\/\*[^*]*\*\/|(?<=\s)(?:\/\/|#).*/g;
const BYTE_ESCAPE = /(?<!\\)\\(x[0-9a-f]{2}|0|u0000)/i;

/** Finds the byte strings, byte arrays and Node Buffers in the text. */
export function findLiterals(text: string): FoundBytes[] {
  const strings = findByteStrings(text);
  return [...(strings.length > 0 ? strings : findByteLists(text)), ...findBuffers(text)];
}

/** Parses escapes such as `\x00\x03` that were copied without the quotes around them. */
export function parseEscaped(text: string): FoundBytes | null {
  return text.startsWith('\\') && BYTE_ESCAPE.test(text) ? bytesOfStringLiteral(text) : null;
}

function findBuffers(text: string): FoundBytes[] {
  return [...text.matchAll(BUFFER)].flatMap(([, inside]) => {
    const list = parseByteList(inside.replace(/\b[0-9a-f]{2}\b(?! more)/g, '0x$&'));
    return list ? [{ ...list, notation: 'Node Buffer' }] : [];
  });
}

function findByteStrings(text: string): FoundBytes[] {
  const found: FoundBytes[] = [];
  let previousEnd = 0;
  let pending: string | null = null;
  for (const match of text.matchAll(QUOTED)) {
    const inside = match[2] ?? match[3];
    // Source code splits a long literal into parts, side by side or joined by a plus.
    if (pending !== null && /^[\s+\\]*$/.test(text.slice(previousEnd, match.index))) {
      pending += inside;
    } else {
      if (pending !== null) found.push(bytesOfStringLiteral(pending));
      const isCharacter = match[2] !== undefined && /^(\\x..|\\?.)$/.test(inside);
      pending =
        !isCharacter && (match[1] || BYTE_ESCAPE.test(inside) || (text === match[0] && inside === '')) ? inside : null;
    }
    previousEnd = match.index + match[0].length;
  }
  return pending === null ? found : [...found, bytesOfStringLiteral(pending)];
}

function findByteLists(text: string): FoundBytes[] {
  return [...text.replace(COMMENT, ' ').matchAll(BRACKETED)].flatMap(([, inside, close]) => {
    const list = parseByteList(close ? inside : inside.replace(/[^\s,]{1,4}$/, ''));
    return list ? [{ ...list, isCut: list.isCut || !close }] : [];
  });
}

function bytesOfStringLiteral(literal: string): FoundBytes {
  const { text, isCut } = withoutEllipsis(literal);
  return { notation: 'string literal', bytes: unescapeBytes(text), bytesInC: unescapeBytes(text, true), isCut };
}
