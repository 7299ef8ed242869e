import type { Segment } from './packet';

export interface ByteSink {
  /** What is new of one segment, whose start is where a sender's messages mostly begin. */
  data(bytes: Buffer): void;
  /** This many bytes were sent but not captured. */
  gap(size: number): void;
}

/** Past this, what is missing is taken to be lost, not late. */
const MOST_HELD = { bytes: 4 << 20, segments: 2048 };
/** No repeat is this old: the ports are in use again, and the handshake was not captured. */
const OLDEST_REPEAT = 64 << 20;

/** One direction of a connection: puts segments in order, and drops what repeats. */
export class TcpStream {
  private next: number | undefined;
  private early: Segment[] = [];
  private earlyBytes = 0;

  constructor(private readonly sink: ByteSink) {}

  /** `mayWait`: the stream is worth the memory of waiting for a late segment. */
  take(segment: Segment, mayWait: boolean): void {
    if (segment.isSyn) this.next ??= (segment.sequence + 1) | 0;
    if (segment.isSyn || segment.length === 0) return;
    if (this.lead(segment) < -OLDEST_REPEAT) {
      this.flush();
      this.sink.gap(Infinity);
      this.next = undefined;
    }
    this.next ??= segment.sequence;
    if (this.lead(segment) <= 0 || (!mayWait && this.early.length === 0)) {
      this.deliver(segment);
      return this.deliverDue();
    }
    // A copy, so that a few bytes do not keep a whole chunk of the file.
    const place = this.early.findLastIndex((other) => this.lead(other) <= this.lead(segment)) + 1;
    this.early.splice(place, 0, { ...segment, payload: Buffer.from(segment.payload) });
    this.earlyBytes += segment.payload.length;
    if (this.earlyBytes > MOST_HELD.bytes || this.early.length > MOST_HELD.segments) this.flush();
  }

  /** The peer has all before `ack`, so a hole there will not be filled. What waits behind it came before the peer's reply. */
  acknowledge(ack: number): void {
    while (this.early.length > 0 && ((ack - this.early[0].sequence) | 0) > 0) this.deliverEarliest();
    this.deliverDue();
  }

  /** Gives up on what is missing. */
  flush(): void {
    while (this.early.length > 0) this.deliverEarliest();
  }

  /** How far the segment starts after the next byte that is due. Sequence numbers wrap. */
  private lead({ sequence }: Segment): number {
    return (sequence - (this.next ?? sequence)) | 0;
  }

  private deliverDue(): void {
    while (this.early.length > 0 && this.lead(this.early[0]) <= 0) this.deliverEarliest();
  }

  private deliverEarliest(): void {
    const [segment] = this.early.splice(0, 1);
    this.earlyBytes -= segment.payload.length;
    this.deliver(segment);
  }

  private deliver(segment: Segment): void {
    const { sequence, payload, length } = segment;
    const lead = this.lead(segment);
    const repeated = Math.max(-lead, 0);
    if (repeated >= length) return;
    this.next = (sequence + length) | 0;
    if (lead > 0) this.sink.gap(lead);
    if (repeated < payload.length) this.sink.data(repeated > 0 ? payload.subarray(repeated) : payload);
    if (payload.length < length) this.sink.gap(length - Math.max(payload.length, repeated));
  }
}
