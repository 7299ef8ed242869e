// Groups' past rounds, from the records that their coordinators keep.
import { groupBy } from '../core/collections';
import { UserError } from '../core/errors';
import { mergeRounds } from '../core/model/merge';
import type { ClassicRound, GroupEvent, Timeouts } from '../core/model/model';
import { decodeGroupRecord, emptiedEvent, type RecordedRound } from '../core/protocol/group-record';
import { type Brokers, orFailure } from './brokers';
import {
  type FetchedRecord,
  NO_READ_PERMISSION,
  OFFSETS_TOPIC,
  OffsetsPartition,
  partitionFor,
  type ReadBudget,
} from './offsets-partition';

/** Only a group's newest records are kept, up to this many rounds and this many bytes. */
export const MAX_KEPT_ROUNDS = 500;
const MAX_KEPT_BYTES = 64 << 20;

/** What __consumer_offsets holds of one group's past. */
export interface RecordedHistory {
  /** Oldest first. */
  rounds: ClassicRound[];
  events: GroupEvent[];
  /** From the newest record that has members. */
  timeouts?: Timeouts;
  /** True if the partition was read to its end, so that no newer round was missed. */
  isCurrent: boolean;
  /** True if reading further back could find older rounds. */
  hasMore: boolean;
  /** Why some or all of the history could not be read. */
  problem: string | null;
}

/**
 * Reads history from __consumer_offsets. It remembers which offsets it has read, so it must be asked for the same
 * groups each time.
 */
export class HistoryReader {
  private readonly partitions = new Map<number, OffsetsPartition>();
  private readonly groups = new Map<string, KeptRecords>();

  /** Reads each partition that holds one of the groups, once. The budget applies to each partition. */
  async read(brokers: Brokers, groupIds: readonly string[], budget: ReadBudget): Promise<Map<string, RecordedHistory>> {
    const metadata = await brokers.metadata([OFFSETS_TOPIC]);
    const partitions = metadata.topics.get(OFFSETS_TOPIC) ?? [];
    const histories = new Map<string, RecordedHistory>();
    for (const [index, own] of groupBy(groupIds, (groupId) => partitionFor(groupId, partitions.length || 1))) {
      const partition = this.partitions.get(index) ?? new OffsetsPartition(index);
      this.partitions.set(index, partition);
      const groups = new Map(own.map((groupId) => [groupId, this.groups.get(groupId) ?? new KeptRecords()]));
      // Returns true while older records are still needed.
      const keep = (found: FetchedRecord[]): boolean => {
        const classic = found.filter(({ isKip848 }) => !isKip848);
        for (const [id, records] of groupBy(classic, ({ groupId }) => groupId)) groups.get(id)?.add(records);
        return [...groups.values()].some((records) => !partition.hasReadFrom(records.oldestWantedOffset));
      };
      const leader = metadata.brokers.find(({ nodeId }) => nodeId === partitions[index]?.leader);
      const failure = leader
        ? await orFailure(partition.read(brokers, leader, budget, keep))
        : new UserError(
            partitions.length > 0
              ? `Its partition of ${OFFSETS_TOPIC} has no leader. Try again in a moment.`
              : NO_READ_PERMISSION,
          );
      for (const [groupId, records] of groups) {
        this.groups.set(groupId, records);
        const problem = failure?.message ?? records.problem;
        histories.set(groupId, {
          rounds: records.rounds,
          events: records.events,
          timeouts: records.timeouts,
          isCurrent: problem === null && partition.hasReadFrom(records.newestOffset),
          hasMore: !partition.hasReadFrom(records.oldestWantedOffset),
          problem,
        });
      }
    }
    return histories;
  }
}

/** One group's records. The partition is read backwards, so a later `add` can bring older records. */
class KeptRecords {
  rounds: ClassicRound[] = [];
  events: GroupEvent[] = [];
  timeouts: Timeouts | undefined;
  problem: string | null = null;
  /** Records before this offset are not needed: they are from before the group was deleted, or over the limits. */
  oldestWantedOffset = 0n;
  private kept: { offset: bigint; size: number; round: RecordedRound | null }[] = [];

  get newestOffset(): bigint {
    return this.kept.at(-1)?.offset ?? this.oldestWantedOffset;
  }

  add(found: FetchedRecord[]): void {
    const added = found
      .slice(-MAX_KEPT_ROUNDS)
      .map((record) => ({ offset: record.offset, size: record.value.length, round: this.decode(record) }));
    const all = [...this.kept, ...added].filter(({ offset }) => offset >= this.oldestWantedOffset);
    all.sort((a, b) => Number(a.offset - b.offset));
    // Records are kept from the newest back, until a tombstone or a limit. The newest is kept whatever its size.
    const newestFirst: typeof all = [];
    let bytes = 0;
    for (const record of all.toReversed()) {
      bytes += record.size;
      const isTombstone = record.size === 0;
      const isOverLimit = newestFirst.length >= MAX_KEPT_ROUNDS || (bytes > MAX_KEPT_BYTES && newestFirst.length > 0);
      if (isTombstone || isOverLimit) {
        this.oldestWantedOffset = record.offset;
        break;
      }
      newestFirst.push(record);
    }
    this.kept = newestFirst.reverse();
    const records = this.kept.flatMap(({ round }) => round ?? []);
    this.rounds = mergeRounds(records.filter(({ members }) => members.length > 0));
    this.events = records.filter(({ members }) => members.length === 0).map(emptiedEvent);
    this.timeouts = records.findLast(({ timeouts }) => timeouts)?.timeouts;
  }

  private decode({ value, at }: FetchedRecord): RecordedRound | null {
    if (value.length === 0) return null;
    const round = decodeGroupRecord({ bytes: value }, {}).value;
    if (!round) this.problem = 'A record of the group does not decode. If the broker is new, update Rebalance Lens.';
    return round && { ...round, at };
  }
}
