// What changed from one round to another.
import { assignedTo, namesOf } from '../group/member';
import type { Member, Round } from '../group/model';
import { difference, holdersOf, select, sizeOf, union } from '../group/partitions';
import { compareNames, listOf } from '../words';
import type { Assignments } from '../whatif/replay';

export interface Change {
  /** By name. A member that is back under a new id has returned. */
  joined: string[];
  left: string[];
  returned: string[];
  /** Partitions that changed owner. Null where either assignment is unknown. */
  moved: number | null;
}

/** A static member is the same member after a restart. */
export function identityOf({ groupInstanceId, memberId }: Member): string {
  return groupInstanceId ?? memberId;
}

/** By identity. Null unless every member's is known. */
export function planOf({ hasAllMembers, members }: Round): Assignments | null {
  if (!hasAllMembers || members.length === 0 || !members.every(assignedTo)) return null;
  return members.map((member) => [identityOf(member), member.kip848?.target ?? assignedTo(member) ?? []]);
}

/** One for each round. Null unless it and the round before list all their members. */
export function changesOf(rounds: readonly Round[]): (Change | null)[] {
  let owners: Assignments | null = null;
  return rounds.map((round, i) => {
    const [before, plan] = [owners, planOf(round)];
    // A cooperative round takes a partition from its owner, and only the next gives it to another.
    const held = union(plan?.map(([, partitions]) => partitions) ?? []);
    const waiting = (before ?? []).map(([identity, partitions]): Assignments[number] => [
      identity,
      difference(partitions, held),
    ]);
    owners = plan && [...plan, ...waiting.filter(([, partitions]) => partitions.length > 0)];
    return changeBetween(rounds[i - 1], round, before);
  });
}

function changeBetween(before: Round | undefined, after: Round, from: Assignments | null): Change | null {
  if (!before?.hasAllMembers || !after.hasAllMembers) return null;
  const onlyIn = (one: Round, other: Round): string[] => {
    const [nameOf, others] = [namesOf(one.members), new Set(other.members.map(identityOf))];
    return one.members
      .filter((member) => !others.has(identityOf(member)))
      .map(({ memberId }) => nameOf(memberId))
      .sort(compareNames);
  };
  const [joined, left] = [onlyIn(after, before), onlyIn(before, after)];
  const to = planOf(after);
  return {
    joined: joined.filter((name) => !left.includes(name)),
    left: left.filter((name) => !joined.includes(name)),
    returned: joined.filter((name) => left.includes(name)),
    moved: from && to && countMoved(from, to),
  };
}

export function changeInWords({ joined, left, returned }: Change): string {
  const verbs = { joined, left, 'came back with a new id': returned };
  return Object.entries(verbs)
    .filter(([, names]) => names.length > 0)
    .map(([verb, names]) => `${listOf(names, 4)} ${verb}`)
    .join('; ');
}

function countMoved(before: Assignments, after: Assignments): number {
  const ownersOf = holdersOf(before, ([, partitions]) => partitions);
  const isGain =
    (identity: string) =>
    (topic: string, partition: number): boolean => {
      const owners = ownersOf(topic, partition);
      return owners.length > 0 && !owners.some(([owner]) => owner === identity);
    };
  return sizeOf(union(after.map(([identity, partitions]) => select(partitions, isGain(identity)))));
}
