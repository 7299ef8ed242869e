import { MessagePairer } from '../message-pairer';
import { fromEpoch } from '../../core/model/time';
import type { Evidence } from '../evidence';
import { KafkaConnection, type ConnectionListener } from './kafka-connection';
import type { TcpSegment } from './packet';

/**
 * Above this number, old connections are dropped: first those without Kafka traffic, and last those with group
 * messages.
 */
const MAX_CONNECTIONS = 20_000;

/** Every TCP connection of a capture, on any port. */
export class Connections implements ConnectionListener {
  readonly pairer: MessagePairer;
  private readonly open = new Map<string, { connection: KafkaConnection; synSequence?: number }>();
  private nextConnectionId = 0;
  /** Old connections are closed when this many are open. */
  private nextCleanupAtCount = MAX_CONNECTIONS;
  private packetEpochMillis = 0;
  private readonly seen = { kafka: false, tls: false, cutPackets: false, cutFrames: false };

  constructor(readonly evidence: Evidence) {
    this.pairer = new MessagePairer(evidence);
  }

  addSegment(segment: TcpSegment, epochMillis: number): void {
    const { connectionKey, side, isOpening, sequence, payload } = segment;
    this.packetEpochMillis = epochMillis;
    if (payload.length < segment.sentLength) this.onTruncatedPacket();
    this.seen.tls ||=
      payload.length > 5 && (payload[0] === 0x16 || payload[0] === 0x17) && payload[1] === 3 && payload[2] <= 4;
    let entry = this.open.get(connectionKey);
    // A new SYN on the same addresses and ports starts a new connection.
    if (entry && isOpening && entry.synSequence !== sequence) entry = this.close(connectionKey);
    if (!entry) {
      if (this.open.size >= this.nextCleanupAtCount) this.closeOldConnections();
      entry = {
        connection: new KafkaConnection(this, String(this.nextConnectionId++)),
        synSequence: isOpening ? sequence : undefined,
      };
      this.open.set(connectionKey, entry);
    }
    entry.connection.addSegment(side, segment);
    this.seen.kafka ||= entry.connection.isKafka;
  }

  onFrame(size: number): void {
    this.evidence.countKeptBytes(size);
    this.evidence.at = fromEpoch(this.packetEpochMillis);
  }

  /** The capture has less of a packet than was sent. */
  onTruncatedPacket(): void {
    this.seen.cutPackets = true;
  }

  onLostGroupMessage(): void {
    this.seen.cutFrames = true;
  }

  end(): void {
    for (const key of [...this.open.keys()]) this.close(key);
    this.pairer.end();
    const { fileName, isEmpty, problems } = this.evidence;
    const { kafka, tls, cutPackets, cutFrames } = this.seen;

    if (cutPackets && (cutFrames || isEmpty)) {
      problems.add(
        `The packets in ${fileName} were cut short by a snap length, and group messages with them. Capture again with tcpdump -s 0.`,
      );
    } else if (cutFrames) {
      problems.add(
        `Packets are missing from ${fileName}, and perhaps group messages with them. Capture again with a larger buffer: tcpdump -B 65536.`,
      );
    } else if (isEmpty && tls && !kafka) {
      problems.add(
        `The traffic in ${fileName} is TLS, and cannot be read. Collect the leader’s DEBUG log, the broker’s request log or a dump of __consumer_offsets instead.`,
      );
    } else if (isEmpty) {
      problems.add(
        `${fileName} has ${kafka ? 'Kafka traffic, but no JoinGroup or ConsumerGroupHeartbeat' : 'no Kafka traffic'}. Capture the coordinator’s port during a rebalance.`,
      );
    }
  }

  private close(key: string): undefined {
    this.open.get(key)?.connection.end();
    this.open.delete(key);
    return undefined;
  }

  private closeOldConnections(): void {
    const closable = [...this.open].filter(([, { connection }]) => this.open.size > maxOpenToKeep(connection));
    for (const [key] of closable.slice(0, MAX_CONNECTIONS / 2)) this.close(key);
    this.nextCleanupAtCount = this.open.size + MAX_CONNECTIONS / 2;
  }
}

/** The connection may be closed once more than this many connections are open. */
function maxOpenToKeep({ hasGroupMessages, isKafka }: KafkaConnection): number {
  if (hasGroupMessages) return 3 * MAX_CONNECTIONS;
  return isKafka ? 1.5 * MAX_CONNECTIONS : 0;
}
