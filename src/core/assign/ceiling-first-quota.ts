// The first version of the quota algorithm (KAFKA-9987); quota.ts has the later one, and defines the floor and the
// ceiling. Here every member first keeps its claim up to the ceiling. If that leaves too few partitions for the others
// to reach the floor, members at the ceiling each give one back.
import { type DenseGroup, leaderError } from './dense-group';
import { sortById } from './member-order';
import { Ownership } from './ownership';
import type { StickySetup } from './sticky-setup';

export function assignCeilingFirst(
  group: DenseGroup,
  { order, claims }: StickySetup,
  isCooperative: boolean,
): Ownership {
  const { space, members } = group;
  const floor = Math.floor(space.total / members.length);
  const ceiling = Math.ceil(space.total / members.length);

  const kept = claims.kept.map((claim) => claim.filter((partition) => space.isOfNonEmptyTopic(partition)));
  const mayStillBeRead = new Set([...claims.tied, ...kept.flatMap((claim) => claim.splice(ceiling))]);
  const loads = kept.map(({ length }) => length);
  const unassigned = partitionsNotIn(kept, group);
  const atFloor = order.filter((member) => loads[member] === floor);
  const atCeiling = order.filter((member) => loads[member] === ceiling);
  let belowFloor = sortById(
    order.filter((member) => loads[member] < floor),
    group,
  );

  // A withheld partition counts towards its next owner's load, but nobody gets it in this round.
  const ownership = new Ownership(group);
  let given = 0;
  const giveNextUnassigned = (member: number): void => {
    const partition = unassigned[given++];
    loads[member]++;
    if (!isCooperative || !mayStillBeRead.has(partition)) ownership.grant(partition, member);
  };

  while (belowFloor.length > 0 && given < unassigned.length) {
    for (const member of belowFloor.slice(0, unassigned.length - given)) {
      giveNextUnassigned(member);
      if (loads[member] === floor) atFloor.push(member);
    }
    belowFloor = belowFloor.filter((member) => loads[member] < floor);
  }

  if (unassigned.length - given > atFloor.length) {
    throw leaderError(
      group.leader,
      'would throw ("all consumers are at maximum capacity"), because members claim the same partitions, or partitions ' +
        'that do not exist. Restart them, so that they forget those claims. From 2.8.1, Java drops two claims that tie (KAFKA-12984).',
    );
  }
  for (let i = 0; given < unassigned.length; i++) giveNextUnassigned(atFloor[i]);

  // Two members that both kept a partition may both give it back. Java then withholds it only from the later receiver.
  const receivers = belowFloor.flatMap((member) => new Array<number>(floor - loads[member]).fill(member));
  const givenBack = receivers.map((_, i) => kept[atCeiling[i]].splice(0, 1)[0]);
  const lastPlaces = new Map(givenBack.map((partition, i) => [partition, i]));
  givenBack.forEach((partition, i) => {
    if (!isCooperative || lastPlaces.get(partition) !== i) ownership.grant(partition, receivers[i]);
  });

  kept.forEach((claim, member) => claim.forEach((partition) => ownership.grant(partition, member)));
  return ownership;
}

/** The existing partitions that are in none of the lists, in ascending order. */
function partitionsNotIn(lists: readonly number[][], { space }: DenseGroup): Int32Array {
  const isListed = new Uint8Array(space.size);
  for (const list of lists) for (const partition of list) isListed[partition] = 1;
  return space.partitionsOf(space.nonEmptyTopics()).filter((partition) => !isListed[partition]);
}
