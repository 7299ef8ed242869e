import { assignedTo } from '../../model/member';
import { currentOwnersIn } from '../../model/owners';
import { partitionsInWords, filterPartitions, sizeOf, union } from '../../model/partitions';
import { isClassic } from '../../model/round';
import { joinClauses, compareNames } from '../../words';
import type { Rule } from '../rule-context';

/** Finds partitions that were assigned to more than one member. */
export const doubleAssignment: Rule = ({ round, nameOf, cache }) => {
  // Members' steps show each member at another moment, so they cannot show that two had a partition at once.
  if (!isClassic(round) && (!round.hasAllMembers || round.members.some(({ steps }) => steps?.length))) return [];
  const owners = currentOwnersIn(round, cache);
  if (!owners.hasDoubleOwners) return [];
  const conflicts = round.members
    .map((member) => ({
      member,
      shared: filterPartitions(assignedTo(member) ?? [], (t, p) => owners.ownersOf(t, p).length > 1),
    }))
    .filter(({ shared }) => shared.length > 0);
  const partitions = union(conflicts.map(({ shared }) => shared));
  const descriptions = conflicts.map(
    ({ member, shared }) => `${nameOf(member.memberId)} has ${partitionsInWords(shared)}`,
  );
  return [
    {
      code: 'double-assignment',
      severity: 'error',
      members: conflicts.map(({ member }) => member.memberId),
      partitions,
      title: `${partitionsInWords(partitions)} ${sizeOf(partitions) === 1 ? 'has' : 'have'} more than one owner.`,
      details: [
        joinClauses(descriptions.sort(compareNames)),
        'Their records are processed twice, and the owners overwrite each other’s offsets.',
        'Restart one of the owners now. Then upgrade the clients: Java before 2.3 (KAFKA-7026), 2.5.1 to 2.8.0 (KAFKA-12984), and rarely 3.4.1 to 3.5.1, has this fault.',
      ],
    },
  ];
};
