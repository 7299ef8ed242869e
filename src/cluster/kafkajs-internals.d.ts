// The parts of KafkaJS 2.2.4 that link.ts uses and that KafkaJS does not declare.

declare module 'kafkajs/src/network/connectionPool' {
  import type { ISocketFactory, Logger } from 'kafkajs';

  interface Exchange {
    request: { apiKey: number; apiVersion: number; apiName: string; encode(): Promise<unknown> };
    response: { decode(payload: Buffer): Promise<Buffer>; parse(payload: Buffer): Promise<Buffer> };
  }

  export default class ConnectionPool {
    constructor(options: {
      host: string;
      port: number;
      clientId: string;
      logger: Logger;
      socketFactory: ISocketFactory;
      connectionTimeout: number;
      enforceRequestTimeout: boolean;
    });
    send(exchange: Exchange): Promise<Buffer>;
    destroy(): Promise<void>;
  }
}

declare module 'kafkajs/src/network/requestQueue' {
  export default class RequestQueue {
    pending: unknown[];
    scheduleCheckPendingRequests: (this: RequestQueue) => void;
  }
}

declare module 'kafkajs/src/broker' {
  import type { Logger } from 'kafkajs';
  import type ConnectionPool from 'kafkajs/src/network/connectionPool';

  export default class Broker {
    constructor(options: { connectionPool: ConnectionPool; logger: Logger });
    versions: Record<number, { minVersion: number; maxVersion: number } | undefined>;
    connect(): Promise<void>;
  }
}

declare module 'kafkajs/src/protocol/encoder' {
  export default class Encoder {
    writeBuffer(buffer: Buffer): this;
  }
}

declare module 'kafkajs/src/loggers' {
  import type { logCreator, Logger } from 'kafkajs';

  export function createLogger(options: { level: number; logCreator: logCreator }): Logger;
}
