import type { Partitions } from '../../core/model/partitions';
import { type Metadata, readMetadataResponse } from '../../core/protocol/metadata';
import type { Reader } from '../../core/protocol/reader';
import { type Request, endStruct } from './request';

/** The Metadata request. v4 is the first version in which a client can tell the broker not to create missing topics. */
export function metadata(topics: readonly string[]): Request<Metadata> {
  return {
    apiName: 'Metadata',
    apiKey: 3,
    versions: [4, 4],
    flexibleFrom: 9,
    write: (writer) => writer.array(topics, (topic) => writer.string(topic)).int8(0),
    read: readMetadataResponse,
  };
}

export interface PartitionOffset {
  topic: string;
  partition: number;
  offset: bigint;
  errorCode: number;
}

export interface CommittedOffsets {
  offsets: PartitionOffset[];
  errorCode: number;
  groupId: string;
}

/**
 * Asks for the committed offsets of groups. A broker before Kafka 3.0 takes one group per request, so it is asked only
 * about the first group.
 */
export function offsetFetch(groupIds: readonly string[]): Request<CommittedOffsets[]> {
  return {
    apiName: 'OffsetFetch',
    apiKey: 9,
    versions: [3, 8],
    flexibleFrom: 6,
    write(writer, version) {
      if (version < 8) writer.string(groupIds[0]).nullArray();
      else writer.array(groupIds, (groupId) => writer.string(groupId).nullArray().taggedFields());
      if (version >= 7) writer.int8(0);
    },
    read(reader, version) {
      const ofGroup = (groupId: string): CommittedOffsets => ({
        groupId,
        offsets: readByPartition(reader, () => {
          const offset = reader.int64('committedOffset');
          if (version >= 5) reader.int32('committedLeaderEpoch');
          reader.nullableString('metadata');
          return { offset, errorCode: reader.int16('errorCode') };
        }),
        errorCode: reader.int16('errorCode'),
      });
      reader.int32('throttleTimeMs');
      if (version < 8) return [ofGroup(groupIds[0])];
      return reader.array('groups', () => endStruct(reader, ofGroup(reader.string('groupId'))));
    },
  };
}

const CONSUMER_REPLICA_ID = -1;
const READ_UNCOMMITTED = 0;
const NO_FETCH_SESSION = 0;
const NO_EPOCH = -1;

/** The latest offset is the high watermark, as in kafka-consumer-groups. */
export function listOffsets(list: Partitions, which: 'earliest' | 'latest'): Request<PartitionOffset[]> {
  const timestamp = which === 'latest' ? -1n : -2n;
  return {
    apiName: 'ListOffsets',
    apiKey: 2,
    versions: [2, 2],
    flexibleFrom: 6,
    write: (writer) =>
      writer
        .int32(CONSUMER_REPLICA_ID)
        .int8(READ_UNCOMMITTED)
        .array(list, ({ topic, partitions }) =>
          writer.string(topic).array(partitions, (p) => writer.int32(p).int64(timestamp)),
        ),
    read(reader) {
      reader.int32('throttleTimeMs');
      return readByPartition(reader, () => {
        const errorCode = reader.int16('errorCode');
        reader.int64('timestamp');
        return { errorCode, offset: reader.int64('offset') };
      });
    },
  };
}

interface FetchResponse {
  errorCode: number;
  throttleTimeMs: number;
  /** Record batches. The last batch may be incomplete. */
  batches: Uint8Array;
}

/** Fetches without a group or a fetch session, and does not wait for new records. zstd needs v10. */
export function fetch(topic: string, partition: number, offset: bigint, maxBytes: number): Request<FetchResponse> {
  return {
    apiName: 'Fetch',
    apiKey: 1,
    versions: [5, 10],
    flexibleFrom: 12,
    write(writer, version) {
      const maxWaitMs = 0;
      const minBytes = 0;
      writer.int32(CONSUMER_REPLICA_ID).int32(maxWaitMs).int32(minBytes).int32(maxBytes).int8(READ_UNCOMMITTED);
      if (version >= 7) writer.int32(NO_FETCH_SESSION).int32(NO_EPOCH);
      writer.int32(1).string(topic).int32(1).int32(partition);
      if (version >= 9) writer.int32(NO_EPOCH);
      writer.int64(offset).int64(-1n).int32(maxBytes);
      if (version >= 7) writer.int32(0);
    },
    read(reader, version) {
      const throttleTimeMs = reader.int32('throttleTimeMs');
      const errorCode = version >= 7 ? reader.int16('errorCode') : 0;
      if (version >= 7) reader.int32('sessionId');
      const [answer = { errorCode, batches: new Uint8Array() }] = readByPartition(reader, () => {
        const errorCode = reader.int16('errorCode');
        for (const name of ['highWatermark', 'lastStableOffset', 'logStartOffset']) reader.int64(name);
        reader.nullableArray('abortedTransactions', () => [reader.int64('producerId'), reader.int64('firstOffset')]);
        return { errorCode, batches: reader.bytes('records') ?? new Uint8Array() };
      });
      return { ...answer, throttleTimeMs };
    },
  };
}

/**
 * Reads an array of topics, each with an array of partitions. `readRest` reads the fields after a partition's index.
 */
function readByPartition<T>(reader: Reader, readRest: () => T): (T & { topic: string; partition: number })[] {
  const topics = reader.array('topics', () => {
    const topic = reader.string('name');
    return endStruct(
      reader,
      reader.array('partitions', () =>
        endStruct(reader, { topic, partition: reader.int32('partitionIndex'), ...readRest() }),
      ),
    );
  });
  return topics.flat();
}
