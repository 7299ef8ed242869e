import type { Assignment, RawBytes, ClassicRound, Subscription, UserData } from '../model/model';
import { type ConnectSummary, decodeConnectAssignment, decodeConnectMetadata } from '../protocol/connect';
import { decodeAssignment, decodeSubscription, LATEST_VERSION } from '../protocol/consumer';
import { type Frame, frameReadings, type Message, MESSAGE_KINDS } from '../protocol/frame';
import { decodeGroupRecord } from '../protocol/group-record';
import {
  decodeKip848Key,
  decodeKip848Value,
  KIP_848_RECORD_TYPES,
  type Kip848Key,
  type Kip848Value,
} from '../protocol/kip-848-records';
import { closestReading, type ReadResult, type ReadOptions } from '../protocol/reader';
import { userDataReadings } from '../protocol/user-data';

export type Decoded =
  | { kind: 'subscription'; subscription: Subscription }
  | { kind: 'assignment'; assignment: Assignment }
  | { kind: 'user-data'; userData: UserData }
  | { kind: 'connect'; connect: ConnectSummary }
  | { kind: 'group-record'; round: ClassicRound }
  | { kind: 'kip-848-record-key'; key: Kip848Key }
  | { kind: 'kip-848-record'; record: Kip848Value }
  | { kind: Message['kind']; frame: Frame };

/** What a run of bytes can be decoded as. */
export type Kind = Decoded['kind'];

export const KINDS: Kind[] = [
  'subscription',
  'assignment',
  'user-data',
  'connect',
  ...MESSAGE_KINDS,
  'group-record',
  'kip-848-record-key',
  'kip-848-record',
];

/** One way to read the bytes. Bytes do not say what they are, so several readings may fit. */
export interface Reading extends ReadResult<Decoded> {
  kind: Kind;
}

/** Whether bytes of this kind are one consumer's own data, and not a whole message or record. */
export function isMemberData(kind: Kind): boolean {
  return kind === 'subscription' || kind === 'assignment' || kind === 'user-data';
}

/** Every reading that fits, the most likely first. If none fits, returns the closest failure, whose value is null. */
export function decodeBytes(blob: RawBytes, as?: Kind): Reading[] {
  const options = { annotate: true, guess: as === undefined };
  const readings = (as ? [as] : KINDS).flatMap((kind) =>
    readAs(kind, blob, options).map((reading) => ({ ...reading, kind })),
  );
  const fits = readings.flatMap((reading) =>
    reading.value ? [{ reading, doubt: unlikelinessOf(reading.value, reading) }] : [],
  );
  // Any bytes can look like the numbers at the start of a frame, so a failed frame counts only if it read some text.
  if (fits.length === 0)
    return [closestReading(readings.filter(({ kind, textBytes }) => as || textBytes > 0 || isMemberData(kind)))];
  fits.sort((a, b) => a.doubt - b.doubt);
  return fits.filter(({ doubt }) => doubt < fits[0].doubt + 1).map(({ reading }) => reading);
}

function readAs(kind: Kind, blob: RawBytes, options: ReadOptions): ReadResult<Decoded>[] {
  switch (kind) {
    case 'subscription':
      return mapReadingValues([decodeSubscription(blob, options, null)], (subscription) => ({ kind, subscription }));
    case 'assignment':
      return mapReadingValues([decodeAssignment(blob, options, null)], (assignment) => ({ kind, assignment }));
    case 'user-data':
      return mapReadingValues(userDataReadings(blob, options, null), (userData) => ({ kind, userData }));
    case 'connect': {
      const readings = [decodeConnectMetadata(blob, options), decodeConnectAssignment(blob, options)];
      return mapReadingValues(readings, (connect) => ({ kind, connect }));
    }
    case 'group-record':
      return mapReadingValues([decodeGroupRecord(blob, options)], (round) => ({ kind, round }));
    case 'kip-848-record-key':
      return mapReadingValues([decodeKip848Key(blob, options)], (key) => ({ kind, key }));
    case 'kip-848-record': {
      // A value does not say its type, so each type is a guess even if the user has named the kind.
      const readings = KIP_848_RECORD_TYPES.map((type) => decodeKip848Value(type, blob, { ...options, guess: true }));
      return mapReadingValues(readings, (record) => ({ kind, record }));
    }
    default: {
      // Two layouts of a message can both fit, because a correlation id looks like a throttle time. They give the same
      // content, so one is enough.
      const readings = frameReadings(blob, options, kind);
      const fit =
        readings.find((reading) => reading.value && reading.faults.length === 0) ?? readings.find((r) => r.value);
      return mapReadingValues([fit ?? closestReading(readings)], (frame) => ({ kind, frame }));
    }
  }
}

function mapReadingValues<T>(readings: ReadResult<T>[], tag: (value: T) => Decoded): ReadResult<Decoded>[] {
  return readings.map((reading) => ({ ...reading, value: reading.value && tag(reading.value) }));
}

/**
 * How likely it is that a reading fits only by accident. Readings are sorted by this number, and a reading is hidden if
 * another one is at least a whole point lower.
 */
function unlikelinessOf(decoded: Decoded, { faults }: ReadResult<Decoded>): number {
  let doubt = faults.length > 0 ? 2 : 0;
  // Most records of KIP-848 are only numbers, so any other reading is more likely. A hash is rarely a valid time.
  if (decoded.kind === 'kip-848-record') return decoded.record.type === 'group-epoch' ? 8.5 : 8;
  // A SyncGroup response is little more than a run of bytes with its length, so many things fit it.
  if (decoded.kind === 'sync-group-response') return doubt + 2;
  if (decoded.kind !== 'subscription' && decoded.kind !== 'assignment') return doubt;
  const isSubscription = decoded.kind === 'subscription';
  const { version, userData } = isSubscription ? decoded.subscription : decoded.assignment;
  const hasNoTopics = (isSubscription ? decoded.subscription.topics : decoded.assignment.partitions).length === 0;
  if ((version ?? 0) > LATEST_VERSION) doubt += isSubscription ? 2 : 3.5;
  if (userData?.layout === 'unknown') doubt += hasNoTopics ? 2.25 : 0.25;
  if (isSubscription && hasNoTopics) doubt += 0.5;
  return doubt;
}
