import { printable } from '../words';
import { assignCeilingFirst } from './ceiling-first-quota';
import { type DenseGroup, leaderError } from './dense-group';
import { assignGeneral } from './general';
import type { Ownership } from './ownership';
import { assignByQuota } from './quota';
import { setUpSticky } from './sticky-setup';

export function assignSticky(group: DenseGroup, isCooperative: boolean): Ownership {
  const { leader, members } = group;
  if ((isCooperative ? leader.cooperativeClaims : leader.eagerClaims) === null) {
    throw leaderError(
      leader,
      `has no ${isCooperative ? 'cooperative-sticky' : 'eager sticky'} assignor. Choose another leader or assignor.`,
    );
  }
  if (members.length === 0) throw leaderError(leader, 'would throw on a group with no members. Give it at least one.');
  const ownership = assignWithFittingAlgorithm(group, isCooperative);
  if (isCooperative && leader.checksHandovers && !group.input.isLeaderEager) checkHandovers(group, ownership);
  return ownership;
}

function assignWithFittingAlgorithm(group: DenseGroup, isCooperative: boolean): Ownership {
  const setup = setUpSticky(group);
  if (setup.usesQuota && group.leader.quota === 'ceiling-first') return assignCeilingFirst(group, setup, isCooperative);
  if (setup.usesQuota) return assignByQuota(group, setup, isCooperative);
  const ownership = assignGeneral(group, setup);
  if (isCooperative) withholdHandovers(group, ownership);
  return ownership;
}

/** KIP-429: a partition that one member must revoke goes to no other in the same round. */
export function withholdHandovers({ space, members, leader }: DenseGroup, ownership: Ownership): void {
  const revoked = new Set<number>();
  const staysPut = new Uint8Array(space.size);
  members.forEach(({ owned }, member) => {
    for (const partition of owned) {
      if (leader.waitsOnlyForLastOwner) staysPut[partition] = 0;
      if (!ownership.holds(member, partition)) revoked.add(partition);
      else if (ownership.owner[partition] === member) staysPut[partition] = 1;
    }
  });
  for (const partition of revoked)
    if (ownership.owner[partition] >= 0 && !staysPut[partition]) ownership.revoke(partition);
}

/** The quota algorithm overlooks what a member of an older generation owns, so its plan can break the rule of KIP-429. */
function checkHandovers({ space, members, leader }: DenseGroup, ownership: Ownership): void {
  const ownedSets = new Map<number, Set<number>>();
  const gains = (member: number, partition: number): boolean => {
    const owned = ownedSets.get(member) ?? new Set(members[member].owned);
    ownedSets.set(member, owned);
    return !owned.has(partition);
  };
  members.forEach(({ memberId, owned }, member) => {
    for (const partition of owned) {
      if (ownership.owner[partition] < 0 || ownership.holds(member, partition)) continue;
      const holders = [ownership.owner[partition], ...(ownership.alsoOwnedBy.get(partition) ?? [])];
      if (!holders.some((holder) => gains(holder, partition))) continue;
      const name = printable(`${space.topicNames[space.topicOf(partition)]}-${space.indexOf(partition)}`);
      throw leaderError(
        leader,
        `would throw on checking its own plan, which gives away ${name} while ${printable(memberId)} still owns it. ` +
          'Restart that member. Java 2.8.2, 3.0.1 and later releases do not throw (KAFKA-13406).',
      );
    }
  });
}
