import type { ReadResult } from '../../core/protocol/reader';

/** The panel shows only the start of a longer sequence of bytes, or of a longer field value. */
const MAX_BYTES = 16_384;
const MAX_VALUE_LENGTH = 2000;

/** Some bytes, with the fields that were decoded from them. */
export interface AnnotatedValue extends Pick<ReadResult<unknown>, 'title' | 'fields' | 'faults'> {
  bytes: Uint8Array;
  /** The number of bytes before they were shortened. */
  size: number;
}

export function toAnnotatedValue(bytes: Uint8Array, { title, fields, faults }: ReadResult<unknown>): AnnotatedValue {
  const shorten = (text: string): string =>
    text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
  const shown = fields
    .filter(({ start }) => start < MAX_BYTES)
    .map((field) => ({ ...field, value: shorten(field.value) }));
  return { title, faults, fields: shown, bytes: bytes.slice(0, MAX_BYTES), size: bytes.length };
}
