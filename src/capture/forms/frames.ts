// Raw frames of group messages, or a group's record, as binary or in any notation that the decoder knows.
import { viewOf } from '../../core/bytes';
import { type Decoded, decodeBytes, isMemberData } from '../../core/decode/decode-bytes';
import {
  type Decoding,
  decodeText,
  explainFailure,
  isDecoded,
  MAX_TEXT_CHARACTERS,
} from '../../core/decode/decode-text';
import { UserError } from '../../core/errors';
import type { RawBytes } from '../../core/model/model';
import { MessagePairer } from '../message-pairer';
import type { Evidence } from '../evidence';
import type { DocumentForm } from '../form';

/**
 * Frames are pasted by hand. A text with more lines or paragraphs than this is a log, and trying each would only take
 * time.
 */
const MAX_PIECES = 5000;

export const readFrames: DocumentForm = (evidence, text, bytes) => {
  const { fileName, problems, isEmpty } = evidence;
  if (!isEmpty || text === '') return;
  // Every binary frame has a zero byte, and text has none. Text is tried whole, then by paragraph, then by line.
  const attempts = text.includes('\0')
    ? [() => splitFrames({ bytes: new Uint8Array(bytes) }).map(decodeFrame)]
    : ['\0', /\n[ \t]*\n/, '\n'].map((gap) => () => decodePieces(text, gap));
  let broken: Decoding | undefined;
  for (const attempt of attempts) {
    const decodings = attempt();
    const readings = decodings.map((decoding) => decoding.readings[0]);
    broken ??= decodings.find(
      ({ readings: [reading] }) => !reading.value && !isMemberData(reading.kind) && reading.textBytes >= 16,
    );
    if (decodings.length === 0 || !decodings.every(isDecoded)) continue;
    const values = readings.flatMap(({ value }) => value ?? []);
    if (values.some((value) => 'frame' in value || 'round' in value)) addFramesAndRecords(evidence, values);
    // A long text can have a word that happens to decode.
    else if (20 * decodings[0].bytes.length >= text.length)
      problems.add(
        `${fileName} holds one member’s bytes (${readings[0].title}), not a group. Decode them instead, with "Open Decoder" or rebalance-lens decode.`,
      );
    return;
  }
  if (broken) problems.add(`${fileName} has a frame that cannot be read. ${explainFailure(broken)}`);
};

/**
 * Splits the text at `gap` and decodes each piece, up to the first that fails. Pieces with no bytes, such as titles,
 * are skipped.
 */
function decodePieces(text: string, gap: RegExp | string): Decoding[] {
  const pieces = text.length > MAX_TEXT_CHARACTERS ? [] : text.split(gap);
  const decodings: Decoding[] = [];
  for (const piece of pieces.length > MAX_PIECES ? [] : pieces) {
    try {
      const found = decodeText(piece).flatMap((decoding) =>
        isDecoded(decoding) ? decoding : splitFrames(decoding).map(decodeFrame),
      );
      decodings.push(...found);
      if (!found.every(isDecoded)) break;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return decodings;
}

/**
 * Splits bytes into frames by the size at the start of each. If the sizes do not add up, the bytes are returned whole.
 */
function splitFrames(blob: RawBytes): RawBytes[] {
  const { bytes } = blob;
  const frames: RawBytes[] = [];
  let start = 0;
  while (start + 4 <= bytes.length) {
    const size = viewOf(bytes).getInt32(start);
    if (size < 6 || start + 4 + size > bytes.length) break;
    frames.push({ bytes: bytes.subarray(start, (start += 4 + size)) });
  }
  return start === bytes.length && frames.length > 1 ? frames : [blob];
}

function decodeFrame(blob: RawBytes): Decoding {
  return { ...blob, notation: '', readings: decodeBytes(blob) };
}

function addFramesAndRecords(evidence: Evidence, values: Decoded[]): void {
  const pairer = new MessagePairer(evidence);
  let clientId: string | null = null;
  for (const value of values) {
    if ('round' in value) evidence.addGroupRecord(null, value.round);
    if (!('frame' in value)) continue;
    // Only a request's header names the client. A response belongs to the client of the last request.
    if (value.kind.endsWith('request')) clientId = value.frame.clientId;
    pairer.add({ message: value.frame.message, clientId, groupId: null });
  }
  pairer.end();
  if (evidence.isEmpty)
    evidence.problems.add(
      `${evidence.fileName} has group messages, but no member joins in them. Collect a whole rebalance.`,
    );
}
