import { fromBase64 } from '../bytes';
import { UserError } from '../errors';
import { closestReading, describeFault } from '../protocol/reader';
import { decodeBytes, type Kind, type Reading } from './decode-bytes';
import { ExplainedError, explainErrorLine } from './error-lines';
import { parseHexDump } from './hex-dump';
import { findLiterals, parseEscaped } from './literals';
import { parseHex, parseByteList } from './numbers';
import type { FoundBytes } from './found-bytes';

/** One run of bytes in a paste, and what it holds. */
export interface Decoding extends FoundBytes {
  /** Every reading that fits, or else the one that came closest. */
  readings: Reading[];
}

export const MAX_TEXT_CHARACTERS = 4_000_000;
const MAX_BYTE_RUNS = 200;

/**
 * The size of the shortest subscription or assignment. A shorter list inside other text is usually a list of
 * partitions.
 */
const MIN_BYTES = 10;

/** Logs print partitions as a list of numbers too, after the word "partitions" or after a topic id. */
const PARTITION_LIST = /(?:[Pp]artitions\\?"?\s?[=:]\s?|(?<![\w-])[\w-]{21}[AQgw]=)\[[\d\s,]*\]/g;

/** Finds the bytes in pasted text, in any notation, and decodes each run of them. */
export function decodeText(pasted: string, kind?: Kind): Decoding[] {
  const text = pasted.trim();
  if (text === '') {
    throw new UserError(
      'There is nothing to decode. Paste bytes as hex, base64, a list of numbers or a string literal.',
    );
  }
  if (text.length > MAX_TEXT_CHARACTERS) {
    throw new UserError('This text is too long to decode (over 4 million characters). Open it as a capture instead.');
  }
  const decodeAll = (runs: FoundBytes[]): Decoding[] => {
    if (runs.length <= MAX_BYTE_RUNS) return runs.map((found) => decodeFoundBytes(found, kind));
    throw new UserError(`This text has over ${MAX_BYTE_RUNS} runs of bytes. Select fewer, or open it as a capture.`);
  };

  // One text can be valid in two notations. The one whose bytes decode is taken to be the one that was meant.
  const ofWholeText = decodeAll(
    [parseHexDump, parseEscaped, parseBareList, parseHex, parseBase64].flatMap((parse) => parse(text) ?? []),
  );
  const fit = ofWholeText.find(isDecoded);
  if (fit?.notation === 'hex dump') return [fit];
  const literalsIn = (source: string): FoundBytes[] => findLiterals(source.replace(PARTITION_LIST, 'partitions'));
  const literals = decodeAll(
    likelyByteLiterals([text, ...jsonStrings(text)].map(literalsIn).find(hasLongRun) ?? literalsIn(text), text),
  );
  // In an error message, a short list is more likely to be partitions than bytes.
  const explanation = explainErrorLine(text);
  if (literals.some(isDecoded) && (!explanation || hasLongRun(literals))) return literals;
  if (fit) return [fit];
  const words = ofWholeText.length > 0 ? [] : decodeAll(findEncodedWords(text)).filter(isDecoded);
  if (words.length > 0) return words;

  if (explanation && !hasLongRun(literals)) throw new ExplainedError(explanation);
  if (literals.length > 1) return literals;
  const attempts = [...literals, ...ofWholeText];
  if (attempts.length === 0) {
    throw new UserError(
      'No bytes were found in this text. Paste hex, a hex dump, base64, a list such as [0, 3, -1], or a string literal.',
    );
  }
  const best = closestReading(attempts.map(({ readings }) => readings[0]));
  return attempts.filter(({ readings }) => readings[0] === best);
}

function decodeFoundBytes({ bytesInC, ...found }: FoundBytes, kind: Kind | undefined): Decoding {
  const decoding = { ...found, readings: decodeBytes(found, kind) };
  const other = bytesInC && !isDecoded(decoding) ? decodeFoundBytes({ ...found, bytes: bytesInC }, kind) : undefined;
  return other && isDecoded(other) ? other : decoding;
}

export function isDecoded(decoding: Decoding): boolean {
  return decoding.readings[0].value !== null;
}

/** Says why the bytes could not be decoded, and what to do. */
export function explainFailure({ isCut, readings: [reading] }: Decoding): string {
  const stop = `Read as ${reading.title}, they stop at ${describeFault(reading.faults[reading.faults.length - 1])}.`;
  return isCut
    ? `These bytes were cut short. ${stop} Get them whole, from a source that does not truncate.`
    : `These bytes fit no known layout. ${stop} Check that they were copied whole, with nothing added.`;
}

/**
 * A list of decimal numbers that lacks one or both brackets. A sign, or a group of one or three digits, rules out hex.
 */
function parseBareList(source: string): FoundBytes | null {
  const text = source.replace(/[\]})]+,?$/, '');
  return /^[\d\s,-]+$/.test(text) && /(^|[\s,])(-\d+|\d|\d{3})([\s,]|$)/.test(text) ? parseByteList(text) : null;
}

/**
 * Most words are valid base64, so text counts as base64 only if its bytes begin with a zero or are -1, as Kafka's do.
 */
function parseBase64(text: string): FoundBytes | null {
  const lines = text.replace(/^["'`]|["'`],?$/g, '').split('\n');
  const digits = lines
    .map((line) => line.trim())
    .join('')
    .replace(/={1,2}$/, '');
  if (!/^(A[A-P][\w+/-]*|[/_]{5}w)$/.test(digits) || digits.length % 4 === 1) return null;
  return { notation: 'base64', bytes: fromBase64(digits.replaceAll('-', '+').replaceAll('_', '/')) };
}

/** Hex or base64 inside other text, as in `"subscription":"AAMA…"`. */
function findEncodedWords(text: string): FoundBytes[] {
  const words = text.match(/[A-Za-z0-9+/]{14,}|(?<=")AAAA[A-Za-z0-9+/]{2}(?===")/g) ?? [];
  return words.flatMap((word) => (/^(0x)?00[0-9a-f]+$/i.test(word) ? parseHex(word) : parseBase64(word)) ?? []);
}

/** The string values in the text, if it is JSON. A JSON log line escapes the literals in its message a second time. */
function jsonStrings(text: string): string[] {
  const strings: string[] = [];
  try {
    JSON.parse(text, (_, value: unknown) => typeof value === 'string' && strings.push(value));
  } catch {
    // Not JSON, so nothing was escaped twice.
  }
  return strings;
}

/** Whether any of the literals is long enough to be a subscription or an assignment. */
function hasLongRun(literals: FoundBytes[]): boolean {
  return literals.some(({ bytes }) => bytes.length >= MIN_BYTES);
}

/**
 * Drops the literals that are probably not Kafka's bytes. A short literal is kept only if it stands alone, is labelled
 * as bytes, or looks like a generation.
 */
function likelyByteLiterals(literals: FoundBytes[], text: string): FoundBytes[] {
  if (hasLongRun(literals)) return literals.filter(({ bytes }) => bytes.length >= MIN_BYTES);
  const looksLikeBytes = literals.length <= 2 && /^[[{<("']|^b["']|byte|(data|assignment)\W{1,3}[[b"']/i.test(text);
  const generations = literals.filter(
    ({ bytes }) => bytes.length >= 4 && bytes[0] === bytes[1] && bytes[0] % 255 === 0,
  );
  return generations.length > 0 || !looksLikeBytes
    ? generations
    : literals.toSorted((a, b) => b.bytes.length - a.bytes.length).slice(0, 1);
}
