import { toUtf8 } from '../bytes';
import type { Partitions } from '../model/partitions';

/**
 * The reverse of Reader, for the few things that are ever encoded: a subscription, an assignment and a read-only
 * request.
 */
export class Writer {
  private buffer = new Uint8Array(64);
  private size = 0;

  constructor(private readonly isFlexible = false) {}

  int8(value: number): this {
    const at = this.reserve(1);
    this.buffer[at] = value;
    return this;
  }

  int16(value: number): this {
    const at = this.reserve(2);
    this.buffer[at] = value >> 8;
    this.buffer[at + 1] = value;
    return this;
  }

  int32(value: number): this {
    const at = this.reserve(4);
    const { buffer } = this;
    buffer[at] = value >> 24;
    buffer[at + 1] = value >> 16;
    buffer[at + 2] = value >> 8;
    buffer[at + 3] = value;
    return this;
  }

  int64(value: bigint): this {
    return this.int32(Number(BigInt.asIntN(32, value >> 32n))).int32(Number(BigInt.asIntN(32, value)));
  }

  string(text: string | null): this {
    if (text === null) return this.writeLength(-1, 2);
    // Names are nearly always ASCII, which needs no encoder.
    const start = this.size;
    const at = this.writeLength(text.length, 2).reserve(text.length);
    let bits = 0;
    for (let i = 0; i < text.length; i++) bits |= this.buffer[at + i] = Math.min(text.charCodeAt(i), 0x80);
    if (bits < 0x80) return this;
    this.size = start;
    const bytes = toUtf8(text);
    return this.writeLength(bytes.length, 2).appendBytes(bytes);
  }

  bytes(bytes: Uint8Array | null): this {
    return bytes ? this.writeLength(bytes.length, 4).appendBytes(bytes) : this.writeLength(-1, 4);
  }

  private appendBytes(bytes: Uint8Array): this {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  array<T>(items: readonly T[], write: (item: T) => void): this {
    this.writeLength(items.length, 4);
    for (const item of items) write(item);
    return this;
  }

  nullArray(): this {
    return this.writeLength(-1, 4);
  }

  partitions(list: Partitions): this {
    this.writeLength(list.length, 4);
    for (const { topic, partitions } of list) {
      this.string(topic).writeLength(partitions.length, 4);
      for (const partition of partitions) this.int32(partition);
    }
    return this;
  }

  /** Writes the empty list of tagged fields that ends a struct in a flexible version. */
  taggedFields(): this {
    return this.isFlexible ? this.int8(0) : this;
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.size);
  }

  /**
   * Makes room for `count` bytes and returns their offset. It may replace `this.buffer`, so read `this.buffer` only
   * after the call.
   */
  private reserve(count: number): number {
    if (this.size + count > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.size + count));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return (this.size += count) - count;
  }

  private writeLength(length: number, size: 2 | 4): this {
    if (!this.isFlexible) return size === 2 ? this.int16(length) : this.int32(length);
    let rest = length + 1;
    for (; rest >= 0x80; rest >>>= 7) this.int8(rest | 0x80);
    return this.int8(rest);
  }
}
