// A record batch of __consumer_offsets, from Kafka 0.11 on. Segment files and Fetch responses use the same format.
// Batch  => baseOffset:8 length:4 leaderEpoch:4 magic:1 crc:4 attributes:2 lastOffsetDelta:4 … recordCount:4 [Record]
// Record => length attributes:1 timestampDelta offsetDelta keyLength key valueLength value …, in zigzag varints
import { fromUtf8, viewOf } from '../bytes';
import { fromEpoch, type Time } from '../model/time';

// Where each field starts, in bytes from the start of the batch.
export const LENGTH_POSITION = 8;
export const MAGIC_POSITION = 16;
export const CRC_POSITION = 17;
export const ATTRIBUTES_POSITION = 21;
export const LAST_OFFSET_DELTA_POSITION = 23;
export const MAX_TIMESTAMP_POSITION = 35;
const RECORD_COUNT_POSITION = 57;
export const RECORDS_POSITION = 61;

const CONTROL_BATCH_FLAG = 0x20;
/** The key types of group records. Other types are for committed offsets and other kinds of group. */
const CLASSIC_GROUP_KEY_TYPE = 2;
const CONSUMER_GROUP_KEY_TYPE = 3;

export interface GroupRecord {
  groupId: string;
  isKip848: boolean;
  /** Empty for a deletion. */
  value: Uint8Array;
  at: Time | null;
}

/** `codec` is the number in a batch's attributes. The caller supplies this function, as the core cannot use Node's zlib. */
export type Decompress = (codec: number, compressed: Uint8Array) => Uint8Array;

/** Throws if the batch is damaged. `onCommit` is told of each group that commits offsets in the batch. */
export function groupRecordsIn(
  batch: Uint8Array,
  decompress: Decompress,
  onCommit?: (groupId: string, millis: number) => void,
): GroupRecord[] {
  const view = viewOf(batch);
  const attributes = batch[ATTRIBUTES_POSITION + 1];
  if (attributes & CONTROL_BATCH_FLAG) return [];
  const records = recordsIn(
    decompress(attributes & 7, batch.subarray(RECORDS_POSITION)),
    view.getInt32(RECORD_COUNT_POSITION),
  );
  if (onCommit)
    for (const groupId of groupsThatCommitIn(records))
      onCommit(groupId, Number(view.getBigInt64(MAX_TIMESTAMP_POSITION)));
  return records
    .filter(([key]) => key[0] === 0 && (key[1] === CLASSIC_GROUP_KEY_TYPE || key[1] === CONSUMER_GROUP_KEY_TYPE))
    .filter(([key]) => key.length === 4 + 256 * key[2] + key[3])
    .map(([key, value]) => ({
      groupId: fromUtf8(key.subarray(4)),
      isKip848: key[1] === CONSUMER_GROUP_KEY_TYPE,
      value,
      at: fromEpoch(Number(view.getBigInt64(MAX_TIMESTAMP_POSITION))),
    }));
}

/** The groups that commit offsets in these records. A commit's key is its type, which is 0 or 1, and then the group, the topic and the partition. */
function groupsThatCommitIn(records: [key: Uint8Array, value: Uint8Array][]): string[] {
  const groupIds: string[] = [];
  let previous: Uint8Array | undefined;
  for (const [key, value] of records) {
    if (key[0] !== 0 || key[1] > 1 || value.length === 0) continue;
    const groupEnd = 4 + 256 * key[2] + key[3];
    if (key.length !== groupEnd + 2 + 256 * key[groupEnd] + key[groupEnd + 1] + 4) continue;
    // A group commits many partitions at once, and comparing its name is faster than decoding it again.
    const name = key.subarray(4, groupEnd);
    if (previous?.length === name.length && previous.every((byte, i) => byte === name[i])) continue;
    groupIds.push(fromUtf8(name));
    previous = name;
  }
  return groupIds;
}

/** A null key or value is given as empty. */
function recordsIn(bytes: Uint8Array, count: number): [key: Uint8Array, value: Uint8Array][] {
  let at = 0;
  const varint = (): number => {
    let value = 0;
    for (let scale = 1; at < bytes.length; scale *= 128) {
      value += (bytes[at] & 0x7f) * scale;
      if (bytes[at++] < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    throw new RangeError('A record is truncated.');
  };
  const sized = (): Uint8Array => {
    const length = Math.max(varint(), 0);
    return bytes.subarray(at, (at += length));
  };
  const records: [Uint8Array, Uint8Array][] = [];
  while (records.length < count) {
    const length = Math.max(varint(), 1);
    const end = at++ + length;
    varint();
    varint();
    records.push([sized(), sized()]);
    at = end;
  }
  return records;
}
