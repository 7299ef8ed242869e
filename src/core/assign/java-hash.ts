// A Java leader walks hash maps, and their order decides its ties. To predict its plan is to predict that order.

export function stringHash(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

export function topicPartitionHash(topicHash: number, partition: number): number {
  return (Math.imul(31 + partition, 31) + topicHash) | 0;
}

/** The order of a java.util.HashSet: by bucket, and inside a bucket by insertion. */
export class JavaHashSet<T> {
  private readonly spreadHashes = new Map<T, number>();
  private capacity = 16;

  get size(): number {
    return this.spreadHashes.size;
  }

  add(item: T, hash: number): void {
    if (this.spreadHashes.has(item)) return;
    this.spreadHashes.set(item, hash ^ (hash >>> 16));
    // A small table also grows when one bucket gets a ninth entry.
    if (this.capacity < 64 && this.size > 8) {
      const bucket = this.bucketOf(item);
      if ([...this.spreadHashes.keys()].filter((other) => this.bucketOf(other) === bucket).length > 8)
        this.capacity *= 2;
    }
    if (this.size > 0.75 * this.capacity) this.capacity *= 2;
  }

  delete(item: T): void {
    this.spreadHashes.delete(item);
  }

  first(): T {
    return [...this.spreadHashes.keys()].reduce((a, b) => (this.bucketOf(b) < this.bucketOf(a) ? b : a));
  }

  toArray(): T[] {
    const mask = this.capacity - 1;
    return [...this.spreadHashes].sort((a, b) => (a[1] & mask) - (b[1] & mask)).map(([item]) => item);
  }

  private bucketOf(item: T): number {
    return (this.spreadHashes.get(item) ?? 0) & (this.capacity - 1);
  }
}

export function inHashOrder<T>(items: Iterable<T>, hashOf: (item: T) => number): T[] {
  const set = new JavaHashSet<T>();
  for (const item of items) set.add(item, hashOf(item));
  return set.toArray();
}
