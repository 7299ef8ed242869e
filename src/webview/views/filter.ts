import type { PartitionCounts } from '../../core/group/model';

export interface Filtered<T> {
  members: T[];
  topics: PartitionCounts;
  isByTopic: boolean;
}

/** Each word narrows the topics if it is part of one's name, and else the members. A whole name matches only itself. */
export function applyFilter<T extends { name: string; memberId: string }>(
  text: string,
  members: T[],
  topics: PartitionCounts,
): Filtered<T> {
  const narrow = <Item>(items: Item[], word: string, namesOf: (item: Item) => string[]): Item[] => {
    const partly = items.filter((item) => namesOf(item).some((name) => name.toLowerCase().includes(word)));
    const wholly = partly.filter((item) => namesOf(item).some((name) => name.toLowerCase() === word));
    return wholly.length > 0 ? wholly : partly;
  };
  return (text.toLowerCase().match(/\S+/g) ?? []).reduce<Filtered<T>>(
    (left, word) => {
      const some = narrow(left.topics, word, ([topic]) => [topic]);
      if (some.length > 0) return { ...left, topics: some, isByTopic: true };
      return { ...left, members: narrow(left.members, word, ({ name, memberId }) => [name, memberId]) };
    },
    { members, topics, isByTopic: false },
  );
}

export const NO_MATCH = 'No member or topic matches the filter.';
