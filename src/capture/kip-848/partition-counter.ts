import type { Kip848Round, PartitionCounts } from '../../core/model/model';
import type { Partitions } from '../../core/model/partitions';
import type { Evidence } from '../evidence';

/**
 * Gives each round of one group the partition counts that Metadata responses stated. A client may learn of new
 * partitions only after the broker has assigned them, so a count is left out if a heartbeat shows that it is too low.
 */
export class PartitionCounter {
  private readonly subscribedTopics = new Set<string>();
  private readonly highestPartitionByTopicId = new Map<string, number>();
  private round: Kip848Round | undefined;

  constructor(
    private readonly evidence: Evidence,
    private readonly partitionCountOf: (topic: string) => number | undefined,
  ) {}

  addTopics(topics: readonly string[]): void {
    for (const topic of topics) this.subscribedTopics.add(topic);
  }

  /** Takes the partitions of a heartbeat, which are listed by topic id. */
  addPartitions(list: Partitions): void {
    for (const { topic: id, partitions } of list) {
      this.evidence.addTopicId(id);
      const known = this.highestPartitionByTopicId.get(id) ?? -1;
      this.highestPartitionByTopicId.set(
        id,
        partitions.reduce((a, b) => Math.max(a, b), known),
      );
    }
  }

  startRound(round: Kip848Round): void {
    this.endRound();
    round.partitionCounts = this.currentCounts();
    this.round = round;
  }

  /** A count from the start of the round is preferred. One from its end is used if the first is missing or too low. */
  endRound(): void {
    if (!this.round) return;
    const highest = this.highestPartitionByName();
    const counts = [...this.currentCounts(), ...this.round.partitionCounts];
    this.round.partitionCounts = [...new Map(counts.filter(([topic, count]) => count > (highest.get(topic) ?? -1)))];
  }

  private currentCounts(): PartitionCounts {
    const topics = new Set([...this.subscribedTopics, ...this.highestPartitionByName().keys()]);
    return [...topics].flatMap((topic): PartitionCounts => {
      const count = this.partitionCountOf(topic);
      return count === undefined ? [] : [[topic, count]];
    });
  }

  private highestPartitionByName(): Map<string, number> {
    const names = this.evidence.topicNamesById;
    return new Map([...this.highestPartitionByTopicId].map(([id, highest]) => [names.get(id) ?? id, highest]));
  }
}
