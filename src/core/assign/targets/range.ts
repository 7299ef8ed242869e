import { subscribersByTopic, type TargetGroup, type TargetMember, targetsFromOwners } from './target-group';

/** The broker's `range` cuts each topic into one run for each subscriber. The first subscribers get the longer runs. */
export function assignRangeTargets(group: TargetGroup): Int32Array[] {
  const { space, counts, members } = group;
  const order = [...members.keys()].sort((a, b) => compareMembers(members[a], members[b]));
  const owner = new Int32Array(space.total).fill(-1);
  subscribersByTopic(group, order).forEach((subscribers, topic) => {
    const share = Math.floor(counts[topic] / subscribers.length);
    const longerRuns = counts[topic] % subscribers.length;
    let partition = space.firstOf(topic);
    subscribers.forEach((member, rank) => {
      const end = partition + share + (rank < longerRuns ? 1 : 0);
      while (partition < end) owner[partition++] = member;
    });
  });
  return targetsFromOwners(owner, members.length);
}

/** Static members come first, by instance id. The others follow by member id. */
function compareMembers(a: TargetMember, b: TargetMember): number {
  if ((a.groupInstanceId === null) !== (b.groupInstanceId === null)) return a.groupInstanceId === null ? 1 : -1;
  return (a.groupInstanceId ?? a.memberId) < (b.groupInstanceId ?? b.memberId) ? -1 : 1;
}
