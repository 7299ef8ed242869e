import { fromBase64 } from '../bytes';
import { UserError } from '../errors';
import { closest, describeFault } from '../protocol/reader';
import { decodeBytes, type Kind, type KindReading } from './decode-bytes';
import { ExplainedError, explainErrorLine } from './error-lines';
import { parseHexDump } from './hex-dump';
import { findLiterals, parseEscaped } from './literals';
import { parseHex, parseList } from './numbers';
import type { Spelled } from './spelling';

/** One run of bytes in a paste, and what it holds. */
export interface Decoding extends Spelled {
  /** Every reading that fits, or else the one that came closest. */
  readings: KindReading[];
}

export const MOST_CHARACTERS = 4_000_000;
const MOST_RUNS = 200;

/** The shortest subscription or assignment. Anything shorter amid other text is noise, such as a list of partitions. */
const FEWEST_BYTES = 10;

/** Finds the bytes in pasted text, however they are spelled, and decodes each run of them. */
export function decodeText(pasted: string, kind?: Kind): Decoding[] {
  const text = pasted.trim();
  if (text === '') {
    throw new UserError(
      'There is nothing to decode. Paste bytes as hex, base64, a list of numbers or a string literal.',
    );
  }
  if (text.length > MOST_CHARACTERS) {
    throw new UserError('This text is too long to decode (over 4 million characters). Open it as a capture instead.');
  }
  const decodeAll = (runs: Spelled[]): Decoding[] => {
    if (runs.length <= MOST_RUNS) return runs.map((spelled) => decode(spelled, kind));
    throw new UserError(`This text has over ${MOST_RUNS} runs of bytes. Select fewer, or open it as a capture.`);
  };

  // One text can be valid in two spellings. What it decodes to settles which was meant.
  const whole = decodeAll(
    [parseHexDump, parseEscaped, parseBareList, parseHex, parseBase64].flatMap((parse) => parse(text) ?? []),
  );
  const fit = whole.find(isWhole);
  if (fit?.spelling === 'hex dump') return [fit];
  const literals = decodeAll(
    withoutNoise([text, ...jsonStrings(text)].map(findLiterals).find(hasBytes) ?? findLiterals(text), text),
  );
  // Amid an error's words, a short list is a list of partitions or the like.
  const explanation = explainErrorLine(text);
  if (literals.some(isWhole) && (!explanation || hasBytes(literals))) return literals;
  if (fit) return [fit];
  const words = whole.length > 0 ? [] : decodeAll(findWords(text)).filter(isWhole);
  if (words.length > 0) return words;

  if (explanation && !hasBytes(literals)) throw new ExplainedError(explanation);
  if (literals.length > 1) return literals;
  const attempts = [...literals, ...whole];
  if (attempts.length === 0) {
    throw new UserError(
      'No bytes were found in this text. Paste hex, a hex dump, base64, a list such as [0, 3, -1], or a string literal.',
    );
  }
  const best = closest(attempts.map(({ readings }) => readings[0]));
  return attempts.filter(({ readings }) => readings[0] === best);
}

function decode({ otherwise, ...spelled }: Spelled, kind: Kind | undefined): Decoding {
  const decoding = { ...spelled, readings: decodeBytes(spelled, kind) };
  const other = otherwise && !isWhole(decoding) ? decode({ ...spelled, bytes: otherwise }, kind) : undefined;
  return other && isWhole(other) ? other : decoding;
}

export function isWhole(decoding: Decoding): boolean {
  return decoding.readings[0].value !== null;
}

/** Why bytes that fit nothing do not, and what to do. */
export function explainFailure({ isCut, readings: [reading] }: Decoding): string {
  const stop = `Read as ${reading.title}, they stop at ${describeFault(reading.faults[reading.faults.length - 1])}.`;
  return isCut
    ? `These bytes were cut short. ${stop} Get them whole, from a source that does not truncate.`
    : `These bytes fit no known layout. ${stop} Check that they were copied whole, with nothing added.`;
}

/** Decimals with a bracket missing, or both. Hex has neither signs nor groups of one or three digits. */
function parseBareList(source: string): Spelled | null {
  const text = source.replace(/[\]})]+,?$/, '');
  return /^[\d\s,-]+$/.test(text) && /(^|[\s,])(-\d+|\d|\d{3})([\s,]|$)/.test(text) ? parseList(text) : null;
}

/** Most words are valid base64, so it counts only if the bytes begin as Kafka's do: with a zero, or as -1. */
function parseBase64(text: string): Spelled | null {
  const lines = text.replace(/^["'`]|["'`],?$/g, '').split('\n');
  const digits = lines
    .map((line) => line.trim())
    .join('')
    .replace(/={1,2}$/, '');
  if (!/^(A[A-P][\w+/-]*|[/_]{5}w)$/.test(digits) || digits.length % 4 === 1) return null;
  return { spelling: 'base64', bytes: fromBase64(digits.replaceAll('-', '+').replaceAll('_', '/')) };
}

/** Hex or base64 amid other text, as in `"subscription":"AAMA…"`. */
function findWords(text: string): Spelled[] {
  const words = text.match(/[A-Za-z0-9+/]{14,}|(?<=")AAAA[A-Za-z0-9+/]{2}(?===")/g) ?? [];
  return words.flatMap((word) => (/^(0x)?00[0-9a-f]+$/i.test(word) ? parseHex(word) : parseBase64(word)) ?? []);
}

/** A JSON log line escapes the literals in its message a second time. */
function jsonStrings(text: string): string[] {
  const strings: string[] = [];
  try {
    JSON.parse(text, (_, value: unknown) => typeof value === 'string' && strings.push(value));
  } catch {
    // Not JSON, so nothing was escaped twice.
  }
  return strings;
}

function hasBytes(literals: Spelled[]): boolean {
  return literals.some(({ bytes }) => bytes.length >= FEWEST_BYTES);
}

/** A short literal counts if it stands alone, is labelled as bytes, or looks like a generation. */
function withoutNoise(literals: Spelled[], text: string): Spelled[] {
  if (hasBytes(literals)) return literals.filter(({ bytes }) => bytes.length >= FEWEST_BYTES);
  const isMeant = literals.length <= 2 && /^[[{<("']|^b["']|byte|(data|assignment)\W{1,3}[[b"']/i.test(text);
  const generations = literals.filter(
    ({ bytes }) => bytes.length >= 4 && bytes[0] === bytes[1] && bytes[0] % 255 === 0,
  );
  return generations.length > 0 || !isMeant
    ? generations
    : literals.toSorted((a, b) => b.bytes.length - a.bytes.length).slice(0, 1);
}
