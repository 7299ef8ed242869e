// A Java leader walks hash maps, and their order decides its ties. So predicting its plan needs that order, which is by
// bucket, and inside a bucket by time of insertion.

const FIRST_CAPACITY = 16;
/**
 * A longer bucket makes a small table grow. In a large table the bucket becomes a tree, whose order is not modelled.
 */
const MAX_BUCKET_SIZE = 8;
const MIN_CAPACITY_FOR_TREES = 64;
const TREE_CAVEAT = 'Many names share one of Java’s hash buckets, and the order inside it is not modelled.';

/** Java's String.hashCode. */
export function stringHash(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

export function topicPartitionHash(topicHash: number, partition: number): number {
  return (Math.imul(31 + partition, 31) + topicHash) | 0;
}

/** The order of a HashMap into which these distinct items were put. */
export function inHashOrder<T>(items: readonly T[], hashOf: (item: T) => number, caveats: Set<string>): T[] {
  const hashes = items.map(hashOf);
  let capacity = FIRST_CAPACITY;
  for (let size = 1; size <= hashes.length; size++) {
    capacity = capacityAfterInsert(capacity, size, hashes[size - 1], () => hashes.slice(0, size));
  }
  return sortByBucket(items, hashes, capacity, caveats);
}

/** The capacity of a HashSet that was made as a copy of this many items. */
export function capacityOfCopy(size: number): number {
  return capacityOfFilled(size + 1);
}

/** The capacity of a HashMap into which this many items were put, one by one. */
export function capacityOfFilled(size: number): number {
  let capacity = FIRST_CAPACITY;
  while (size > 0.75 * capacity) capacity *= 2;
  return capacity;
}

/** Sorts by bucket, keeping the given order inside each bucket. */
export function sortByBucket<T>(
  items: readonly T[],
  hashes: readonly number[],
  capacity: number,
  caveats?: Set<string>,
): T[] {
  const starts = new Array<number>(capacity + 1).fill(0);
  for (const hash of hashes) if (++starts[bucketOf(hash, capacity) + 1] > MAX_BUCKET_SIZE) caveats?.add(TREE_CAVEAT);
  for (let bucket = 0; bucket < capacity; bucket++) starts[bucket + 1] += starts[bucket];
  const ordered = items.slice();
  hashes.forEach((hash, i) => (ordered[starts[bucketOf(hash, capacity)]++] = items[i]));
  return ordered;
}

/**
 * The order of a HashMap that was filled by computeIfAbsent, which grows the table later than put does, and
 * adds each item at the front of its bucket.
 */
export function inComputedOrder<T>(items: readonly T[], hashOf: (item: T) => number): T[] {
  let capacity = FIRST_CAPACITY;
  while (items.length - 1 > 0.75 * capacity) capacity *= 2;
  const newestFirst = items.toReversed();
  return sortByBucket(newestFirst, newestFirst.map(hashOf), capacity);
}

/** Models a HashSet from which items are also removed. As in Java, the table never shrinks. */
export class JavaHashSet<T> {
  private readonly hashes = new Map<T, number>();
  private capacity = FIRST_CAPACITY;

  get size(): number {
    return this.hashes.size;
  }

  add(item: T, hash: number): void {
    this.hashes.set(item, hash);
    this.capacity = capacityAfterInsert(this.capacity, this.size, hash, () => [...this.hashes.values()]);
  }

  delete(item: T): void {
    this.hashes.delete(item);
  }

  inOrder(): T[] {
    return sortByBucket([...this.hashes.keys()], [...this.hashes.values()], this.capacity);
  }

  /** The item that Java's iterator would give first. */
  first(caveats: Set<string>): T {
    const entries = [...this.hashes].map(([item, hash]) => ({ item, bucket: bucketOf(hash, this.capacity) }));
    const first = entries.reduce((a, b) => (b.bucket < a.bucket ? b : a));
    if (entries.filter(({ bucket }) => bucket === first.bucket).length > MAX_BUCKET_SIZE) caveats.add(TREE_CAVEAT);
    return first.item;
  }
}

function bucketOf(hash: number, capacity: number): number {
  return (hash ^ (hash >>> 16)) & (capacity - 1);
}

/** The table's capacity after an item with the hash `added` is inserted. */
function capacityAfterInsert(capacity: number, size: number, added: number, allHashes: () => number[]): number {
  const isCrowded =
    capacity < MIN_CAPACITY_FOR_TREES &&
    size > MAX_BUCKET_SIZE &&
    allHashes().filter((hash) => bucketOf(hash, capacity) === bucketOf(added, capacity)).length > MAX_BUCKET_SIZE;
  return isCrowded || size > 0.75 * capacity ? 2 * capacity : capacity;
}
