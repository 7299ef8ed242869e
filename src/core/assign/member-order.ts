// The orders in which leaders go through members. An order is a list of member numbers.
import { compareText } from '../words';
import type { DenseGroup } from './dense-group';
import { inHashOrder, stringHash } from './java-hash';

export function membersInLeaderOrder(group: DenseGroup): number[] {
  const { leader, members, caveats } = group;
  if (leader.memberOrder === 'static-first') return staticMembersFirst(group);
  const received = [...members.keys()];
  return leader.memberOrder === 'hash-map'
    ? inHashOrder(received, (member) => stringHash(members[member].memberId), caveats)
    : received;
}

/** Sorts member numbers by member id, in place. */
export function sortById(numbers: number[], { members }: DenseGroup): number[] {
  return numbers.sort((a, b) => compareText(members[a].memberId, members[b].memberId));
}

/**
 * The first `count` members by id, perhaps followed by some others. Comparing ids is the slowest step for a large
 * group, which often needs only the first few.
 */
export function firstById(numbers: number[], count: number, group: DenseGroup): number[] {
  const { members } = group;
  let first: number[] = [];
  let cutOff: string | undefined;
  for (const member of count > 0 ? numbers : []) {
    if (cutOff !== undefined && members[member].memberId > cutOff) continue;
    if (first.push(member) < 2 * count) continue;
    first = sortById(first, group).slice(0, count);
    cutOff = members[first[count - 1]].memberId;
  }
  return sortById(first, group);
}

/** For each member: its position when the members are sorted by id. This rank breaks a tie in load. */
export function ranksById(group: DenseGroup): Int32Array {
  const ranks = new Int32Array(group.members.length);
  sortById([...group.members.keys()], group).forEach((member, rank) => (ranks[member] = rank));
  return ranks;
}

/** Static members by instance id, which survives a restart, and then the others by member id. */
export function staticMembersFirst(group: DenseGroup): number[] {
  const { members, leader } = group;
  const instanceOf = (member: number): string | null =>
    leader.sortsByInstanceId ? members[member].groupInstanceId : null;
  return sortById([...members.keys()], group).sort((a, b) => {
    const [first, second] = [instanceOf(a), instanceOf(b)];
    return Number(first === null) - Number(second === null) || compareText(first ?? '', second ?? '');
  });
}
