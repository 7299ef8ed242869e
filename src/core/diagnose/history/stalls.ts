// Finds the partitions whose committed offsets do not move, by comparing each read of a live group with earlier reads.
import { lagAt } from '../../model/lag';
import { assignedTo } from '../../model/member';
import type { Group, Stall } from '../../model/model';

/** Twice the default max.poll.interval.ms, which is the longest that a healthy member spends on one batch. */
export const STALL_MILLIS = 600_000;

/** Each transaction ends in a marker that takes an offset and is never delivered, so a small lag can last for ever. */
const MIN_STALLED_LAG = 10n;

/** A partition that has lag, and the time since which its commit and its owner have been the same. */
interface UnchangedCommit {
  memberId: string;
  committed: bigint;
  since: number;
}

export class StallTracker {
  /** By topic, and then by partition. */
  private unchangedCommits = new Map<string, Map<number, UnchangedCommit>>();
  private stalls: Stall[] = [];

  /**
   * Takes the group as just read, and the time in milliseconds. If the group lacks its present owners or its offsets,
   * the last result is returned.
   */
  stallsIn({ rounds, offsets, isOutdated, state }: Group, now: number): Stall[] {
    const hasMembers = state !== 'Empty' && state !== 'Dead';
    if (hasMembers && (isOutdated || !offsets)) return this.stalls;
    const byTopic = new Map(offsets?.map((each) => [each.topic, each]));
    const earlier = this.unchangedCommits;
    this.unchangedCommits = new Map();
    this.stalls = [];
    for (const member of hasMembers ? (rounds.at(-1)?.members ?? []) : []) {
      const { memberId } = member;
      for (const { topic, partitions } of assignedTo(member) ?? []) {
        const ofTopic = byTopic.get(topic);
        const waits = this.unchangedCommits.get(topic) ?? new Map<number, UnchangedCommit>();
        this.unchangedCommits.set(topic, waits);
        const stalled: number[] = [];
        for (const partition of partitions) {
          if (!ofTopic || (lagAt(ofTopic, partition) ?? 0n) < MIN_STALLED_LAG) continue;
          const committed = ofTopic.committed[partition];
          const known = earlier.get(topic)?.get(partition);
          const isSame = known?.committed === committed && known.memberId === memberId;
          const wait = isSame ? known : { memberId, committed, since: now };
          waits.set(partition, wait);
          if (now - wait.since > STALL_MILLIS) stalled.push(partition);
        }
        if (stalled.length > 0) this.stalls.push({ memberId, topic, partitions: stalled });
      }
    }
    return this.stalls;
  }
}
