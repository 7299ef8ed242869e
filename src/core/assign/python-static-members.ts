// kafka-python 2.3 added static members to its range and round robin assignors, and with them two faults.
import { printable } from '../words';
import { type DenseGroup, leaderError } from './dense-group';
import { staticMembersFirst } from './member-order';
import { Ownership } from './ownership';
import { assignRanges } from './range';
import { membersAsReceived } from './received-order';
import { subscribersOf } from './subscribers';

export function assignPythonRange(group: DenseGroup): Ownership {
  const sorted = staticMembersFirst(group);
  if (!mixesStaticAndDynamic(group)) return assignRanges(group, subscribersOf(group, sorted));
  const dealtTo = subscribersOf(group, membersAsReceived(group)).map((subscribers) => {
    const noticed = lastRuns(group, subscribers);
    return sorted.filter((member) => noticed.has(member));
  });
  return assignRanges(group, dealtTo);
}

/** The leader throws whenever it has to skip a member that does not subscribe to the next partition's topic. */
export function assignPythonRoundRobin(group: DenseGroup): Ownership {
  const { space, members, leader } = group;
  const order = roundRobinOrder(group);
  const skipped = firstSkip(group, order);
  if (skipped) {
    const [memberId, topic] = [members[skipped.member].memberId, space.topicNames[skipped.topic]].map(printable);
    throw leaderError(
      leader,
      `would throw a KeyError, as ${memberId} does not subscribe to ${topic}. From 2.3, its roundrobin assignor needs equal subscriptions. Use range instead.`,
    );
  }
  const ownership = new Ownership(group);
  for (let partition = 0; partition < space.total; partition++)
    ownership.grant(partition, order[partition % order.length]);
  return ownership;
}

/** The first turn that falls to a member which does not subscribe to the topic being dealt. Null if there is none. */
export function firstSkip({ space, members }: DenseGroup, order: number[]): { member: number; topic: number } | null {
  const lists = new Set(members.map(({ topics }) => topics));
  const sets = new Map([...lists].map((topics) => [topics, new Set(topics)]));
  for (const topic of space.nonEmptyTopics()) {
    for (let index = 0; index < Math.min(space.countOf(topic), order.length); index++) {
      const member = order[(space.firstOf(topic) + index) % order.length];
      if (!sets.get(members[member].topics)?.has(topic)) return { member, topic };
    }
  }
  return null;
}

export function mixesStaticAndDynamic({ members }: DenseGroup): boolean {
  return new Set(members.map(({ groupInstanceId }) => groupInstanceId === null)).size > 1;
}

function roundRobinOrder(group: DenseGroup): number[] {
  const sorted = staticMembersFirst(group);
  if (!mixesStaticAndDynamic(group)) return sorted;
  const noticed = lastRuns(group, membersAsReceived(group));
  return sorted.filter((member) => noticed.has(member));
}

/**
 * A run is a stretch of members that are all static, or all dynamic. The leader keeps only the last run of each kind,
 * so the members of earlier runs get no partitions.
 */
function lastRuns({ members }: DenseGroup, received: readonly number[]): Set<number> {
  const isStatic = (member: number): boolean => members[member].groupInstanceId !== null;
  const runStarts = [...received.keys()].filter((i) => i > 0 && isStatic(received[i]) !== isStatic(received[i - 1]));
  return new Set(received.slice(runStarts.at(-2) ?? 0));
}
