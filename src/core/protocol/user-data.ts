// sticky-v0 (KIP-54)  => TopicPartitions
// sticky-v1 (KIP-341) => TopicPartitions generation:int32
// generation-only     => generation:int32
// kafka-python-3      => version:int16 TopicPartitions generation:int32
// Nothing says which layout was written, and the protocol's name does not settle it. The right layout
// is the one that uses up every byte.
import { isSticky } from '../model/member';
import type { RawBytes, Claim, UserData } from '../model/model';
import { closestReading, read, type Reader, type ReadResult, type ReadOptions } from './reader';
import { readPartitions } from './topics';
import { Writer } from './writer';

type Layout = UserData['layout'];
type ClaimFields = Partial<Pick<UserData, 'partitions' | 'generation'>>;

/**
 * A group that rebalanced every second would need two years to reach this generation. Four bytes of any other data
 * nearly always read as a larger number.
 */
const MAX_LIKELY_GENERATION = 2 ** 26;

const LAYOUT_TITLES: Record<Layout, string> = {
  'sticky-v0': 'sticky user data v0 (KIP-54)',
  'sticky-v1': 'sticky user data v1 (KIP-341)',
  'generation-only': 'cooperative-sticky generation',
  'kafka-python-3': 'kafka-python 3 sticky user data',
  streams: 'Kafka Streams user data',
  empty: 'empty user data',
  unknown: 'unknown user data',
};

const LAYOUT_READERS: Record<Layout, (reader: Reader) => ClaimFields> = {
  'sticky-v0': (reader) => ({ partitions: readPartitions(reader, 'previousAssignment') }),
  'sticky-v1': (reader) => ({ ...LAYOUT_READERS['sticky-v0'](reader), generation: readGeneration(reader) }),
  'generation-only': (reader) => ({ generation: readGeneration(reader) }),
  'kafka-python-3': (reader) => {
    reader.check(reader.int16('version') === 1, 'version', 'kafka-python writes 1');
    return LAYOUT_READERS['sticky-v1'](reader);
  },
  streams: readStreamsUserData,
  empty: () => ({}),
  unknown: (reader) => {
    reader.rest('data');
    return {};
  },
};

/**
 * The layouts that user data may have under this assignor, in the order in which to try them. The order matters:
 * `00000000` is an empty v0 from franz-go, not generation 0, as generations start at 1.
 */
function candidateLayouts(protocol: string | null): Layout[] {
  const sticky: Layout[] = ['sticky-v1', 'sticky-v0', 'kafka-python-3', 'empty'];
  if (protocol === null) return [...sticky, 'generation-only', 'streams'];
  if (protocol === 'sticky') return sticky;
  if (protocol === 'cooperative-sticky') return [...sticky, 'generation-only'];
  return protocol === 'stream' ? ['streams', 'empty'] : ['empty'];
}

/** One reading for each layout that a member of this protocol might write, whether or not it fits. */
export function userDataReadings(
  blob: RawBytes,
  options: ReadOptions,
  protocol: string | null,
): ReadResult<UserData>[] {
  return candidateLayouts(protocol).map((layout) => readLayout(blob, options, layout));
}

/**
 * The result always has a value, as an assignor may write anything. An unknown layout is a fault only under a sticky
 * assignor.
 */
export function decodeUserData(blob: RawBytes, options: ReadOptions, protocol: string | null): ReadResult<UserData> {
  const readings: ReadResult<UserData>[] = [];
  for (const layout of candidateLayouts(protocol)) {
    const reading = readLayout(blob, options, layout);
    if (reading.value) return reading;
    readings.push(reading);
  }
  const unknown = readLayout({ bytes: blob.bytes }, options, 'unknown');
  const attempt = closestReading(readings);
  const isBrokenSticky = isSticky(protocol) || (protocol === null && attempt.textBytes > 0);
  return isBrokenSticky ? { ...attempt, value: unknown.value } : unknown;
}

export function encodeUserData(layout: Layout, { partitions, generation }: Claim): Uint8Array {
  const writer = new Writer();
  if (layout === 'kafka-python-3') writer.int16(1);
  if (layout !== 'generation-only') writer.partitions(partitions);
  if (layout !== 'sticky-v0') writer.int32(generation ?? -1);
  return writer.finish();
}

function readLayout(blob: RawBytes, options: ReadOptions, layout: Layout): ReadResult<UserData> {
  return read(blob, options, LAYOUT_TITLES[layout], (reader) => {
    return { layout, partitions: null, generation: null, bytes: blob.bytes, ...LAYOUT_READERS[layout](reader) };
  });
}

function readGeneration(reader: Reader): number | null {
  const generation = reader.int32('generation');
  const limit = reader.options.guess ? MAX_LIKELY_GENERATION : Infinity;
  reader.check(generation >= -1 && generation < limit, 'generation', `${generation} is not a generation`);
  return generation === -1 ? null : generation;
}

/** Reads only enough to recognise Kafka Streams. Its latest version is 11, and the limit of 32 leaves room for more. */
function readStreamsUserData(reader: Reader): ClaimFields {
  const version = reader.int32('version');
  reader.check(version >= 1 && version < 32, 'version', 'not a Streams version');
  if (version >= 3) {
    const latest = reader.int32('latestSupportedVersion');
    reader.check(latest >= 3 && latest < 32 && reader.remaining >= 8, 'latestSupportedVersion', 'not Streams data');
    reader.rest('tasks');
    return {};
  }
  // Versions 1 and 2 have no second number to check, so their whole layout has to fit.
  reader.int64('processIdHigh');
  reader.int64('processIdLow');
  for (const name of ['prevTasks', 'standbyTasks']) {
    reader.array(name, () => [reader.int32('topicGroupId'), reader.int32('partition')]);
  }
  if (version === 2) reader.bytes('userEndPoint');
  return {};
}
