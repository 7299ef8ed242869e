import { type ByTopic, sorted } from '../../support/wire';

/** Reads big-endian fields, apart from src/ so that the two cannot share a mistake. */
export function fieldsOf(bytes: Buffer) {
  let at = 0;
  const take = (size: number): Buffer => bytes.subarray(at, (at += Math.max(size, 0)));
  const int16 = (): number => take(2).readInt16BE();
  const int32 = (): number => take(4).readInt32BE();
  return {
    int16,
    int32,
    string: (): string => take(int16()).toString(),
    bytes: (): Buffer => take(int32()),
    array: <T>(item: () => T): T[] => Array.from({ length: Math.max(int32(), 0) }, item),
  };
}

/** The partitions in a member's assignment. librdkafka may list a topic more than once. */
export function partitionsIn(assignment: Buffer | undefined): ByTopic {
  if (!assignment) return {};
  const read = fieldsOf(assignment);
  read.int16();
  const byTopic = new Map<string, number[]>();
  for (const [topic, indexes] of read.array(() => [read.string(), read.array(read.int32)] as const))
    byTopic.set(topic, [...(byTopic.get(topic) ?? []), ...indexes]);
  return sorted(Object.fromEntries(byTopic));
}
