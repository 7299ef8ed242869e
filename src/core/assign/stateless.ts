// The assignors that ignore claims.
import { compareText } from '../words';
import type { DenseGroup } from './dense-group';
import { Ownership } from './ownership';
import { subscribersOf } from './subscribers';

/** Each topic is cut into one run for each subscriber. The first subscribers get the longer runs. */
export function assignRange(group: DenseGroup): Ownership {
  const { space } = group;
  const ownership = new Ownership(group);
  subscribersOf(group, staticFirst(group)).forEach((subscribers, topic) => {
    const share = Math.floor(space.countOf(topic) / subscribers.length);
    const longerRuns = space.countOf(topic) % subscribers.length;
    let partition = space.firstOf(topic);
    subscribers.forEach((member, place) => {
      for (let left = share + Number(place < longerRuns); left > 0; left--) ownership.grant(partition++, member);
    });
  });
  return ownership;
}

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

/** Static members by instance id, which survives a restart, and then the others by member id. */
function staticFirst({ members, order }: DenseGroup): number[] {
  return order.toSorted((a, b) => {
    const [first, second] = [members[a].groupInstanceId, members[b].groupInstanceId];
    if (first !== null && second !== null) return compareText(first, second);
    return Number(first === null) - Number(second === null) || a - b;
  });
}
