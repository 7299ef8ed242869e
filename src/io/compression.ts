// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- Projects that only import this file need the types too.
/// <reference path="./codecs.d.ts" />
import { gunzipSync } from 'node:zlib';
import { Decompress } from 'fzstd';
import * as lz4 from 'lz4js';
import { uncompress } from 'snappyjs';

/** This is far above the size of any real batch. It stops a damaged or malicious batch from filling the memory. */
const MAX_DECOMPRESSED_BYTES = 100 * 2 ** 20;

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');

/** Indexed by the codec's number in a batch's attributes. */
const CODECS: ((compressed: Buffer) => Uint8Array)[] = [(compressed) => compressed, gunzip, unsnappy, unlz4, unzstd];

/** Decompresses the records of a batch. Throws if they are damaged or too large. */
export function decompress(codec: number, { buffer, byteOffset, length }: Uint8Array): Uint8Array {
  return CODECS[codec](Buffer.from(buffer, byteOffset, length));
}

function gunzip(compressed: Buffer): Uint8Array {
  return gunzipSync(compressed, { maxOutputLength: MAX_DECOMPRESSED_BYTES });
}

/** Java wraps snappy in the Xerial format: a 16-byte header, and then blocks that each start with their length. */
function unsnappy(compressed: Buffer): Uint8Array {
  if (!compressed.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC))
    return uncompress(compressed, MAX_DECOMPRESSED_BYTES);
  const blocks: Uint8Array[] = [];
  let room = MAX_DECOMPRESSED_BYTES;
  for (let offset = 16; offset < compressed.length;) {
    const start = offset + 4;
    offset = start + compressed.readUInt32BE(offset);
    const block = uncompress(compressed.subarray(start, offset), room);
    blocks.push(block);
    room -= block.length;
  }
  return Buffer.concat(blocks);
}

function unlz4(compressed: Buffer): Uint8Array {
  return lz4.decompress(compressed, checkSize(lz4.decompressBound(compressed)));
}

function unzstd(compressed: Buffer): Uint8Array {
  // The library allocates as much memory as the frame's header asks for, so the header is checked first. It gives the
  // content's size for a single segment, and otherwise a window size (RFC 8878).
  const [descriptor, window] = compressed.subarray(4);
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const sizeAt = 5 + [0, 1, 2, 4][descriptor & 3];
  checkSize(isSingleSegment ? compressed.readUIntLE(sizeAt, [1, 2, 4, 6][descriptor >> 6]) : 2 ** (11 + (window >> 3)));
  const blocks: Uint8Array[] = [];
  let size = 0;
  new Decompress((block) => {
    size = checkSize(size + block.length);
    blocks.push(block.slice());
  }).push(compressed, true);
  return Buffer.concat(blocks);
}

/** Returns the size in bytes, or throws if it is over the limit. */
function checkSize(size: number): number {
  if (!(size <= MAX_DECOMPRESSED_BYTES)) throw new RangeError('Too large.');
  return size;
}
