import type { PartitionSpace } from '../../assign/partition-space';

export interface PauseTimes {
  /** The time that each partition goes unread, added up over all partitions. */
  pausedSeconds: number;
  /** The longest that one partition goes unread without a break. */
  longestPauseSeconds: number;
}

/** Times how long partitions go unread. A partition that has never been read is not paused. */
export class PauseTracker implements PauseTimes {
  pausedSeconds = 0;
  longestPauseSeconds = 0;
  /** How many partitions are paused from each time on, in order of time. */
  readonly curve: [at: number, count: number][] = [[0, 0]];
  /** For each partition, how many members read it. */
  private readonly readers: Uint16Array;
  /** For each partition, when its pause began, or -1 if it is not paused. */
  private readonly pausedAt: Float64Array;

  constructor(private readonly space: PartitionSpace) {
    this.readers = new Uint16Array(space.total);
    this.pausedAt = new Float64Array(space.total).fill(-1);
  }

  startReading(partitions: Int32Array, now: number): void {
    let resumed = 0;
    for (let i = 0; i < partitions.length; i++) {
      this.readers[partitions[i]]++;
      if (this.endPause(partitions[i], now)) resumed++;
    }
    this.addToCurve(now, -resumed);
  }

  stopReading(partitions: Int32Array, now: number): void {
    let paused = 0;
    for (let i = 0; i < partitions.length; i++) {
      if (--this.readers[partitions[i]] > 0) continue;
      this.pausedAt[partitions[i]] = now;
      paused++;
    }
    this.addToCurve(now, paused);
  }

  /** Counts the pauses of these topics that have not ended by the end of the run. Gives how many of their partitions are unread. */
  finish(topics: readonly string[], now: number): number {
    const partitions = this.space.partitionsOf([...this.space.topicsNamed(topics)]);
    for (const partition of partitions) this.endPause(partition, now);
    return partitions.filter((partition) => this.readers[partition] === 0).length;
  }

  /** Gives false if the partition was not paused. */
  private endPause(partition: number, now: number): boolean {
    if (this.pausedAt[partition] < 0) return false;
    const seconds = now - this.pausedAt[partition];
    this.pausedAt[partition] = -1;
    this.pausedSeconds += seconds;
    this.longestPauseSeconds = Math.max(this.longestPauseSeconds, seconds);
    return true;
  }

  private addToCurve(now: number, change: number): void {
    if (change === 0) return;
    const last = this.curve[this.curve.length - 1];
    if (last[0] === now) last[1] += change;
    else this.curve.push([now, last[1] + change]);
  }
}
