// Compares the assignments of any two rounds of a group.
import { UserError } from '../../errors';
import { namesOf } from '../../model/member';
import type { Group, Round } from '../../model/model';
import { hasPlan, plannedFor } from '../../model/owners';
import { difference, type Partitions } from '../../model/partitions';
import { generationOf, groupName, roundTitle } from '../../model/round';
import { RoundCache } from '../../model/round-cache';
import { compareNames, listOf } from '../../words';
import { type Moves, movesBetween, matchMembers } from './moves';

interface MemberChange {
  memberId: string;
  name: string;
  /** A member that is back with the same name and a new id has returned, and counts as the same owner. */
  status: 'stayed' | 'returned' | 'joined' | 'left';
  lost: Partitions;
  gained: Partitions;
}

export interface RoundComparison extends Moves {
  from: Round;
  to: Round;
  /** Sorted by name. Members that stayed and kept the same partitions are left out. */
  members: MemberChange[];
}

export function compareRounds(from: Round, to: Round, cache = new RoundCache()): RoundComparison {
  const incomplete = [from, to].find((round) => !hasPlan(round));
  if (incomplete)
    throw new UserError(`${roundTitle(incomplete)} cannot be compared, as the source lacks part of its assignment.`);
  const [oldNames, names] = [from, to].map(({ members }) => members.map((m) => m.memberId).map(namesOf(members)));
  const matchedById = matchMembers(from, to);
  const stayed = new Set(matchedById);
  const newcomers = new Map(names.flatMap((name, i) => (stayed.has(i) ? [] : [[name, i] as const])));
  const successors = matchedById.map((member, i) => (member < 0 ? (newcomers.get(oldNames[i]) ?? -1) : member));
  const oldIndexes = new Map(successors.map((member, i) => [member, i]));

  const present = to.members.map((member, i): MemberChange => {
    const oldIndex = oldIndexes.get(i);
    const had = oldIndex === undefined ? [] : plannedFor(from.members[oldIndex]);
    const has = plannedFor(member);
    const arrival = oldIndex === undefined ? 'joined' : 'returned';
    return {
      memberId: member.memberId,
      name: names[i],
      status: stayed.has(i) ? 'stayed' : arrival,
      lost: difference(had, has),
      gained: difference(has, had),
    };
  });
  const gone = from.members.flatMap((member, i): MemberChange[] =>
    successors[i] < 0
      ? [{ memberId: member.memberId, name: oldNames[i], status: 'left', lost: plannedFor(member), gained: [] }]
      : [],
  );
  const members = [...present, ...gone]
    .filter(({ status, lost, gained }) => status !== 'stayed' || lost.length + gained.length > 0)
    .sort((a, b) => compareNames(a.name, b.name));
  return { from, to, members, ...movesBetween(from, to, cache, successors) };
}

export function roundOfGeneration(group: Group, generation: number): Round {
  const round = group.rounds.findLast((each) => generationOf(each) === generation);
  if (round) return round;
  const known = group.rounds.flatMap((each) => generationOf(each) ?? []).reverse();
  const advice = known.length > 1 ? `It has ${listOf(known.map(String))}.` : 'Open a source with its history.';
  throw new UserError(`${groupName(group)} has no generation ${generation}. ${advice}`);
}
