import type { DenseGroup } from './dense-group';
import { staticMembersFirst } from './member-order';
import { Ownership } from './ownership';
import { subscribersOf } from './subscribers';

export function assignRoundRobin(group: DenseGroup): Ownership {
  return dealInTurn(group, staticMembersFirst(group));
}

/** Goes round the members and gives each the next partition, skipping members that do not subscribe to its topic. */
export function dealInTurn(group: DenseGroup, order: readonly number[]): Ownership {
  const { space } = group;
  const ownership = new Ownership(group);
  const positions = new Int32Array(group.members.length);
  order.forEach((member, position) => (positions[member] = position));
  let lastPosition = -1;
  subscribersOf(group, order).forEach((subscribers, topic) => {
    const start = Math.max(
      0,
      subscribers.findIndex((member) => positions[member] > lastPosition),
    );
    for (let index = 0; index < space.countOf(topic); index++) {
      const member = subscribers[(start + index) % subscribers.length];
      ownership.grant(space.firstOf(topic) + index, member);
      lastPosition = positions[member];
    }
  });
  return ownership;
}
