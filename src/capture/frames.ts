// Raw JoinGroup and SyncGroup frames, or a group's record, as binary or in any spelling that the decoder knows.
import { viewOf } from '../core/bytes';
import { type Decoded, decodeBytes } from '../core/decode/decode-bytes';
import { type Decoding, decodeText, explainFailure, MOST_CHARACTERS } from '../core/decode/decode-text';
import { UserError } from '../core/errors';
import type { Blob } from '../core/group/model';
import { followConversation, type Heard } from './conversation';
import type { Form, Sighting } from './form';

export const readFrames: Form = ({ name, bytes, text }) => {
  // No frame is without a zero byte, and no text has one.
  const candidates = text.includes('\0') ? [[{ bytes }]] : spelledIn(text);
  const attempts = candidates.map((blobs) => blobs.flatMap(splitFrames).map(decode));
  const wholeAttempt = attempts.find(
    (decodings) => decodings.length > 0 && decodings.every(({ readings }) => readings[0].value),
  );
  if (wholeAttempt) {
    const values = wholeAttempt.flatMap(({ readings }) => readings[0].value ?? []);
    if (values.some((value) => 'frame' in value || 'round' in value)) return toSightings(values);
    throw new UserError(
      `${name} holds one member’s bytes (${wholeAttempt[0].readings[0].title}), not a group. Decode them instead.`,
    );
  }
  const broken = attempts
    .flat()
    .find(({ readings: [{ value, title, evidence }] }) => !value && /^(Join|Sync)Group/.test(title) && evidence >= 16);
  if (broken) throw new UserError(`${name} has a frame that cannot be read. ${explainFailure(broken)}`);
  return null;
};

/** The text may be one run of bytes, or have one in each paragraph, or one on each line. */
function spelledIn(text: string): Blob[][] {
  if (text.length > MOST_CHARACTERS) return [];
  const blobsIn = (piece: string): Blob[] => {
    try {
      return decodeText(piece);
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  };
  return [[text], text.split(/\n\s*\n/), text.split('\n')].map((pieces) => pieces.flatMap(blobsIn));
}

/** Frames that follow each other are told apart by their sizes. */
function splitFrames(blob: Blob): Blob[] {
  const { bytes } = blob;
  const frames: Blob[] = [];
  let start = 0;
  while (start + 4 <= bytes.length) {
    const size = viewOf(bytes).getInt32(start);
    if (size < 6 || start + 4 + size > bytes.length) break;
    frames.push({ bytes: bytes.subarray(start, (start += 4 + size)) });
  }
  return start === bytes.length && frames.length > 1 ? frames : [blob];
}

function decode(blob: Blob): Decoding {
  return { ...blob, spelling: '', readings: decodeBytes(blob) };
}

function toSightings(values: Decoded[]): Sighting[] {
  const messages: Heard[] = [];
  let clientId: string | null = null;
  for (const value of values) {
    if (!('frame' in value)) continue;
    // Only a request's header names the client. A response goes to whoever asked last.
    if (value.kind.endsWith('request')) clientId = value.frame.clientId;
    messages.push({ message: value.frame.message, clientId, groupId: null });
  }
  const records = values.flatMap((value) => ('round' in value && value.round.members.length > 0 ? [value.round] : []));
  return [...followConversation(messages), ...records.map((round) => ({ groupId: null, round }))];
}
