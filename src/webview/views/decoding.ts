// What the decoder panel shows.
import { failureOf, runDecode } from '../../api/decode';
import type { Kind } from '../../core/decode/decode-bytes';
import { ExplainedError } from '../../core/decode/error-lines';
import { messageOf } from '../../core/errors';
import { toAnnotatedValue, type AnnotatedValue } from './annotated';

const MAX_SEQUENCES = 20;

/** One sequence of bytes that was found in the pasted text. */
export interface DecodedSequence {
  notation: string;
  /** Why the bytes could not be decoded, or null if they were. */
  failure: string | null;
  /** Each way to read the bytes that fits, the most likely first. */
  interpretations: AnnotatedValue[];
}

export interface DecoderOutput {
  sequences: DecodedSequence[];
  notice?: { kind: 'info' | 'error'; text: string };
}

/**
 * Decodes the pasted text. The decoder has no group, so this question ignores the first two arguments that every
 * question gets.
 */
export function decoderOutput(
  _loaded: unknown,
  _round: unknown,
  { text, kind }: { text: string; kind?: Kind },
): DecoderOutput {
  try {
    const { decodings } = runDecode({ text, as: kind });
    const sequences = decodings.slice(0, MAX_SEQUENCES).map((each) => ({
      notation: each.notation,
      failure: failureOf(each),
      interpretations: each.readings.map((reading) => toAnnotatedValue(each.bytes, reading)),
    }));
    if (decodings.length <= MAX_SEQUENCES) return { sequences };
    const more = `Only the first ${MAX_SEQUENCES} of ${decodings.length} are shown. Select fewer, or open the text as a capture.`;
    return { sequences, notice: { kind: 'info', text: more } };
  } catch (error) {
    // An empty box is no mistake, and neither is a pasted error message for which there is an explanation.
    const isInfo = error instanceof ExplainedError || text.trim() === '';
    return { sequences: [], notice: { kind: isInfo ? 'info' : 'error', text: messageOf(error) } };
  }
}
