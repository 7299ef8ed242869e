// The assignor of KIP-615, as the proposal describes it. Kafka shipped its idea inside the sticky assignor instead.
import { UserError } from '../errors';
import { printable } from '../words';
import { CLAIM_RANKINGS } from './claims';
import type { DenseGroup } from './dense-group';
import { sortById } from './member-order';
import { Ownership } from './ownership';
import { withholdHandovers } from './sticky';
import { subscribersOf } from './subscribers';

export function assignKip615(group: DenseGroup): Ownership {
  const { space } = group;
  const members = sortById([...group.members.keys()], group);
  checkEqualSubscriptions(group, members);
  // The floor and the ceiling are an even share of the partitions, rounded down and up.
  const floor = Math.floor(space.total / members.length);
  const ceiling = Math.ceil(space.total / members.length);
  const ownership = new Ownership(group);
  const { load } = ownership;

  // Every member of the newest generation keeps its claim up to the ceiling. Older members keep nothing.
  const claims = CLAIM_RANKINGS['newest-generation-only'](group, members);
  const kept = claims.kept.map((claim) => claim.filter((partition) => partition < space.total).slice(0, ceiling));
  kept.forEach((claim, member) => claim.forEach((partition) => ownership.grant(partition, member)));
  const atCeiling = members.filter((member) => load[member] > floor).values();
  const all = [...space.partitionsOf(space.nonEmptyTopics())];
  const unassigned = space.sortByIndex(all.filter((partition) => ownership.owner[partition] < 0)).values();

  // The other members are filled up to the floor. When no unassigned partition is left, they take from members at the
  // ceiling.
  const takeFromCeiling = (): number => {
    const [giver] = atCeiling;
    ownership.revoke(kept[giver][0]);
    return kept[giver][0];
  };
  for (const member of members) {
    while (load[member] < floor) ownership.grant(unassigned.next().value ?? takeFromCeiling(), member);
  }
  for (const member of members.filter((each) => load[each] < ceiling)) {
    const [partition] = unassigned;
    if (partition !== undefined) ownership.grant(partition, member);
  }
  withholdHandovers(group, ownership);
  for (const partition of claims.tied) if (ownership.owner[partition] >= 0) ownership.revoke(partition);
  return ownership;
}

function checkEqualSubscriptions(group: DenseGroup, members: number[]): void {
  const subscribers = subscribersOf(group, members);
  const topic = group.space.nonEmptyTopics().find((each) => subscribers[each].length < members.length);
  if (topic === undefined) return;
  const outsider = members.find((member, i) => subscribers[topic][i] !== member) ?? 0;
  throw new UserError(
    printable(
      `The assignor of KIP-615 works only if all members subscribe to the same topics, and ${group.members[outsider].memberId} ` +
        `does not read ${group.space.topicNames[topic]}. Use cooperative-sticky for differing subscriptions.`,
    ),
  );
}
