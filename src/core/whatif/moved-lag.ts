import { byLag, formatOffset, lagAdder } from '../group/lag';
import type { TopicOffsets } from '../group/model';
import { intersection, union } from '../group/partitions';
import { listOf } from '../words';
import type { Preview } from './what-if';

export interface MovedLag {
  /** Of the partitions that had an owner and end with another. */
  moved: bigint;
  total: bigint;
  /** By member id. */
  members: Map<string, Record<'before' | 'after' | 'gained', bigint | null>>;
  sentence: string;
}

/** How much lag changes hands, and where it lands. Null where no lag is known. */
export function movedLag({ members }: Preview, offsets: readonly TopicOffsets[] | undefined): MovedLag | null {
  if (!offsets) return null;
  const lagOf = lagAdder(offsets);
  const total = lagOf(union(members.flatMap(({ before, after }) => [before, after])));
  if (total === null) return null;
  const revoked = union(members.map((member) => member.revoked));
  const moved = lagOf(intersection(union(members.map(({ assigned }) => assigned)), revoked)) ?? 0n;
  const lags = members.map(({ before, after, assigned }) => ({
    before: lagOf(before),
    after: lagOf(after),
    gained: lagOf(assigned),
  }));
  const landings = members
    .map(({ name }, i) => ({ name, lag: lags[i].gained }))
    .filter(({ lag }) => lag)
    .sort(byLag)
    .map(({ name, lag }) => `${name} takes on ${formatOffset(lag)}`);
  const share = `Of a lag of ${formatOffset(total)}, ${moved > 0n ? formatOffset(moved) : 'none'} changes hands`;
  const sentence =
    total === 0n ? 'There is no lag.' : `${share}${landings.length > 0 ? `: ${listOf(landings, 4)}` : ''}.`;
  return { moved, total, members: new Map(members.map(({ memberId }, i) => [memberId, lags[i]])), sentence };
}
