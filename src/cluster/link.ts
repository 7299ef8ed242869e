// All use of KafkaJS is here. It connects, agrees on versions and matches responses. Its admin client is passed over, as
// that stops at versions without instance ids or group types, and fails a whole call for one group's or topic's error.
import { connect, type Socket } from 'node:net';
import Broker from 'kafkajs/src/broker';
import { createLogger } from 'kafkajs/src/loggers';
import ConnectionPool from 'kafkajs/src/network/connectionPool';
import RequestQueue from 'kafkajs/src/network/requestQueue';
import Encoder from 'kafkajs/src/protocol/encoder';
import { UserError } from '../core/errors';
import { describeFault, read } from '../core/protocol/reader';
import { Writer } from '../core/protocol/writer';
import { type Address, formatAddress } from './address';
import type { Connection } from './connection';
import { explainConnectionError } from './connection-errors';
import type { Request } from './requests';

const logger = createLogger({ level: 0, logCreator: () => () => undefined });

// With nothing to wait for, KafkaJS re-arms a timer with a negative delay for ever. That spins, and Node 24 warns of it.
const { scheduleCheckPendingRequests } = RequestQueue.prototype;
RequestQueue.prototype.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
};

/** Opens links that share what is costly to get, such as keys and tokens. */
export function dialer({ patienceMs = 10_000 }: Connection): (address: Address) => Link {
  return (address) => new Link(address, patienceMs);
}

/** A connection to one broker. Every wait is bounded, and a link that has failed once is closed. */
export class Link {
  private readonly sockets: Socket[] = [];
  private readonly pool: ConnectionPool;
  private readonly broker: Broker;
  private readonly ready: Promise<void>;
  isClosed = false;

  constructor(
    readonly address: Address,
    private readonly patienceMs: number,
  ) {
    this.pool = new ConnectionPool({
      ...address,
      clientId: 'rebalance-lens',
      logger,
      connectionTimeout: 2 * patienceMs,
      enforceRequestTimeout: false,
      socketFactory: ({ host, port, onConnect }) => {
        const socket = connect({ host, port }, onConnect);
        this.sockets.push(socket);
        return socket;
      },
    });
    this.broker = new Broker({ connectionPool: this.pool, logger });
    this.ready = this.bounded(this.broker.connect());
  }

  async send<T>(request: Request<T>): Promise<T> {
    await this.ready;
    // KafkaJS would connect again.
    if (this.isClosed) throw new UserError(`The connection to ${formatAddress(this.address)} was closed. Try again.`);
    const { apiKey, apiName, versions, flexibleFrom } = request;
    const offered = this.broker.versions[apiKey];
    const apiVersion = Math.min(versions[1], offered?.maxVersion ?? -1);
    if (!offered || apiVersion < Math.max(versions[0], offered.minVersion)) {
      throw new UserError(
        `${formatAddress(this.address)} does not offer ${apiName}. Connect to a broker of Kafka 0.11 or later.`,
      );
    }
    const isFlexible = apiVersion >= flexibleFrom;
    // KafkaJS knows only the old headers. The tagged fields that end a flexible one go at the start of the body.
    const writer = new Writer(isFlexible).taggedFields();
    request.write(writer, apiVersion);
    const body = new Encoder().writeBuffer(Buffer.from(writer.taggedFields().finish()));
    const asItIs = (payload: Buffer): Promise<Buffer> => Promise.resolve(payload);
    const payload = await this.bounded(
      this.pool.send({
        request: { apiKey, apiName, apiVersion, encode: () => Promise.resolve(body) },
        response: { decode: asItIs, parse: asItIs },
      }),
    );
    const { value, faults } = read({ bytes: new Uint8Array(payload) }, {}, apiName, (reader) => {
      reader.isFlexible = isFlexible;
      reader.taggedFields();
      const response = request.read(reader, apiVersion);
      reader.taggedFields();
      return response;
    });
    if (value !== null) return value;
    throw new UserError(
      `The ${apiName} response of ${formatAddress(this.address)} does not decode (${describeFault(faults[0])}). ` +
        'Check that this is a Kafka broker.',
    );
  }

  close(): void {
    this.isClosed = true;
    // KafkaJS would wait for its open requests. An error makes it reject them, and clear its timers.
    for (const socket of this.sockets) socket.destroy(new Error('closed'));
    void this.pool.destroy();
  }

  private async bounded<T>(work: Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      const code = (): string => (this.sockets.some((socket) => socket.connecting) ? 'ETIMEDOUT' : 'SILENT');
      timer = setTimeout(() => reject(Object.assign(new Error('timed out'), { code: code() })), this.patienceMs);
    });
    try {
      return await Promise.race([work, timeout]);
    } catch (error) {
      this.close();
      throw explainConnectionError(error, this.address);
    } finally {
      clearTimeout(timer);
    }
  }
}
