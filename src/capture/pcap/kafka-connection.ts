import { frameReadings, readFrameOf } from '../../core/protocol/frame';
import type { GroupMessage } from '../../core/protocol/group-messages';
import { readMetadataResponse } from '../../core/protocol/metadata';
import { read, type Reader } from '../../core/protocol/reader';
import { clientOf } from '../client-names';
import type { Conversation } from '../conversation';
import type { Evidence } from '../evidence';
import { Framer, type Verdict } from './framer';
import type { Segment } from './packet';
import { TcpStream } from './tcp-stream';

const [METADATA, JOIN_GROUP, SYNC_GROUP, API_VERSIONS, CONSUMER_GROUP_HEARTBEAT] = [3, 11, 14, 18, 68];
/** Well above the highest that exist. */
const [MOST_API_KEY, MOST_API_VERSION] = [150, 40];
const MOST_UNANSWERED = 1000;

export interface Listener {
  evidence: Evidence;
  conversation: Conversation;
  /** A frame is about to be read, or one that was wanted is not whole. */
  onFrame(size: number): void;
  onCut(): void;
}

/** One TCP connection that may carry Kafka. Whichever side sends something like a request's header is the client. */
export class KafkaConnection {
  private readonly streams = [0, 1].map(
    (side) => new TcpStream(new Framer((head, isInStep) => this.judge(side, head, isInStep))),
  );
  /** By correlation id. A response names neither its API nor its version. */
  private readonly unanswered = new Map<number, { key: number; version: number }>();
  private clientSide: number | undefined;
  private clientId: string | null = null;
  private client: string | null = null;
  private bytesSeen = 0;

  constructor(
    private readonly listener: Listener,
    private readonly channel: string,
  ) {}

  get isKafka(): boolean {
    return this.clientSide !== undefined;
  }

  take(side: number, segment: Segment): void {
    this.streams[side].take(segment, this.isKafka || this.bytesSeen < 1 << 16);
    this.bytesSeen += segment.length;
  }

  end(): void {
    for (const side of this.clientSide === 1 ? [1, 0] : [0, 1]) this.streams[side].flush();
  }

  private judge(side: number, head: Buffer, isInStep: boolean): Verdict {
    if (this.clientSide !== 1 - side && isRequest(head, this.isKafka)) {
      this.clientSide = side;
      return this.onRequest(head.readInt16BE(4), head.readInt16BE(6), head.readInt32BE(8));
    }
    if (this.clientSide === side) return isInStep ? 'skip' : null;
    const correlationId = head.readInt32BE(4);
    // Its request may be waiting behind a segment that was never captured.
    if (this.isKafka && isInStep && !this.unanswered.has(correlationId)) this.streams[1 - side].flush();
    const request = this.unanswered.get(correlationId);
    if (!request)
      return isJoinResponse(head) ? this.wanted((frame) => this.onLoneResponse(frame)) : isInStep ? 'skip' : null;
    this.unanswered.delete(correlationId);
    const { key, version } = request;
    if (key === METADATA) return { onFrame: (frame) => this.onMetadata(frame, version), onCut: () => undefined };
    if (key === JOIN_GROUP) return this.wanted((frame) => this.hear(frame, 'join-group-response', version));
    return key === SYNC_GROUP ? this.wanted((frame) => this.hear(frame, 'sync-group-response', version)) : 'skip';
  }

  private onRequest(key: number, version: number, correlationId: number): Verdict {
    // A producer with acks=0 is never answered.
    if (this.unanswered.size >= MOST_UNANSWERED) this.unanswered.clear();
    this.unanswered.set(correlationId, { key, version });
    if (key === JOIN_GROUP) return this.wanted((frame) => this.hear(frame, 'join-group-request', version));
    if (key === SYNC_GROUP) return this.wanted((frame) => this.hear(frame, 'sync-group-request', version));
    const onStart = (use: (reader: Reader) => void): Verdict => ({
      onFrame: (frame) => readStart(frame, use),
      onCut: () => undefined,
    });
    if (key === API_VERSIONS && version >= 3)
      return onStart((reader) => (this.client = clientOf(reader.string('name'), reader.string('version'))));
    if (key === CONSUMER_GROUP_HEARTBEAT)
      return onStart((reader) => this.listener.evidence.mention({ groupId: reader.string('groupId'), isKip848: true }));
    return 'skip';
  }

  private wanted(onFrame: (frame: Uint8Array) => void): Verdict {
    return { onFrame, onCut: () => this.listener.onCut() };
  }

  private hear(bytes: Uint8Array, kind: GroupMessage['kind'], version: number): void {
    const { value } = readFrameOf({ bytes }, kind, version);
    if (!value) {
      const { evidence } = this.listener;
      return void evidence.problems.add(
        `A ${kind} v${version} in ${evidence.name} does not decode, and was passed over. If that version is new, update Rebalance Lens.`,
      );
    }
    this.clientId = value.clientId ?? this.clientId;
    this.pass(value.message, bytes.length);
  }

  /** A JoinGroup can wait for minutes, so a capture often starts after the request. */
  private onLoneResponse(bytes: Uint8Array): void {
    const frame = frameReadings({ bytes }, {}, 'join-group-response').find(({ value }) => value)?.value;
    if (frame) this.pass(frame.message, bytes.length);
  }

  private pass(message: GroupMessage, size: number): void {
    const { clientId, client, channel } = this;
    this.listener.onFrame(size);
    this.listener.conversation.hear({ message, clientId, groupId: null, client, channel });
  }

  private onMetadata(bytes: Uint8Array, version: number): void {
    const { value } = read({ bytes: bytes.subarray(8) }, {}, 'Metadata', (reader) => {
      reader.isFlexible = version >= 9;
      reader.taggedFields();
      const metadata = readMetadataResponse(reader, version);
      reader.rest('rest');
      return metadata;
    });
    for (const [topic, racks] of value?.topics ?? [])
      if (racks.length > 0) this.listener.conversation.topics.set(topic, racks);
  }
}

/** Until a connection is known to be Kafka's, the client id has to be text too. */
function isRequest(head: Buffer, isKafka: boolean): boolean {
  if (head.length < 14) return false;
  const [key, version, idLength] = [head.readUInt16BE(4), head.readUInt16BE(6), head.readInt16BE(12)];
  const fits =
    key <= MOST_API_KEY && version <= MOST_API_VERSION && idLength >= -1 && 10 + idLength <= head.readInt32BE(0);
  // A response with a small correlation id and no error would pass for a Produce request with no client id.
  return (
    fits &&
    (isKafka ||
      (idLength > 0
        ? head.subarray(14, 14 + idLength).every((byte) => byte >= 0x20 || byte === 0x1b) && head.length > 14
        : key > 0))
  );
}

/** No throttling, no error and a generation, after a header with or without tagged fields. */
function isJoinResponse(head: Buffer): boolean {
  return (
    head.length >= 20 &&
    [14, 15].some((at) => head.subarray(8, at + 1).every((byte) => byte === 0) && head.readInt32BE(at) > 0)
  );
}

/** Reads the first fields of a flexible request. */
function readStart(bytes: Uint8Array, use: (reader: Reader) => void): void {
  read({ bytes: bytes.subarray(12) }, {}, 'request', (reader) => {
    reader.nullableString('clientId');
    reader.isFlexible = true;
    reader.taggedFields();
    use(reader);
  });
}
