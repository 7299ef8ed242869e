import { byLag, formatOffset, type PartitionLag, sumOfKnownLags } from '../core/model/lag';
import { listOf, plural, printable } from '../core/words';
import type { TextTable } from './table';

export const LAG_HEADER = ['Partition', 'Committed', 'End', 'Lag'];

/** The cells under `LAG_HEADER`. */
export function lagRow({ topic, partition, committed, end, lag }: PartitionLag): string[] {
  return [`${printable(topic)}-${partition}`, ...[committed, end, lag].map(formatOffset)];
}

/** The partitions that are behind, worst first. `count` is how many are behind, including those that got no row. */
export function lagTable(lags: readonly PartitionLag[], maxRows: number): TextTable & { count: number } {
  const behind = lags.filter(({ lag }) => lag);
  return { header: LAG_HEADER, rows: worstLags(behind, maxRows).map(lagRow), count: behind.length };
}

/**
 * The `count` partitions with the most lag, worst first. Sorting a million objects is slow, so a sort of plain numbers
 * first finds the smallest lag that makes the list.
 */
export function worstLags(lags: readonly PartitionLag[], count: number): PartitionLag[] {
  const numbers = Float64Array.from(lags, ({ lag }) => Number(lag ?? -1));
  const smallest = numbers.toSorted().at(-count) ?? -1;
  const larger = lags.filter((_, i) => numbers[i] > smallest);
  const equal = lags.filter((_, i) => numbers[i] === smallest).slice(0, count - larger.length);
  return [...larger, ...equal].sort(byLag);
}

/** The total lag, and which partitions the total leaves out. */
export function lagInWords(lags: readonly PartitionLag[]): string {
  return [totalLagInWords(sumOfKnownLags(lags.map(({ lag }) => lag))), unknownLagInWords(lags)]
    .filter(Boolean)
    .join(' ');
}

function totalLagInWords(total: bigint | null): string {
  if (total === null) return 'No lag is known.';
  if (total === 0n) return 'The group has no lag.';
  return `The group is ${formatOffset(total)} ${total === 1n ? 'offset' : 'offsets'} behind.`;
}

/** Says how many partitions have no known lag, and why. Null if the lag of every partition is known. */
export function unknownLagInWords(lags: readonly PartitionLag[]): string | null {
  const unknown = lags.filter(({ lag }) => lag === null);
  const pastTheEnd = unknown.filter(({ committed, end }) => committed !== null && end !== null).length;
  const uncommitted = unknown.filter(({ committed }) => committed === null).length;
  const counts = {
    'no commit': uncommitted,
    'a commit past the end': pastTheEnd,
    'no known end': unknown.length - pastTheEnd - uncommitted,
  };
  const parts = Object.entries(counts).flatMap(([what, count]) =>
    count > 0 ? `${plural(count, 'partition')} with ${what}` : [],
  );
  return parts.length > 0 ? `The lag leaves out ${listOf(parts)}.` : null;
}
