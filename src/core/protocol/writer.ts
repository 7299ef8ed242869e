import { toUtf8 } from '../bytes';
import type { Partitions } from '../group/partitions';

/** The reverse of Reader, for the few things that are ever encoded: a previewed subscription and a read-only request. */
export class Writer {
  private readonly written: number[] = [];

  constructor(private readonly isFlexible = false) {}

  int8(value: number): this {
    this.written.push(value & 0xff);
    return this;
  }

  int16(value: number): this {
    return this.int8(value >> 8).int8(value);
  }

  int32(value: number): this {
    return this.int16(value >> 16).int16(value);
  }

  int64(value: bigint): this {
    return this.int32(Number(BigInt.asIntN(32, value >> 32n))).int32(Number(BigInt.asIntN(32, value)));
  }

  string(text: string | null): this {
    return this.sized(text === null ? null : toUtf8(text), 2);
  }

  bytes(bytes: Uint8Array | null): this {
    return this.sized(bytes, 4);
  }

  array<T>(items: readonly T[], write: (item: T) => void): this {
    this.length(items.length, 4);
    for (const item of items) write(item);
    return this;
  }

  nullArray(): this {
    return this.length(-1, 4);
  }

  partitions(list: Partitions): this {
    return this.array(list, ({ topic, partitions }) => this.string(topic).array(partitions, (p) => this.int32(p)));
  }

  /** Ends a struct. */
  taggedFields(): this {
    return this.isFlexible ? this.int8(0) : this;
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.written);
  }

  private sized(bytes: Uint8Array | null, size: 2 | 4): this {
    this.length(bytes?.length ?? -1, size);
    for (const byte of bytes ?? []) this.written.push(byte);
    return this;
  }

  private length(length: number, size: 2 | 4): this {
    if (!this.isFlexible) return size === 2 ? this.int16(length) : this.int32(length);
    let rest = length + 1;
    for (; rest >= 0x80; rest >>>= 7) this.int8(rest | 0x80);
    return this.int8(rest);
  }
}
