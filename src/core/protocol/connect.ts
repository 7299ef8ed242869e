// Kafka Connect uses the group protocol too, with layouts of its own. They are decoded so that they are not mistaken for
// a consumer's.
// Metadata   => version:int16 url:string configOffset:int64  v1+ allocation:bytes?
// Assignment => version:int16 error:int16 leader:string leaderUrl:string configOffset:int64 Connectors
//               v1+ revoked:Connectors delay:int32
import type { RawBytes } from '../model/model';
import { read, type Reader, type ReadResult, type ReadOptions } from './reader';

/** What is kept of a Kafka Connect worker's metadata or assignment. */
export interface ConnectSummary {
  type: 'metadata' | 'assignment';
  version: number;
  url: string;
}

export function decodeConnectMetadata(blob: RawBytes, options: ReadOptions): ReadResult<ConnectSummary> {
  return read(blob, options, 'Kafka Connect worker metadata', (reader) => {
    const version = readVersion(reader);
    const url = reader.string('url');
    reader.check(url !== '', 'url', 'a worker has a URL');
    reader.int64('configOffset');
    if (version >= 1) reader.bytes('allocation');
    return { type: 'metadata', version, url };
  });
}

export function decodeConnectAssignment(blob: RawBytes, options: ReadOptions): ReadResult<ConnectSummary> {
  return read(blob, options, 'Kafka Connect assignment', (reader) => {
    const version = readVersion(reader);
    reader.check([0, 1].includes(reader.int16('error')), 'error', 'not a Connect error');
    reader.check(reader.string('leader') !== '', 'leader', 'an assignment has a leader');
    const url = reader.string('leaderUrl');
    reader.int64('configOffset');
    for (const name of version >= 1 ? ['assignment', 'revoked'] : ['assignment']) {
      reader.nullableArray(name, () => [reader.string('connector'), reader.int32s('tasks')]);
    }
    if (version >= 1) reader.int32('delay');
    return { type: 'assignment', version, url };
  });
}

function readVersion(reader: Reader): number {
  const version = reader.int16('version');
  reader.check(version >= 0 && version <= 2, 'version', 'not a Connect version');
  return version;
}
