import { LeaderError } from '../errors';
import { rankClaims } from './claims';
import type { DenseGroup } from './dense-group';
import { assignGeneral } from './general';
import type { Leader } from './leaders';
import type { Ownership } from './ownership';
import { assignByQuota } from './quota';
import { hasEqualSubscriptions } from './subscribers';

export function assignSticky(group: DenseGroup, leader: Leader, isCooperative: boolean): Ownership {
  if (group.members.length === 0) {
    throw new LeaderError(`A ${leader.label} leader would throw on a group with no members. Give it at least one.`);
  }
  const standing = rankClaims(group);
  if (hasEqualSubscriptions(group)) return assignByQuota(group, standing, leader, isCooperative);
  const ownership = assignGeneral(group, standing, leader);
  if (isCooperative) withholdHandovers(group, ownership);
  return ownership;
}

/** KIP-429: a partition that one member must revoke goes to no other in the same round. */
export function withholdHandovers({ space, members }: DenseGroup, ownership: Ownership): void {
  const isRevoked = new Uint8Array(space.size);
  const staysPut = new Uint8Array(space.size);
  members.forEach(({ owned }, member) => {
    for (const partition of owned) {
      if (!ownership.holds(member, partition)) isRevoked[partition] = 1;
      else if (ownership.owner[partition] === member) staysPut[partition] = 1;
    }
  });
  ownership.owner.forEach((member, partition) => {
    if (member >= 0 && isRevoked[partition] && !staysPut[partition]) ownership.revoke(partition);
  });
}
