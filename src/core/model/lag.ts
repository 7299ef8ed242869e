// Offsets are 64 bits wide, so all sums here are bigints.
import type { TopicOffsets } from './model';
import type { Partitions } from './partitions';

export interface PartitionLag {
  topic: string;
  partition: number;
  committed: bigint | null;
  end: bigint | null;
  /** Unknown unless both offsets are known. */
  lag: bigint | null;
}

export function partitionLags(offsets: readonly TopicOffsets[]): PartitionLag[] {
  const known = (offset: bigint): bigint | null => (offset < 0n ? null : offset);
  return offsets.flatMap((each) =>
    Array.from(each.end, (end, partition) => ({
      topic: each.topic,
      partition,
      committed: known(each.committed[partition]),
      end: known(end),
      lag: lagAt(each, partition),
    })),
  );
}

/** Returns a function that adds up the lag of a list of partitions, as `sumOfKnownLags` does. */
export function lagLookup(offsets: readonly TopicOffsets[]): (list: Partitions) => bigint | null {
  const byTopic = new Map(offsets.map((each) => [each.topic, each]));
  return (list) =>
    sumOfKnownLags(list.flatMap(({ topic, partitions }) => partitions.map((p) => lagAt(byTopic.get(topic), p))));
}

export function totalLag(offsets: readonly TopicOffsets[]): bigint | null {
  return sumOfKnownLags(partitionLags(offsets).map(({ lag }) => lag));
}

/** A comparator that sorts the greatest lag first and unknown lag last. */
export function byLag(a: { lag: bigint | null }, b: { lag: bigint | null }): number {
  return Number((b.lag ?? -1n) - (a.lag ?? -1n));
}

export function formatOffset(offset: bigint | null): string {
  return offset === null ? '–' : offset.toLocaleString('en-US');
}

/** The sum of the known lags. Null if the list is not empty and no lag in it is known. */
export function sumOfKnownLags(lags: (bigint | null)[]): bigint | null {
  const known = lags.filter((lag) => lag !== null);
  return known.length === 0 && lags.length > 0 ? null : known.reduce((sum, lag) => sum + lag, 0n);
}

/**
 * The lag of one partition, or null if it is unknown. A commit past the end offset, as after a topic is created again,
 * gives null rather than a false zero.
 */
export function lagAt(offsets: TopicOffsets | undefined, partition: number): bigint | null {
  const committed = offsets?.committed[partition] ?? -1n;
  const end = offsets?.end[partition] ?? -1n;
  return committed < 0n || end < committed ? null : end - committed;
}
