import type { TcpSegment } from './packet';

/** Receives the bytes of one direction of a connection, in order. */
export interface ByteSink {
  /** The new bytes of one segment. A message usually begins at the start of a segment. */
  onData(bytes: Buffer): void;
  /** This many bytes were sent but not captured. */
  onGap(size: number): void;
}

/** When this much data is waiting for a missing segment, the missing segment is taken to be lost. */
const MAX_WAITING = { bytes: 4 << 20, segments: 2048 };
/**
 * A segment this far behind is no retransmission. It is from a new connection on the same ports, whose SYN was not
 * captured.
 */
const MAX_RETRANSMIT_BYTES_BEHIND = 64 << 20;

/** One direction of a connection: puts segments in order, and drops retransmitted bytes. */
export class TcpStream {
  /** The sequence number of the next byte to deliver. */
  private nextSequence: number | undefined;
  /** Segments that arrived while an earlier segment was missing, sorted by sequence number. */
  private earlySegments: TcpSegment[] = [];
  private earlyBytes = 0;

  constructor(private readonly sink: ByteSink) {}

  /** `mayWait` says whether this stream matters enough to hold segments in memory while an earlier one is missing. */
  addSegment(segment: TcpSegment, mayWait: boolean): void {
    if (segment.isSyn) this.nextSequence ??= (segment.sequence + 1) | 0;
    if (segment.isSyn || segment.sentLength === 0) return;
    if (this.bytesAhead(segment) < -MAX_RETRANSMIT_BYTES_BEHIND) {
      this.flush();
      this.sink.onGap(Infinity);
      this.nextSequence = undefined;
    }
    this.nextSequence ??= segment.sequence;
    if (this.bytesAhead(segment) <= 0 || (!mayWait && this.earlySegments.length === 0)) {
      this.deliver(segment);
      return this.deliverUpToNextGap();
    }
    // The payload is copied, so that a few bytes do not keep a whole chunk of the file in memory.
    const place = this.earlySegments.findLastIndex((other) => this.bytesAhead(other) <= this.bytesAhead(segment)) + 1;
    this.earlySegments.splice(place, 0, { ...segment, payload: Buffer.from(segment.payload) });
    this.earlyBytes += segment.payload.length;
    if (this.earlyBytes > MAX_WAITING.bytes || this.earlySegments.length > MAX_WAITING.segments) this.flush();
  }

  /**
   * The peer has received every byte before `ack`, so missing bytes there will not be sent again. The segments that
   * wait for them are delivered now, so that they come before the peer's reply.
   */
  acknowledge(ack: number): void {
    while (this.earlySegments.length > 0 && ((ack - this.earlySegments[0].sequence) | 0) > 0) this.deliverEarliest();
    this.deliverUpToNextGap();
  }

  /** Stops waiting for missing segments, and delivers the rest. */
  flush(): void {
    while (this.earlySegments.length > 0) this.deliverEarliest();
  }

  /** How far the segment starts after the next byte that is due. Sequence numbers wrap. */
  private bytesAhead({ sequence }: TcpSegment): number {
    return (sequence - (this.nextSequence ?? sequence)) | 0;
  }

  private deliverUpToNextGap(): void {
    while (this.earlySegments.length > 0 && this.bytesAhead(this.earlySegments[0]) <= 0) this.deliverEarliest();
  }

  private deliverEarliest(): void {
    const [segment] = this.earlySegments.splice(0, 1);
    this.earlyBytes -= segment.payload.length;
    this.deliver(segment);
  }

  private deliver(segment: TcpSegment): void {
    const { sequence, payload, sentLength } = segment;
    const ahead = this.bytesAhead(segment);
    const repeated = Math.max(-ahead, 0);
    if (repeated >= sentLength) return;
    this.nextSequence = (sequence + sentLength) | 0;
    if (ahead > 0) this.sink.onGap(ahead);
    if (repeated < payload.length) this.sink.onData(repeated > 0 ? payload.subarray(repeated) : payload);
    if (payload.length < sentLength) this.sink.onGap(sentLength - Math.max(payload.length, repeated));
  }
}
