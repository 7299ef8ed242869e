// librdkafka does not export its assignors. This mock broker makes a real consumer the leader of any round: it sends
// that round's JoinGroup and Metadata responses, and reads the plan in the SyncGroup request.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { array, bytes, cat, int16, int32, string } from '../../support/wire';
import { fieldsOf, partitionsIn } from '../harness/assignment';
import type { Answer } from '../harness/library';
import type { LeaderRound } from '../harness/rounds';

const [METADATA, FIND_COORDINATOR, JOIN_GROUP, SYNC_GROUP, API_VERSIONS] = [3, 10, 11, 14, 18];
const [UNKNOWN_TOPIC, UNSUPPORTED_VERSION] = [3, 35];
/** By API key, the highest version. librdkafka joins a group only if the broker also has offsets and heartbeats. */
const VERSIONS = { 3: 1, 8: 2, 9: 1, 10: 0, 11: 5, 12: 0, 13: 0, 14: 0, 18: 0 };
/** Each rack has one broker, and all brokers are this mock. */
const RACKS = ['az1', 'az2', 'az3'];
/** The topic to which the consumers themselves subscribe. A leader plans only from the JoinGroup response. */
const LOBBY = 'lobby';

type Fields = ReturnType<typeof fieldsOf>;

export class MockCoordinator {
  private readonly server = createServer((socket) => this.serve(socket));
  private readonly sockets = new Set<Socket>();
  /** The consumers whose JoinGroup request has no answer yet. */
  private readonly waiting: { clientId: string; respond: (body: Buffer) => void }[] = [];
  private onJoin = (): void => undefined;
  private current?: { round: LeaderRound; clientId: string; finish: (answer: Answer) => void };
  private port = 0;

  /** Returns the port. */
  async listen(): Promise<number> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    return this.port;
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }

  async assign(round: LeaderRound): Promise<Answer> {
    if (this.waiting.length === 0) await new Promise<void>((resolve) => (this.onJoin = resolve));
    const { clientId, respond } = this.waiting.shift()!;
    const members = round.members.map(({ memberId, groupInstanceId, metadata }) =>
      cat(string(memberId), string(groupInstanceId), bytes(metadata)),
    );
    const leaderId = string(round.leaderId);
    respond(cat(int32(0), int16(0), int32(6), string(round.protocol), leaderId, leaderId, array(members)));
    return new Promise((finish) => (this.current = { round, clientId, finish }));
  }

  /** Gives this answer if the consumer has ended while it led a round, and before it sent a plan. */
  onConsumerEnd(clientId: string, answer: Answer): void {
    if (this.current?.clientId === clientId) this.current.finish(answer);
  }

  private serve(socket: Socket): void {
    this.sockets.add(socket.setNoDelay());
    socket.on('error', () => undefined).on('close', () => this.sockets.delete(socket));
    let unread = Buffer.of();
    socket.on('data', (data: Buffer) => {
      unread = cat(unread, data);
      while (unread.length >= 4 && unread.length >= 4 + unread.readInt32BE()) {
        const end = 4 + unread.readInt32BE();
        this.onRequest(fieldsOf(unread.subarray(4, end)), socket);
        unread = unread.subarray(end);
      }
    });
  }

  private onRequest(read: Fields, socket: Socket): void {
    const [key, version, correlationId, clientId] = [read.int16(), read.int16(), read.int32(), read.string()];
    const respond = (body: Buffer): void => void socket.write(bytes(cat(int32(correlationId), body)));
    const led = this.current?.clientId === clientId ? this.current : undefined;
    switch (key) {
      case API_VERSIONS: {
        const apis = Object.entries(VERSIONS).map(([api, highest]) =>
          cat(int16(Number(api)), int16(0), int16(highest)),
        );
        return respond(cat(int16(version > 0 ? UNSUPPORTED_VERSION : 0), array(apis)));
      }
      case METADATA:
        return respond(this.metadata(read.array(read.string), led?.round));
      case FIND_COORDINATOR:
        return respond(cat(int16(0), this.broker(0)));
      case JOIN_GROUP:
        this.waiting.push({ clientId, respond });
        return this.onJoin();
      case SYNC_GROUP:
        led?.finish(planIn(read, led.round));
        return respond(cat(int16(0), bytes(Buffer.of())));
    }
  }

  private broker(nodeId: number): Buffer {
    return cat(int32(nodeId), string('127.0.0.1'), int32(this.port));
  }

  private metadata(asked: string[], round?: LeaderRound): Buffer {
    const orders = new Map([[LOBBY, [0]], ...Object.entries(round?.partitionOrder ?? {})]);
    const racksByTopic = new Map(Object.entries(round?.replicaRacks ?? {}));
    const placeOf = (topic: string): number => round?.topicOrder?.indexOf(topic) ?? 0;
    const topics = asked
      .toSorted((a, b) => placeOf(a) - placeOf(b))
      .map((topic) => {
        const partitions = (orders.get(topic) ?? []).map((index) => {
          const racks = racksByTopic.get(topic)?.[index] ?? [RACKS[0]];
          const replicas = array(racks.map((rack) => int32(RACKS.indexOf(rack))));
          return cat(int16(0), int32(index), int32(0), replicas, replicas);
        });
        return cat(int16(orders.has(topic) ? 0 : UNKNOWN_TOPIC), string(topic), Buffer.of(0), array(partitions));
      });
    const brokers = RACKS.map((rack, nodeId) => cat(this.broker(nodeId), string(rack)));
    return cat(array(brokers), int32(0), array(topics));
  }
}

// The fields of a SyncGroup request, v0: groupId generation memberId [memberId assignment]
function planIn(read: Fields, { members }: LeaderRound): Answer {
  read.string();
  read.int32();
  read.string();
  const assignments = new Map(read.array(() => [read.string(), read.bytes()] as const));
  return Object.fromEntries(members.map(({ memberId }) => [memberId, partitionsIn(assignments.get(memberId))]));
}
