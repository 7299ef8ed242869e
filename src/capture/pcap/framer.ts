import { LIMITS } from '../limits';
import type { ByteSink } from './tcp-stream';

/** What to do with a frame, or null if these bytes do not begin one. */
export type Verdict = { onFrame: (frame: Uint8Array) => void; onCut: () => void } | 'skip' | null;

/** Enough to judge a frame by: its size, and the start of a request's header or of a response. */
const HEAD_SIZE = 20;

/** Cuts one direction of a connection into Kafka frames. It keeps only those that are wanted, and can find its place. */
export class Framer implements ByteSink {
  /** The last frame ended where its size said, so the next bytes begin another. */
  private isInStep = false;
  private head: Buffer = Buffer.alloc(0);
  private frame: { left: number; parts: Buffer[]; verdict: NonNullable<Verdict> } | undefined;

  constructor(private readonly judge: (head: Buffer, isInStep: boolean) => Verdict) {}

  data(bytes: Buffer, isBoundary: boolean): void {
    if (!this.frame && !this.isInStep && this.head.length === 0 && !isBoundary) return;
    let rest = this.head.length > 0 ? Buffer.concat([this.head, bytes]) : bytes;
    const wasHeld = this.head.length > 0 && !this.isInStep;
    this.head = this.head.subarray(0, 0);
    while (rest.length > 0) {
      if (!this.frame && !this.begin(rest)) {
        // What was held from the last segment may have been the tail of something else.
        if (wasHeld && this.head.length === 0 && isBoundary) this.data(bytes, true);
        return;
      }
      rest = rest.subarray(this.consume(rest));
    }
  }

  gap(size: number): void {
    const { frame } = this;
    if (frame && frame.verdict !== 'skip') frame.verdict.onCut();
    this.head = this.head.subarray(0, 0);
    this.isInStep = frame !== undefined && size <= frame.left;
    this.frame = frame && size < frame.left ? { left: frame.left - size, parts: [], verdict: 'skip' } : undefined;
  }

  private begin(bytes: Buffer): boolean {
    const size = bytes.length < 4 ? HEAD_SIZE : bytes.readInt32BE(0);
    const isPlausible = size >= 4 && size <= LIMITS.frame;
    if (isPlausible && bytes.length < Math.min(HEAD_SIZE, 4 + size)) {
      this.head = Buffer.from(bytes);
      return false;
    }
    const verdict = isPlausible ? this.judge(bytes.subarray(0, 4 + size), this.isInStep) : null;
    this.isInStep = verdict !== null;
    if (verdict) this.frame = { left: 4 + size, parts: [], verdict };
    return this.isInStep;
  }

  /** Gives how many of the bytes belong to the frame. */
  private consume(bytes: Buffer): number {
    const { frame } = this;
    if (!frame) return bytes.length;
    const size = Math.min(frame.left, bytes.length);
    if (frame.verdict !== 'skip') frame.parts.push(Buffer.from(bytes.subarray(0, size)));
    if ((frame.left -= size) > 0) return size;
    this.frame = undefined;
    if (frame.verdict !== 'skip') frame.verdict.onFrame(new Uint8Array(Buffer.concat(frame.parts)));
    return size;
  }
}
