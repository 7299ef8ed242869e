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
    if (head.length < RECORDS || head[MAGIC] !== 2 || head.readInt16BE(0) !== 0 || head[ATTRIBUTES] !== 0) return false;
    const size = 12 + head.readInt32BE(LENGTH);
    return (
      size >= RECORDS &&
      (size > head.length
        ? fromEpoch(Number(head.readBigInt64BE(TIMESTAMP))) !== null
        : isIntact(head.subarray(0, size)))
    );
  },
  start: (evidence) => new SegmentReader(evidence),
};

class SegmentReader extends UnitReader {
  constructor(evidence: Evidence) {
    super(evidence, RECORDS);
  }

  override end(): void {
    const { name, sightings, mentions, problems } = this.evidence;
    if (sightings.length + mentions.size + problems.size > 0) return;
    problems.add(
      `${name} is a Kafka segment with no record of a group’s members. Open all the segments of the group’s partition of __consumer_offsets.`,
    );
  }

  /** A preallocated segment ends in zeros. */
  protected override sizeAt(bytes: Buffer, at: number): number | null {
    const length = bytes.readInt32BE(at + LENGTH);
    return length === 0 ? null : 12 + length;
  }

  protected override read(batch: Buffer): void {
    const { evidence } = this;
    const attributes = batch[ATTRIBUTES + 1];
    if (attributes & CONTROL_BATCH) return;
    let records: [key: Uint8Array, value: Uint8Array][];
    try {
      if (!isIntact(batch)) throw new RangeError('The checksum is wrong.');
      records = recordsIn(CODECS[attributes & 7](batch.subarray(RECORDS)), batch.readInt32BE(COUNT));
    } catch {
      evidence.problems.add(
        `Some batches of ${evidence.name} are damaged or too large, and were passed over. Copy it again.`,
      );
      return;
    }
    for (const [key, value] of records) this.onRecord(key, value, Number(batch.readBigInt64BE(TIMESTAMP)));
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
