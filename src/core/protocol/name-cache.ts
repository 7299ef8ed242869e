// Every member of a group repeats the same topic names. Finding a name that was decoded before is several times faster
// than decoding it again, and all members then share one string.
import { fromUtf8, viewOf } from '../bytes';

/** The cache starts again when it has this many names, so that it cannot grow for ever. */
const MAX_NAMES = 50_000;
/** Kafka's limit for a topic name. Longer text is not kept. */
const MAX_NAME_BYTES = 249;

interface Name {
  text: string;
  bytes: DataView;
  length: number;
  /** The name that was read after this name the last time. */
  next: Name | undefined;
}

const namesByHash = new Map<number, Name>();
let lastName: Name | undefined;

/** Decodes `length` bytes of UTF-8 that begin at `start`. */
export function nameAt(view: DataView, start: number, length: number): string {
  if (length > MAX_NAME_BYTES) return fromUtf8(bytesAt(view, start, length));
  // Members mostly list their topics in the same order, so the name that came next the last time is tried first.
  let name = lastName?.next;
  if (!name || !isAt(name, view, start, length)) {
    name = findOrAdd(view, start, length);
    if (lastName) lastName.next = name;
  }
  lastName = name;
  return name.text;
}

function findOrAdd(view: DataView, start: number, length: number): Name {
  const hash = hashOf(view, start, length);
  const known = namesByHash.get(hash);
  if (known && isAt(known, view, start, length)) return known;

  const bytes = bytesAt(view, start, length).slice();
  const name = { text: fromUtf8(bytes), bytes: viewOf(bytes), length, next: undefined };
  if (namesByHash.size >= MAX_NAMES) {
    namesByHash.clear();
    lastName = undefined;
  }
  namesByHash.set(hash, name);
  return name;
}

function bytesAt(view: DataView, start: number, length: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + start, length);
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

/** Whether the `length` bytes that begin at `start` are those of the name. */
function isAt(name: Name, view: DataView, start: number, length: number): boolean {
  if (name.length !== length) return false;
  const { bytes } = name;
  let i = 0;
  for (; i + 4 <= length; i += 4) if (view.getInt32(start + i, true) !== bytes.getInt32(i, true)) return false;
  for (; i < length; i++) if (view.getUint8(start + i) !== bytes.getUint8(i)) return false;
  return true;
}
