// Frame           => size:int32 Header Body
// Request header  => apiKey:int16 apiVersion:int16 correlationId:int32 clientId:string?
// Response header => correlationId:int32
// People copy frames with or without the size and the header, and a response names neither its API nor its version.
// So every layout is tried from the size, from the header and from the body.
import type { RawBytes } from '../model/model';
import {
  type GroupMessage,
  readJoinGroupRequest,
  readJoinGroupResponse,
  readSyncGroupRequest,
  readSyncGroupResponse,
} from './group-messages';
import {
  type Kip848Message,
  readDescribeResponse,
  readHeartbeatRequest,
  readHeartbeatResponse,
} from './kip-848-messages';
import { read, type Reader, type ReadResult, type ReadOptions } from './reader';

export type Message = GroupMessage | Kip848Message;

export interface Frame {
  message: Message;
  /** Known only from a request's header. */
  version: number | null;
  clientId: string | null;
}

type VersionRange = [first: number, last: number];
/** Where the bytes begin: at the frame's size, at the header or at the body. */
type StartsAt = 'frame' | 'header' | 'body';

interface MessageFormat {
  title: string;
  /** The API key in a request's header. Null for a response. */
  key: number | null;
  /** The first version that uses the flexible encoding of KIP-482. */
  flexibleFrom: number;
  /** The first version of each distinct layout, and then the first version that does not exist. */
  layoutsFrom: number[];
  readBody: (reader: Reader, version: number) => Message;
}

const MESSAGE_FORMATS: Record<Message['kind'], MessageFormat> = {
  'join-group-request': {
    title: 'JoinGroup request',
    key: 11,
    flexibleFrom: 6,
    layoutsFrom: [0, 1, 5, 6, 8, 10],
    readBody: readJoinGroupRequest,
  },
  'join-group-response': {
    title: 'JoinGroup response',
    key: null,
    flexibleFrom: 6,
    layoutsFrom: [0, 2, 5, 6, 7, 9, 10],
    readBody: readJoinGroupResponse,
  },
  'sync-group-request': {
    title: 'SyncGroup request',
    key: 14,
    flexibleFrom: 4,
    layoutsFrom: [0, 3, 4, 5, 6],
    readBody: readSyncGroupRequest,
  },
  'sync-group-response': {
    title: 'SyncGroup response',
    key: null,
    flexibleFrom: 4,
    layoutsFrom: [0, 1, 4, 5, 6],
    readBody: readSyncGroupResponse,
  },
  'consumer-group-heartbeat-request': {
    title: 'ConsumerGroupHeartbeat request',
    key: 68,
    flexibleFrom: 0,
    layoutsFrom: [0, 1, 2],
    readBody: readHeartbeatRequest,
  },
  'consumer-group-heartbeat-response': {
    title: 'ConsumerGroupHeartbeat response',
    key: null,
    flexibleFrom: 0,
    layoutsFrom: [0, 2],
    readBody: readHeartbeatResponse,
  },
  'consumer-group-describe-response': {
    title: 'ConsumerGroupDescribe response',
    key: null,
    flexibleFrom: 0,
    layoutsFrom: [0, 1, 2],
    readBody: readDescribeResponse,
  },
};

export const MESSAGE_KINDS = Object.keys(MESSAGE_FORMATS) as Message['kind'][];

/** Every way to read the bytes as this message, the most likely first, whether or not it fits. */
export function frameReadings(blob: RawBytes, options: ReadOptions, kind: Message['kind']): ReadResult<Frame>[] {
  const api = MESSAGE_FORMATS[kind];
  const layouts = api.layoutsFrom.slice(1).map((next, i): VersionRange => [api.layoutsFrom[i], next - 1]);
  return (['frame', 'header', 'body'] as const).flatMap((startsAt) =>
    layouts.toReversed().map((versions) => readFrame(blob, { ...options, guess: true }, api, versions, startsAt)),
  );
}

/** A whole frame, with its size, whose version is known from its request. */
export function readFrameOfVersion(blob: RawBytes, kind: Message['kind'], version: number): ReadResult<Frame> {
  return readFrame(blob, {}, MESSAGE_FORMATS[kind], [version, version], 'frame');
}

function readFrame(
  blob: RawBytes,
  options: ReadOptions,
  api: MessageFormat,
  [first, last]: VersionRange,
  startsAt: StartsAt,
): ReadResult<Frame> {
  const title = `${api.title} v${first}${last > first ? ` to v${last}` : ''}`;
  return read(blob, options, title, (reader) => {
    const size = startsAt === 'frame' ? reader.int32('size') : reader.remaining;
    const present = reader.remaining;
    reader.check(size >= present, 'size', `it says ${size} bytes, but ${present} follow`);
    let version: number | null = null;
    let clientId: string | null = null;
    if (startsAt !== 'body' && api.key !== null) {
      reader.check(reader.int16('apiKey') === api.key, 'apiKey', `${api.title} has key ${api.key}`);
      version = reader.int16('apiVersion');
      reader.check(version >= first && version <= last, 'apiVersion', `v${version} is not known`);
      reader.title = `${api.title} v${version}`;
      reader.int32('correlationId');
      clientId = reader.nullableString('clientId');
    } else if (startsAt !== 'body') {
      reader.int32('correlationId');
    }
    reader.isFlexible = first >= api.flexibleFrom;
    if (startsAt !== 'body') reader.taggedFields();
    const message = api.readBody(reader, first);
    reader.taggedFields();
    // The size is checked last, so that a truncated frame is reported at the field in which it ends.
    if (size > present) reader.fail('size', `it says ${size} bytes, but ${present} follow`, 0);
    return { message, version, clientId };
  });
}
