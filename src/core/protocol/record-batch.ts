// A record batch of __consumer_offsets, from Kafka 0.11 on. Segment files and Fetch responses use the same format.
// Batch  => baseOffset:8 length:4 leaderEpoch:4 magic:1 crc:4 attributes:2 lastOffsetDelta:4 … recordCount:4 [Record]
// Record => length attributes:1 timestampDelta offsetDelta keyLength key valueLength value …, in zigzag varints
import { fromUtf8, toKafkaUuid, viewOf } from '../bytes';
import { fromEpoch, type Time } from '../model/time';
import { decodeKip848Key, decodeKip848Value, type Kip848Key, kip848RecordType } from './kip-848-records';
import type { Kip848Record } from './recorded-targets';

// Where each field starts, in bytes from the start of the batch.
export const LENGTH_POSITION = 8;
export const MAGIC_POSITION = 16;
export const CRC_POSITION = 17;
export const ATTRIBUTES_POSITION = 21;
export const LAST_OFFSET_DELTA_POSITION = 23;
const FIRST_TIMESTAMP_POSITION = 27;
export const MAX_TIMESTAMP_POSITION = 35;
const RECORD_COUNT_POSITION = 57;
export const RECORDS_POSITION = 61;

const LOG_APPEND_TIME_FLAG = 0x08;
const CONTROL_BATCH_FLAG = 0x20;
const CLASSIC_GROUP_KEY_TYPE = 2;

export interface GroupRecord {
  groupId: string;
  /** Null for the record of a classic group. */
  kip848Key: Kip848Key | null;
  offset: bigint;
  /** Empty for a deletion. */
  value: Uint8Array;
  at: Time | null;
}

/** `codec` is the number in a batch's attributes. The caller supplies this function, as the core cannot use Node's zlib. */
export type Decompress = (codec: number, compressed: Uint8Array) => Uint8Array;

/** Is told of the offset commits in a batch. */
export interface CommitListener {
  onCommit?(groupId: string, millis: number): void;
  /** Newer brokers write a topic's id into each commit. */
  onTopicId(id: string, topic: string): void;
}

interface RawRecord {
  key: Uint8Array;
  value: Uint8Array;
  timestampDelta: number;
  offsetDelta: number;
}

/** The records of classic and of KIP-848 groups. Throws if the batch is damaged. */
export function groupRecordsIn(batch: Uint8Array, decompress: Decompress, listener?: CommitListener): GroupRecord[] {
  const view = viewOf(batch);
  const attributes = batch[ATTRIBUTES_POSITION + 1];
  if (attributes & CONTROL_BATCH_FLAG) return [];
  const records = recordsIn(
    decompress(attributes & 7, batch.subarray(RECORDS_POSITION)),
    view.getInt32(RECORD_COUNT_POSITION),
  );
  const millis = Number(view.getBigInt64(MAX_TIMESTAMP_POSITION));
  if (listener) reportCommits(records, millis, listener);
  const groupRecords: GroupRecord[] = [];
  for (const { key, value, timestampDelta, offsetDelta } of records) {
    if (key[0] !== 0) continue;
    const isClassic = key[1] === CLASSIC_GROUP_KEY_TYPE && key.length === 4 + 256 * key[2] + key[3];
    const kip848Key = kip848RecordType(key[1]) ? decodeKip848Key({ bytes: key }, {}).value : null;
    if (!isClassic && !kip848Key) continue;
    const groupId = kip848Key?.groupId ?? fromUtf8(key.subarray(4));
    const offset = view.getBigInt64(0) + BigInt(offsetDelta);
    const createTime = Number(view.getBigInt64(FIRST_TIMESTAMP_POSITION)) + timestampDelta;
    const at = fromEpoch(attributes & LOG_APPEND_TIME_FLAG ? millis : createTime);
    groupRecords.push({ groupId, kip848Key, offset, value, at });
  }
  return groupRecords;
}

export function toKip848Record({ type, subject }: Kip848Key, { value, at }: GroupRecord): Kip848Record {
  if (value.length === 0) return { type, subject, value: 'deleted', at, where: null };
  return { type, subject, value: decodeKip848Value(type, { bytes: value }, {}).value ?? 'unreadable', at, where: null };
}

/** A commit's key is its type, which is 0 or 1, and then the group, the topic and the partition. */
function reportCommits(records: readonly RawRecord[], millis: number, listener: CommitListener): void {
  let previous: Uint8Array | undefined;
  for (const { key, value } of records) {
    if (key[0] !== 0 || key[1] > 1 || value.length === 0) continue;
    const groupEnd = 4 + 256 * key[2] + key[3];
    const topicEnd = groupEnd + 2 + 256 * key[groupEnd] + key[groupEnd + 1];
    if (key.length !== topicEnd + 4) continue;
    // A group commits many partitions at once, and comparing the names is faster than decoding them again.
    const id = topicIdIn(value);
    if (previous && haveSameStart(previous, key, id ? topicEnd : groupEnd)) continue;
    previous = key;
    listener.onCommit?.(fromUtf8(key.subarray(4, groupEnd)), millis);
    if (id) listener.onTopicId(toKafkaUuid(id), fromUtf8(key.subarray(groupEnd + 2, topicEnd)));
  }
}

/** Version 4 of a commit's value may end in one tagged field: the count 1, the tag 0, the size 16, and the topic's id. */
function topicIdIn(value: Uint8Array): Uint8Array | null {
  const at = value.length - 16;
  const hasId = value[1] === 4 && at >= 26 && value[at - 3] === 1 && value[at - 2] === 0 && value[at - 1] === 16;
  return hasId ? value.subarray(at) : null;
}

function haveSameStart(a: Uint8Array, b: Uint8Array, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A null key or value is given as empty. */
function recordsIn(bytes: Uint8Array, count: number): RawRecord[] {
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
  const records: RawRecord[] = [];
  while (records.length < count) {
    const length = Math.max(varint(), 1);
    const end = at++ + length;
    records.push({ timestampDelta: varint(), offsetDelta: varint(), key: sized(), value: sized() });
    at = end;
  }
  return records;
}
