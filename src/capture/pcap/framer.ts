import { BYTE_LIMITS } from '../limits';
import type { ByteSink } from './tcp-stream';

/**
 * What to do with a frame: collect it for `onFrame`, or skip it. `onCut` is called instead if a part of the frame is
 * lost. Null means that the bytes do not begin a frame.
 */
export type FrameAction = { onFrame: (frame: Uint8Array) => void; onCut: () => void } | 'skip' | null;

/**
 * The bytes needed to decide what to do with a frame: its size, and the start of a request's header or of a response.
 */
const FRAME_HEAD_BYTES = 21;

/**
 * Splits one direction of a connection into Kafka frames, and keeps only the wanted ones. If the capture starts in the
 * middle of a frame or loses bytes, it searches for the start of the next frame.
 */
export class Framer implements ByteSink {
  /** True if the last frame ended where its size said, so that the next bytes begin a frame. */
  private isAligned = false;
  /** Segments that are too short to decide on. While the framer is not aligned, any of them may begin a frame. */
  private undecidedSegments: Buffer[] = [];
  /** `left` is the number of the frame's bytes that have yet to arrive. */
  private currentFrame: { left: number; parts: Buffer[]; action: NonNullable<FrameAction> } | undefined;

  /** `onLoss` is called when bytes are missing in which a frame may have begun. */
  constructor(
    private readonly actionFor: (head: Buffer, isAligned: boolean) => FrameAction,
    private readonly onLoss: () => void,
  ) {}

  onData(bytes: Buffer): void {
    for (let rest = bytes; ;) {
      // What the search found may only look like a frame, and skipping its size would skip real frames. So the search
      // goes on inside it.
      const isGuess = !this.isAligned && this.currentFrame?.action === 'skip' && rest.length < this.currentFrame.left;
      const begun = !this.currentFrame || isGuess ? this.findFrameStart(rest) : null;
      rest = begun ?? rest;
      const used = this.consume(rest);
      if (used === rest.length) return;
      rest = rest.subarray(used);
    }
  }

  onGap(size: number): void {
    const { currentFrame } = this;
    if (currentFrame && currentFrame.action !== 'skip') currentFrame.action.onCut();
    this.undecidedSegments = [];
    if (currentFrame && size <= currentFrame.left) {
      this.isAligned ||= size === currentFrame.left;
    } else {
      this.isAligned = false;
      this.onLoss();
    }
    this.currentFrame =
      currentFrame && size < currentFrame.left
        ? { left: currentFrame.left - size, parts: [], action: 'skip' }
        : undefined;
  }

  /** If a frame begins in these bytes or in the undecided segments, returns the bytes from the start of the frame. */
  private findFrameStart(bytes: Buffer): Buffer | null {
    do {
      const head = this.undecidedSegments.length > 0 ? Buffer.concat([...this.undecidedSegments, bytes]) : bytes;
      const size = head.length < 4 ? FRAME_HEAD_BYTES : head.readInt32BE(0);
      const isPlausible = size >= 4 && size <= BYTE_LIMITS.frame;
      if (isPlausible && head.length < Math.min(FRAME_HEAD_BYTES, 4 + size)) {
        this.undecidedSegments.push(Buffer.from(bytes));
        return null;
      }
      const action = isPlausible ? this.actionFor(head.subarray(0, 4 + size), this.isAligned) : null;
      if (action) {
        this.currentFrame = { left: 4 + size, parts: [], action };
        this.undecidedSegments = [];
        return head;
      }
      this.isAligned = false;
    } while (this.undecidedSegments.shift());
    return null;
  }

  /** Adds bytes to the current frame, and returns how many of them were used. */
  private consume(bytes: Buffer): number {
    const { currentFrame } = this;
    if (!currentFrame) return bytes.length;
    const size = Math.min(currentFrame.left, bytes.length);
    if (currentFrame.action !== 'skip') currentFrame.parts.push(Buffer.from(bytes.subarray(0, size)));
    if ((currentFrame.left -= size) > 0) return size;
    this.currentFrame = undefined;
    this.undecidedSegments = [];
    this.isAligned = true;
    if (currentFrame.action !== 'skip') currentFrame.action.onFrame(new Uint8Array(Buffer.concat(currentFrame.parts)));
    return size;
  }
}
