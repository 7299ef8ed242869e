// Partitions, times and bytes, in the forms in which logs and tables print them.
import { groupBy } from '../core/collections';
import { ownerLookup } from '../core/model/owners';
import { type Partitions, filterPartitions } from '../core/model/partitions';
import { fromEpoch, type Time } from '../core/model/time';

/**
 * Removes from a cooperative plan the partitions that another member has yet to revoke. librdkafka and franz-go log
 * their plan before they remove those. Both maps are by member id.
 */
export function withoutPartitionsOwnedByOthers(
  plan: Map<string, Partitions>,
  owned: Map<string, Partitions>,
): Map<string, Partitions> {
  const ownersOf = ownerLookup([...owned], ([, partitions]) => partitions);
  const isFreeFor = (memberId: string, topic: string, partition: number): boolean => {
    const owners = ownersOf(topic, partition);
    return owners.length === 0 || owners.some(([owner]) => owner === memberId);
  };
  return new Map(
    [...plan].map(([memberId, list]) => [
      memberId,
      filterPartitions(list, (topic, partition) => isFreeFor(memberId, topic, partition)),
    ]),
  );
}

/** Groups partitions by topic, in the order in which the topics first appear. */
export function groupByTopic(pairs: Iterable<readonly [topic: string, partition: number]>): Partitions {
  return [...groupBy(pairs, ([topic]) => topic)].map(([topic, some]) => ({
    topic,
    partitions: some.map(([, partition]) => partition),
  }));
}

/** Java's "orders-0, orders-2". A topic's name can itself end in a dash and digits. */
export function parseDashedPartitions(text: string): Partitions {
  return groupByTopic(
    text.split(/[\s,[\]]+/).flatMap((word) => {
      const [, topic, partition] = /^([\w.-]+)-(\d+)$/.exec(word) ?? [];
      return topic ? [[topic, Number(partition)] as const] : [];
    }),
  );
}

/** Java's map from topic id to partitions, as in "5jyAvwAQSxic4ThlUFbYmA=[0, 2], …". */
export function parsePartitionsByTopicId(text: string): Partitions {
  return [...text.matchAll(/([\w-]{22})=\[([\d, ]+)\]/g)].map(([, topic, list]) => ({
    topic,
    partitions: list.match(/\d+/g)?.map(Number) ?? [],
  }));
}

/** Parses any number of "orders[0 2]", "orders(0,2)" or "orders:0,2;". */
export function parsePartitionLists(text: string): Partitions {
  return [...text.matchAll(/(?<![\w.-])([\w.-]+)(?:[[(]([\d, ]*)[\])]|:([\d,]+))/g)]
    .map(([, topic, bracketed, bare]) => ({ topic, partitions: (bracketed ?? bare).match(/\d+/g)?.map(Number) ?? [] }))
    .filter(({ partitions }) => partitions.length > 0);
}

/**
 * Unlike `fromBase64` in core/bytes.ts, this does not throw on invalid text, so one bad member cannot hide the rest.
 */
export function fromBase64Leniently(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, 'base64'));
}

/** The time of a record, on a line of kafka-dump-log. */
export function createTimeIn(line: string): Time | null {
  return fromEpoch(Number(/CreateTime: (\d+)/.exec(line.slice(0, 500))?.[1]));
}
