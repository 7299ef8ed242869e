import type { PartitionCounts } from '../../core/model/model';

/** The members and topics that pass the filter. */
export interface Filtered<T> {
  members: T[];
  topics: PartitionCounts;
  /** Whether a word of the filter matched a topic. */
  isByTopic: boolean;
}

/** A word of the filter selects topics if it is part of any topic's name. Otherwise it selects members. */
export function applyFilter<T extends { name: string; memberId: string }>(
  text: string,
  members: T[],
  topics: PartitionCounts,
): Filtered<T> {
  return filterWords(text).reduce<Filtered<T>>(
    (filtered, word) => {
      const some = itemsMatching(filtered.topics, word, ([topic]) => [topic]);
      if (some.length > 0) return { ...filtered, topics: some, isByTopic: true };
      return { ...filtered, members: itemsMatching(filtered.members, word, ({ name, memberId }) => [name, memberId]) };
    },
    { members, topics, isByTopic: false },
  );
}

export const NO_MATCH = 'No member or topic matches the filter.';

export function filterWords(text: string): string[] {
  return text.toLowerCase().match(/\S+/g) ?? [];
}

/**
 * The items with `word` in a name. If `word` is the whole name of some items, only those match: "pod-1" does not also
 * find "pod-10".
 */
export function itemsMatching<T>(items: readonly T[], word: string, namesOf: (item: T) => string[]): T[] {
  const partly = items.filter((item) => namesOf(item).some((name) => name.toLowerCase().includes(word)));
  const wholly = partly.filter((item) => namesOf(item).some((name) => name.toLowerCase() === word));
  return wholly.length > 0 ? wholly : partly;
}
