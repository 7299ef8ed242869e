import type { DenseGroup } from './dense-group';
import { staticFirst } from './member-order';
import { Ownership } from './ownership';
import { subscribersOf } from './subscribers';

/** All partitions are dealt round one circle of members, passing over those that do not subscribe. */
export function assignRoundRobin(group: DenseGroup): Ownership {
  const { space } = group;
  const ownership = new Ownership(group);
  const circle = staticFirst(group);
  const seats = new Int32Array(circle.length);
  circle.forEach((member, seat) => (seats[member] = seat));
  let lastSeat = -1;
  subscribersOf(group, circle).forEach((subscribers, topic) => {
    const start = Math.max(
      0,
      subscribers.findIndex((member) => seats[member] > lastSeat),
    );
    for (let index = 0; index < space.countOf(topic); index++) {
      const member = subscribers[(start + index) % subscribers.length];
      ownership.grant(space.firstOf(topic) + index, member);
      lastSeat = seats[member];
    }
  });
  return ownership;
}
