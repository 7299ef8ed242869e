import { fromUtf8, viewOf } from '../bytes';
import type { PartitionSpace } from './partition-space';
import type { TopicTable } from './topic-table';

const LONG_LIST_BYTES = 256;

/** The bytes end too early, or hold a length that cannot be right. */
export class MalformedBytesError extends Error {}

/**
 * Reads members' bytes as a leader does, straight into dense numbers. The decoder in protocol/ is for people: it names
 * each field and refuses left-over bytes. A leader ignores left-over bytes, and how it reads bad bytes affects its plan.
 * One cursor serves a whole group, because creating an object for each member would cost more than reading its bytes.
 */
export class Cursor {
  /** The offset of the next byte to read. */
  at = 0;
  private end = 0;
  private source: Uint8Array = new Uint8Array();
  /** The last list of topics, and its bytes. In most groups all members send the same list, so it is parsed once. */
  private lastTopics = { topics: [] as number[], bytes: new Uint8Array() as Uint8Array };
  /** Partitions are collected here and then copied, as an array that grows by pushing is copied several times. */
  private readonly scratch: number[] = [];

  constructor(private readonly table: TopicTable) {}

  get remaining(): number {
    return this.end - this.at;
  }

  open(source: Uint8Array, at = 0, end = source.length): this {
    this.source = source;
    this.at = at;
    this.end = end;
    return this;
  }

  int16(): number {
    const at = this.skip(2);
    return ((this.source[at] << 24) | (this.source[at + 1] << 16)) >> 16;
  }

  int32(): number {
    return int32At(this.source, this.skip(4));
  }

  /** An empty string counts as null. */
  string(): string | null {
    const length = this.int16();
    return length > 0 ? fromUtf8(this.source.subarray(this.skip(length), this.at)) : null;
  }

  /** Reads a list of topic names, and returns their numbers. */
  topics(): readonly number[] {
    if (this.skipIfNext(this.lastTopics.bytes)) return this.lastTopics.topics;
    const start = this.at;
    const topics: number[] = [];
    for (let count = this.readCount(2); count > 0; count--) topics.push(this.topic());
    this.lastTopics = { topics, bytes: this.source.subarray(start, this.at) };
    return topics;
  }

  /** Reads a list of topics with their partitions, and returns the partitions' numbers. */
  partitions(space: PartitionSpace): number[] {
    const { source, scratch } = this;
    let size = 0;
    for (let topics = this.readCount(6); topics > 0; topics--) {
      const topic = this.topic();
      const start = this.skip(4 * this.readCount(4));
      for (let at = start; at < this.at; at += 4) scratch[size++] = space.numberOf(topic, int32At(source, at));
    }
    return scratch.slice(0, size);
  }

  /** Returns the offset of the first byte skipped. */
  skip(size: number): number {
    if (size < 0 || size > this.end - this.at) throw new MalformedBytesError();
    return (this.at += size) - size;
  }

  private topic(): number {
    const start = this.skip(this.int16());
    return this.table.numberOf(this.source, start, this.at);
  }

  private readCount(minItemSize: number): number {
    const count = this.int32();
    if (count < 0 || count * minItemSize > this.remaining) throw new MalformedBytesError();
    return count;
  }

  /** Skips these bytes if they come next, and returns whether they did. */
  private skipIfNext(bytes: Uint8Array): boolean {
    const { source, at } = this;
    if (bytes.length === 0 || bytes.length > this.remaining) return false;
    let i = 0;
    // A view costs time to make, but compares four bytes at once.
    if (bytes.length > LONG_LIST_BYTES) {
      const [own, wanted] = [viewOf(source), viewOf(bytes)];
      while (i + 4 <= bytes.length && own.getInt32(at + i, true) === wanted.getInt32(i, true)) i += 4;
    }
    for (; i < bytes.length; i++) if (source[at + i] !== bytes[i]) return false;
    this.at += bytes.length;
    return true;
  }
}

function int32At(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}
