// Merges members, and topics, that are interchangeable. A million partitions and 2,000 members with one subscription
// then need only two nodes in a flow network.
import type { DenseGroup } from '../dense-group';

/** Members with the same subscription. */
export interface MemberSet {
  members: number[];
}

/** Topics with the same subscribers. */
export interface TopicSet {
  topics: number[];
  memberSets: MemberSet[];
  /** How many of its partitions are to be placed. */
  supply: number;
}

/** The whole group, or a part of it that can be solved on its own. */
export interface GroupPart {
  topicSets: TopicSet[];
  memberSets: MemberSet[];
}

export function toMemberAndTopicSets({ space, members }: DenseGroup): GroupPart {
  const memberSetsByKey = new Map<string, MemberSet>();
  const memberSetsOfTopic = Array.from(space.counts, (): number[] => []);
  let last: { topics: readonly number[]; memberSet: MemberSet } | undefined;
  members.forEach(({ topics }, member) => {
    if (last?.topics !== topics) {
      const nonEmpty = [...new Set(topics)].filter((topic) => space.countOf(topic) > 0).sort((a, b) => a - b);
      const key = nonEmpty.join();
      const known = memberSetsByKey.get(key);
      if (!known) for (const topic of nonEmpty) memberSetsOfTopic[topic].push(memberSetsByKey.size);
      last = { topics, memberSet: known ?? { members: [] } };
      memberSetsByKey.set(key, last.memberSet);
    }
    last.memberSet.members.push(member);
  });

  const memberSets = [...memberSetsByKey.values()];
  const topicSets = new Map<string, TopicSet>();
  for (const topic of space.nonEmptyTopics()) {
    const key = memberSetsOfTopic[topic].join();
    const topicSet = topicSets.get(key) ?? {
      topics: [],
      memberSets: memberSetsOfTopic[topic].map((memberSet) => memberSets[memberSet]),
      supply: 0,
    };
    topicSet.topics.push(topic);
    topicSet.supply += space.countOf(topic);
    topicSets.set(key, topicSet);
  }
  return { topicSets: [...topicSets.values()], memberSets };
}
