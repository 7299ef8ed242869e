// A segment file of __consumer_offsets, from Kafka 0.11 on.
// Batch  => baseOffset:8 length:4 leaderEpoch:4 magic:1 crc:4 attributes:2 … recordCount:4 [Record], perhaps compressed
// Record => length attributes:1 timestampDelta offsetDelta keyLength key valueLength value …, in zigzag varints
import { fromUtf8 } from '../../core/bytes';
import { decodeGroupRecord } from '../../core/protocol/group-record';
import type { Evidence } from '../evidence';
import type { BinaryForm } from '../form';
import { fromEpoch } from '../text/log-lines';
import { UnitReader } from '../unit-reader';
import { CODECS } from './compression';
import { crc32c } from './crc32c';

const [LENGTH, MAGIC, CRC, ATTRIBUTES, TIMESTAMP, COUNT, RECORDS] = [8, 16, 17, 21, 35, 57, 61];
const CONTROL_BATCH = 0x20;
/** The types of key. The others are offsets, and other kinds of group. */
const [CLASSIC_GROUP, CONSUMER_GROUP] = [2, 3];

export const segment: BinaryForm = {
  matches(head) {
    // The first batch may be damaged, or longer than the head. Text has no such zeros before a magic byte.
    if (head.length < RECORDS || head.readInt16BE(0) !== 0) return false;
    if (looksLikeBatch(head, 0)) return true;
    for (let at = 0, tries = 0; at + RECORDS <= head.length && tries < 10; at++) {
      if (head[at + MAGIC] !== 2 || (at > 0 && !looksLikeBatch(head, at))) continue;
      const batch = head.subarray(at, at + 12 + head.readUInt32BE(at + LENGTH));
      if (batch.length >= RECORDS && isIntact(batch)) return true;
      tries++;
    }
    return false;
  },
  start: (evidence) => new SegmentReader(evidence),
};

class SegmentReader extends UnitReader {
  constructor(evidence: Evidence) {
    super(evidence, RECORDS);
  }

  override end(): void {
    super.end();
    const { name, isEmpty, problems } = this.evidence;
    if (!isEmpty || problems.size > 0) return;
    problems.add(
      `${name} is a Kafka segment with no record of a group’s members. Open all the segments of the group’s partition of __consumer_offsets.`,
    );
  }

  /** A preallocated segment ends in zeros. */
  protected override sizeAt(bytes: Buffer, at: number): number | null {
    const length = bytes.readInt32BE(at + LENGTH);
    return length === 0 && bytes[at + MAGIC] === 0 ? null : 12 + length;
  }

  protected override mayBegin(bytes: Buffer, at: number): boolean {
    return looksLikeBatch(bytes, at);
  }

  protected override read(batch: Buffer): boolean {
    if (!isIntact(batch)) return false;
    const attributes = batch[ATTRIBUTES + 1];
    if (attributes & CONTROL_BATCH) return true;
    let records: [key: Uint8Array, value: Uint8Array][] = [];
    try {
      records = recordsIn(CODECS[attributes & 7](batch.subarray(RECORDS)), batch.readInt32BE(COUNT));
    } catch {
      this.onDamage();
    }
    for (const [key, value] of records) this.onRecord(key, value, Number(batch.readBigInt64BE(TIMESTAMP)));
    return true;
  }

  private onRecord(key: Uint8Array, value: Uint8Array, millis: number): void {
    const { evidence } = this;
    if (key.length !== 4 + 256 * key[2] + key[3] || key[0] !== 0 || value.length === 0) return;
    const groupId = fromUtf8(key.subarray(4));
    if (key[1] === CONSUMER_GROUP) evidence.mention({ groupId, isKip848: true });
    if (key[1] !== CLASSIC_GROUP) return;
    evidence.keep(value.length);
    const round = decodeGroupRecord({ bytes: new Uint8Array(value) }, {}).value;
    if (!round)
      evidence.problems.add(
        `A group record in ${evidence.name} does not decode. If the broker is new, update Rebalance Lens.`,
      );
    else if (round.members.length > 0) evidence.sightings.push({ groupId, round: { ...round, at: fromEpoch(millis) } });
  }
}

function looksLikeBatch(bytes: Buffer, at: number): boolean {
  return (
    bytes[at + MAGIC] === 2 &&
    bytes[at + ATTRIBUTES] === 0 &&
    bytes.readInt16BE(at) === 0 &&
    bytes.readInt32BE(at + LENGTH) >= RECORDS - 12 &&
    fromEpoch(Number(bytes.readBigInt64BE(at + TIMESTAMP))) !== null
  );
}

function isIntact(batch: Buffer): boolean {
  return crc32c(batch.subarray(ATTRIBUTES)) === batch.readInt32BE(CRC);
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
    throw new RangeError('A record is cut.');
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
