import type { Evidence } from './evidence';
import type { ChunkReader } from './form';
import { inMib, LIMITS } from './limits';

/** Cuts a stream into units that each begin with their own size, such as packets or batches of records. */
export abstract class UnitReader implements ChunkReader {
  private pending: Buffer[] = [];
  private pendingSize = 0;
  private needed = 0;
  private offset = 0;
  private isStopped = false;

  /** `headerSize` bytes are enough to tell any unit's size. */
  constructor(
    protected readonly evidence: Evidence,
    private readonly headerSize: number,
  ) {}

  push(chunk: Buffer): void {
    if (this.isStopped) return;
    this.pending.push(chunk);
    if ((this.pendingSize += chunk.length) < this.needed) return;
    const bytes = this.pending.length > 1 ? Buffer.concat(this.pending) : chunk;
    let at = 0;
    for (this.needed = this.headerSize; at + this.needed <= bytes.length; this.needed = this.headerSize) {
      const size = this.sizeAt(bytes, at);
      if (size === null || size < this.headerSize || size > LIMITS.frame) return this.stop(size, this.offset + at);
      this.needed = size;
      if (at + size > bytes.length) break;
      this.read(bytes.subarray(at, (at += size)));
    }
    this.offset += at;
    this.pending = [bytes.subarray(at)];
    this.pendingSize = bytes.length - at;
  }

  /** A last unit that is cut is passed over, as a file may be copied while it is written. */
  abstract end(): void;

  /** With the header. Null where the units end before the file does. */
  protected abstract sizeAt(bytes: Buffer, at: number): number | null;

  protected abstract read(unit: Buffer): void;

  private stop(size: number | null, offset: number): void {
    this.isStopped = true;
    const problem = `${this.evidence.name} is damaged at byte ${offset}, or has a part of over ${inMib(LIMITS.frame)}. It was read up to there. Copy it again.`;
    if (size !== null) this.evidence.problems.add(problem);
  }
}
