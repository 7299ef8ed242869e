// librdkafka's range and round robin. They differ from Java's in the order of members, and in what a rack allows.
import { compareText } from '../../words';
import type { DenseGroup } from '../dense-group';
import { sortById } from '../member-order';
import type { Ownership } from '../ownership';
import { assignRanges } from '../range';
import { dealInTurn } from '../round-robin';
import { subscribersOf } from '../subscribers';

export function assignLibrdkafkaRange(group: DenseGroup): Ownership {
  return assignRanges(group, subscribersOf(group, sortedMembers(group)), 'only-with-rack');
}

export function assignLibrdkafkaRoundRobin(group: DenseGroup): Ownership {
  return dealInTurn(group, sortedMembers(group));
}

/**
 * librdkafka compares two static members by instance id, and any other two members by member id. In a group with both
 * kinds, these comparisons can contradict each other, and the order then depends on the C library's sort.
 */
function sortedMembers(group: DenseGroup): number[] {
  const { members, caveats } = group;
  const isStatic = (member: number): boolean => members[member].groupInstanceId !== null;
  const byInstanceId = (a: number, b: number): number =>
    compareText(members[a].groupInstanceId ?? '', members[b].groupInstanceId ?? '');
  const planned = [...members.keys()].filter((member) => members[member].topics.length > 0);
  // Only static members with no dynamic member between them can change places.
  const runs: number[][] = [];
  let wasStatic = false;
  for (const member of sortById(planned, group)) {
    if (isStatic(member) && wasStatic) runs[runs.length - 1].push(member);
    else runs.push([member]);
    wasStatic = isStatic(member);
  }
  const order = runs.flatMap((run) => run.sort(byInstanceId));
  if (order.filter(isStatic).some((member, i, all) => i > 0 && byInstanceId(all[i - 1], member) > 0)) {
    caveats.add(
      'librdkafka has no fixed order for these static and dynamic members, so they may get each other’s partitions.',
    );
  }
  return order;
}
