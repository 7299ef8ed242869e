import type { Evidence } from './evidence';
import type { ChunkReader } from './form';
import { formatMib, BYTE_LIMITS } from './limits';

/** Trying a damaged unit can cost a checksum over many bytes, so reading stops after this many failures. */
const MAX_FAILED_UNITS = 100;

/** Splits a stream into units that each begin with their own size, such as packets or record batches. */
export abstract class UnitReader implements ChunkReader {
  /** Bytes that have arrived, but do not yet make a whole unit. */
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  /** Where the pending bytes start in the file. */
  private fileOffset = 0;
  /** How many bytes must be pending before reading can go on. */
  private neededBytes = 0;
  private isStopped = false;
  /** True after a unit could not be read, while the reader looks for the next unit byte by byte. */
  private isSearching = false;
  private failedUnits = 0;

  /** `headerSize` bytes are enough to tell any unit's size. */
  constructor(
    protected readonly evidence: Evidence,
    protected headerSize: number,
  ) {}

  push(chunk: Buffer): void {
    if (this.isStopped) return;
    // A unit that spans two chunks is completed first, so that only that unit is copied and not the whole chunk.
    const lacking = this.neededBytes - this.pendingBytes;
    if (this.pendingBytes > 0 && this.neededBytes > this.headerSize && lacking < chunk.length) {
      this.push(chunk.subarray(0, lacking));
      return this.push(chunk.subarray(lacking));
    }
    this.pending.push(chunk);
    this.pendingBytes += chunk.length;
    if (this.pendingBytes >= this.neededBytes)
      this.readUnits(this.pending.length > 1 ? Buffer.concat(this.pending) : chunk, false);
  }

  /** An incomplete last unit is not reported as damage, because a file may be copied while it is being written. */
  end(): void {
    if (!this.isStopped && this.mayBeginUnit) this.readUnits(Buffer.concat(this.pending), true);
  }

  /** The size of the unit at this offset, including its header. Null if the rest of the file holds no units. */
  protected abstract unitSizeAt(bytes: Buffer, at: number): number | null;

  /** Returns false if the unit is damaged, in which case its size cannot be trusted either. */
  protected abstract readUnit(unit: Buffer): boolean;

  /** Whether a unit may begin at this offset. If a format implements this, reading can go on after a damaged unit. */
  protected mayBeginUnit?(bytes: Buffer, at: number): boolean;

  protected reportDamage(): void {
    this.evidence.problems.add(
      `Some parts of ${this.evidence.fileName} are damaged or too large, and were passed over. Copy it again.`,
    );
  }

  /** Reads every whole unit in the bytes, and leaves the rest pending. */
  private readUnits(bytes: Buffer, isEndOfFile: boolean): void {
    let at = 0;
    let incompleteSize = 0;
    while (!this.isStopped && at + this.headerSize <= bytes.length) {
      if (this.isSearching && !this.mayBeginUnit?.(bytes, at)) {
        at++;
        continue;
      }
      const size = this.unitSizeAt(bytes, at);
      if (size === null) {
        this.isStopped = true;
        break;
      }
      const isValidSize = size >= this.headerSize && size <= BYTE_LIMITS.frame;
      const isIncomplete = isValidSize && at + size > bytes.length;
      if (isIncomplete && !isEndOfFile) {
        incompleteSize = size;
        break;
      }
      if (isValidSize && !isIncomplete && this.readUnit(bytes.subarray(at, at + size))) {
        // If the search began at a unit that only looked incomplete, a later good unit shows that its size was damaged.
        if (this.isSearching) this.reportDamage();
        this.isSearching = false;
        at += size;
      } else {
        this.onFailedUnit(this.fileOffset + at, isIncomplete);
        at++;
      }
    }
    this.neededBytes = Math.max(incompleteSize, this.headerSize);
    this.fileOffset += at;
    this.pending = at < bytes.length ? [bytes.subarray(at)] : [];
    this.pendingBytes = bytes.length - at;
  }

  /** Starts a search for the next unit if that is possible, and otherwise stops reading. */
  private onFailedUnit(offset: number, isIncomplete: boolean): void {
    if (this.mayBeginUnit && ++this.failedUnits <= MAX_FAILED_UNITS) {
      this.isSearching = true;
      if (!isIncomplete) this.reportDamage();
      return;
    }
    this.isStopped = true;
    this.evidence.problems.add(
      `${this.evidence.fileName} is damaged at byte ${offset}, or has a part of over ${formatMib(BYTE_LIMITS.frame)}. It was read up to there. Copy it again.`,
    );
  }
}
