import type { RawBytes } from '../model/model';

/** Bytes that were found in text. */
export interface FoundBytes extends RawBytes {
  /** How they were written, such as "hex" or "base64". */
  notation: string;
  /** For a string literal: the bytes that it means in C or Java, whose escapes differ from Python's and Go's. */
  bytesInC?: Uint8Array;
}

/** Removes a final ellipsis, with which loggers and people mark that they cut the text short. */
export function withoutEllipsis(text: string): { text: string; isCut: boolean } {
  const at = text.search(/(\.\.\.|…)( ?\d+ more \w+)?\s*$/);
  return at < 0 ? { text, isCut: false } : { text: text.slice(0, at), isCut: true };
}
