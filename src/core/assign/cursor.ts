import { viewOf } from '../bytes';
import type { PartitionSpace } from './partition-space';
import type { TopicTable } from './topic-table';

export class Malformed extends Error {}

/**
 * Reads a member's bytes as a leader does, straight into dense numbers. The decoder in protocol/ is for people: it names
 * each field and refuses left-over bytes. A leader ignores those, and what it makes of odd bytes is part of its plan.
 */
export class Cursor {
  private readonly view: DataView;
  private at = 0;

  constructor(
    private readonly source: Uint8Array,
    private readonly table: TopicTable,
  ) {
    this.view = viewOf(source);
  }

  get remaining(): number {
    return this.source.length - this.at;
  }

  int16(): number {
    return this.view.getInt16(this.take(2));
  }

  int32(): number {
    return this.view.getInt32(this.take(4));
  }

  bytes(length: number): Uint8Array | null {
    return length < 0 ? null : this.source.subarray(this.take(length), this.at);
  }

  /** `earlier` is given back if these bytes are the same as its own. Most groups have one subscription, read once. */
  topics(earlier: TopicList | undefined): TopicList {
    const start = this.at;
    if (earlier && this.startsWith(earlier.bytes)) {
      this.at += earlier.bytes.byteLength;
      return earlier;
    }
    const topics = new Int32Array(this.count(2));
    for (let i = 0; i < topics.length; i++) topics[i] = this.topic();
    return { topics, bytes: viewOf(this.source.subarray(start, this.at)) };
  }

  partitions(space: PartitionSpace): Int32Array {
    const partitions = new Int32Array(this.remaining >> 2);
    let size = 0;
    for (let topics = this.count(6); topics > 0; topics--) {
      const topic = this.topic();
      for (let count = this.count(4); count > 0; count--) partitions[size++] = space.numberOf(topic, this.int32());
    }
    return partitions.subarray(0, size);
  }

  private topic(): number {
    const start = this.take(this.int16());
    return this.table.numberOf(this.source, start, this.at);
  }

  private count(leastItemSize: number): number {
    const count = this.int32();
    if (count < 0 || count * leastItemSize > this.remaining) throw new Malformed();
    return count;
  }

  private take(size: number): number {
    if (size < 0 || size > this.remaining) throw new Malformed();
    return (this.at += size) - size;
  }

  private startsWith(prefix: DataView): boolean {
    const { view, at } = this;
    const size = prefix.byteLength;
    if (size > this.remaining) return false;
    // The last word overlaps the one before it. A list has at least its count, so there is one.
    for (let i = 0; i < size - 4; i += 4) if (view.getInt32(at + i) !== prefix.getInt32(i)) return false;
    return view.getInt32(at + size - 4) === prefix.getInt32(size - 4);
  }
}

export interface TopicList {
  topics: Int32Array;
  bytes: DataView;
}
