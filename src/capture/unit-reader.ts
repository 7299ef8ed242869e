import type { Evidence } from './evidence';
import type { ChunkReader } from './form';
import { inMib, LIMITS } from './limits';

/** Each search for the next unit can cost a large checksum, so there is an end to them. */
const MOST_SEARCHES = 100;

/** Cuts a stream into units that each begin with their own size, such as packets or batches of records. */
export abstract class UnitReader implements ChunkReader {
  private pending: Buffer[] = [];
  private pendingSize = 0;
  private needed = 0;
  private offset = 0;
  private isStopped = false;
  private isSearching = false;
  private searches = 0;

  /** `headerSize` bytes are enough to tell any unit's size. */
  constructor(
    protected readonly evidence: Evidence,
    protected headerSize: number,
  ) {}

  push(chunk: Buffer): void {
    if (this.isStopped) return;
    // Only the unit that crosses the edge is copied, not the whole chunk.
    const lacking = this.needed - this.pendingSize;
    if (this.pendingSize > 0 && this.needed > this.headerSize && lacking < chunk.length) {
      this.push(chunk.subarray(0, lacking));
      return this.push(chunk.subarray(lacking));
    }
    this.pending.push(chunk);
    if ((this.pendingSize += chunk.length) < this.needed) return;
    this.cut(this.pending.length > 1 ? Buffer.concat(this.pending) : chunk, false);
  }

  /** A last unit that is cut is passed over, as a file may be copied while it is written. */
  end(): void {
    if (!this.isStopped && this.mayBegin) this.cut(Buffer.concat(this.pending), true);
  }

  /** With the header. Null where the units end before the file does. */
  protected abstract sizeAt(bytes: Buffer, at: number): number | null;

  /** False if the unit is damaged, so that its size cannot be trusted either. */
  protected abstract read(unit: Buffer): boolean;

  /** For units that can be recognised by their header. Reading then goes on after damage. */
  protected mayBegin?(bytes: Buffer, at: number): boolean;

  private cut(bytes: Buffer, isLast: boolean): void {
    let at = 0;
    for (this.needed = this.headerSize; at + this.needed <= bytes.length; this.needed = this.headerSize) {
      if (this.isSearching && !this.mayBegin?.(bytes, at)) {
        at++;
        continue;
      }
      const size = this.sizeAt(bytes, at);
      if (size === null) return void (this.isStopped = true);
      const isSound = size >= this.headerSize && size <= LIMITS.frame;
      const isCut = isSound && at + size > bytes.length;
      this.needed = size;
      if (isCut && !isLast) break;
      const isRead = isSound && !isCut && this.read(bytes.subarray(at, at + size));
      if (!isRead && (!this.mayBegin || ++this.searches > MOST_SEARCHES)) return this.stop(this.offset + at);
      // A unit that seemed cut was damaged, if another is found inside it.
      if (isRead ? this.isSearching : !isCut) this.onDamage();
      this.isSearching = !isRead;
      at += isRead ? size : 1;
    }
    this.offset += at;
    this.pending = at < bytes.length ? [bytes.subarray(at)] : [];
    this.pendingSize = bytes.length - at;
  }

  protected onDamage(): void {
    this.evidence.problems.add(
      `Some parts of ${this.evidence.name} are damaged or too large, and were passed over. Copy it again.`,
    );
  }

  private stop(offset: number): void {
    this.isStopped = true;
    this.evidence.problems.add(
      `${this.evidence.name} is damaged at byte ${offset}, or has a part of over ${inMib(LIMITS.frame)}. It was read up to there. Copy it again.`,
    );
  }
}
