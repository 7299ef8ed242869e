// What librdkafka makes of a subscription, where that differs from other leaders.
import { Cursor, MalformedBytesError } from '../cursor';
import { TopicTable } from '../topic-table';

const MOST_TOPICS = 10_000;

export interface VersionAndRack {
  version: number;
  /** The rack is an empty string. A librdkafka member sends that, and not null, if it has no client.rack. */
  hasEmptyRack: boolean;
}

/** The cursor only skips topic names, so it needs to know none. */
const cursor = new Cursor(new TopicTable([]));

/** Null if librdkafka refuses the subscription. The leader then leaves the member out of its plan. */
export function readVersionAndRack(metadata: Uint8Array): VersionAndRack | null {
  try {
    const version = cursor.open(metadata).int16();
    const topicCount = cursor.int32();
    if (topicCount <= 0 || topicCount > MOST_TOPICS) return null;
    for (let left = topicCount; left > 0; left--) cursor.skip(cursor.int16());
    cursor.skip(Math.max(cursor.int32(), 0));
    if (version >= 1) skipOwnedPartitions();
    if (version >= 2) cursor.int32();
    const rackLength = version >= 3 ? cursor.int16() : -1;
    cursor.skip(Math.max(rackLength, 0));
    return { version, hasEmptyRack: rackLength === 0 };
  } catch (error) {
    if (error instanceof MalformedBytesError) return null;
    throw error;
  }
}

function skipOwnedPartitions(): void {
  const topicCount = cursor.int32();
  if (topicCount < 0) throw new MalformedBytesError();
  for (let left = topicCount; left > 0; left--) {
    cursor.skip(cursor.int16());
    cursor.skip(4 * cursor.int32());
  }
}
