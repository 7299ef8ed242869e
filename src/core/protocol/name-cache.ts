// Every member of a group repeats the same topic names. Finding a name that was decoded before is several times faster
// than decoding it again, and all members then share one string.
import { fromUtf8, viewOf } from '../bytes';

/** The cache starts again when it has this many names, so that it cannot grow for ever. */
const MAX_NAMES = 50_000;
/** Kafka's limit for a topic name. Longer text is not kept. */
const MAX_NAME_BYTES = 249;

const namesByHash = new Map<number, { text: string; bytes: DataView; length: number }>();

/** Decodes `length` bytes of UTF-8 that begin at `start`. */
export function nameAt(view: DataView, start: number, length: number): string {
  const hash = hashOf(view, start, length);
  const known = namesByHash.get(hash);
  if (known?.length === length && startsWith(view, start, known.bytes, length)) return known.text;

  const bytes = new Uint8Array(view.buffer, view.byteOffset + start, length);
  const text = fromUtf8(bytes);
  if (namesByHash.size >= MAX_NAMES) namesByHash.clear();
  if (length <= MAX_NAME_BYTES) namesByHash.set(hash, { text, bytes: viewOf(bytes.slice()), length });
  return text;
}

/** The hash has 30 bits, because V8 stores a larger number as an object. */
function hashOf(view: DataView, start: number, length: number): number {
  let hash = length;
  let i = 0;
  for (; i + 4 <= length; i += 4) hash = mix(hash, view.getInt32(start + i, true));
  for (; i < length; i++) hash = mix(hash, view.getUint8(start + i));
  return hash >>> 2;
}

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function startsWith(view: DataView, start: number, prefix: DataView, length: number): boolean {
  let i = 0;
  for (; i + 4 <= length; i += 4) if (view.getInt32(start + i, true) !== prefix.getInt32(i, true)) return false;
  for (; i < length; i++) if (view.getUint8(start + i) !== prefix.getUint8(i)) return false;
  return true;
}
