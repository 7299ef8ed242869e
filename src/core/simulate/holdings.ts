// Who holds what, with each partition as its number in a PartitionSpace. A million partitions then take only 4 MB.
import { balanceScore } from '../assign/ownership';
import type { PartitionSpace } from '../assign/partition-space';
import type { Assignments } from './replay';

/** Each member's partitions, sorted, by member id. */
export type Holdings = Map<string, Int32Array>;

export const NO_PARTITIONS = new Int32Array();

export function assignmentsOf(space: PartitionSpace, holdings: Holdings): Assignments {
  return [...holdings].map(([memberId, held]) => [memberId, space.listOf(held)]);
}

/** The partitions that are in `had` and not in `held`. Both must be sorted. */
export function without(had: Int32Array, held: Int32Array): Int32Array {
  if (had === held) return NO_PARTITIONS;
  if (held.length === 0) return had;
  const gone: number[] = [];
  for (let i = 0, at = 0; i < had.length; i++) {
    while (at < held.length && held[at] < had[i]) at++;
    if (held[at] !== had[i]) gone.push(had[i]);
  }
  return gone.length > 0 ? new Int32Array(gone) : NO_PARTITIONS;
}

/** Both lists must be sorted. */
export function isSameSet(one: Int32Array, other: Int32Array): boolean {
  return one === other || (one.length === other.length && one.every((partition, i) => partition === other[i]));
}

/** For each partition, the number of lists that have it. */
export function ownerCounts({ total }: PartitionSpace, lists: Iterable<Int32Array>): Int32Array {
  const owners = new Int32Array(total);
  for (const list of lists) for (let i = 0; i < list.length; i++) owners[list[i]]++;
  return owners;
}

/** The lightest and the heaviest load, and KIP-54's balance score, which is 0 if all loads are equal. */
export function balanceOf(loads: readonly number[]): { leastLoad: number; mostLoad: number; balanceScore: number } {
  const sorted = loads.toSorted((a, b) => a - b);
  return { leastLoad: sorted.at(0) ?? 0, mostLoad: sorted.at(-1) ?? 0, balanceScore: balanceScore(sorted) };
}
