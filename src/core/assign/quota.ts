// The sticky algorithm for equal subscriptions. Every member ends with the floor or the ceiling of an even share.
import { LeaderError } from '../errors';
import type { Standing } from './claims';
import type { DenseGroup } from './dense-group';
import type { Leader } from './leaders';
import { Ownership } from './ownership';
import type { PartitionSpace } from './partition-space';
import { findUnassigned } from './unassigned';

export function assignByQuota(
  group: DenseGroup,
  standing: Standing,
  leader: Leader,
  isCooperative: boolean,
): Ownership {
  const { space, members, order } = group;
  const floor = Math.floor(space.total / members.length);
  let ceilingsLeft = space.total % members.length;
  const ownership = new Ownership(group);
  const { load } = ownership;

  // Members keep what they can. Those that come first get the places at the ceiling.
  const takenFrom = new Int32Array(isCooperative ? space.size : 0).fill(-1);
  const belowFloor: number[] = [];
  let atFloor: number[] = [];
  for (const member of order) {
    const kept = standing.kept[member].filter((partition) => !standing.isTied[partition]);
    const getsCeiling = kept.length > floor && ceilingsLeft > 0;
    const quota = getsCeiling ? floor + 1 : floor;
    if (kept.length > quota) sortByIndex(kept, space);
    for (const partition of kept.subarray(0, quota)) ownership.grant(partition, member);
    if (isCooperative) for (const partition of kept.subarray(quota)) takenFrom[partition] = member;

    if (kept.length < floor) belowFloor.push(member);
    else if (getsCeiling && --ceilingsLeft === 0) atFloor = [];
    else if (!getsCeiling && ceilingsLeft > 0) atFloor.push(member);
  }

  // The rest is dealt out: in turns up to the floor, and then one each, in the order in which members got there.
  const unassigned = findUnassigned(space, ownership, space.liveTopics());
  let dealt = 0;
  let hungry = belowFloor.sort((a, b) => a - b);
  atFloor.sort((a, b) => a - b);
  while (hungry.length > 0) {
    for (const member of hungry) {
      ownership.grant(unassigned[dealt++], member);
      if (load[member] === floor) atFloor.push(member);
    }
    hungry = hungry.filter((member) => load[member] < floor);
  }
  if (unassigned.length - dealt > atFloor.length) {
    throw new LeaderError(
      `A ${leader.label} leader would throw ("No more unfilled consumers"), because members claim partitions that do ` +
        'not exist. Restart them, so that they forget those claims.',
    );
  }
  unassigned.subarray(dealt).forEach((partition, i) => ownership.grant(partition, atFloor[i]));

  // A partition that somebody may still be reading waits for the next round.
  for (const partition of isCooperative ? unassigned : []) {
    const isHandedOver = takenFrom[partition] >= 0 && takenFrom[partition] !== ownership.owner[partition];
    if (isHandedOver || standing.isTied[partition]) ownership.revoke(partition);
  }
  return ownership;
}

/** By index and then by topic, so that a member that must give some up keeps a part of every topic. */
function sortByIndex(partitions: Int32Array, space: PartitionSpace): void {
  partitions.sort((a, b) => space.indexOf(a) - space.indexOf(b) || space.topicOf(a) - space.topicOf(b));
}
