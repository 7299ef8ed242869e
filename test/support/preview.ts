import { PartitionSpace } from '../../src/core/assign/partition-space';
import { assignmentsOf } from '../../src/core/simulate/holdings';
import { whatIf as densely } from '../../src/core/simulate/what-if/what-if';

/** A preview with its partitions spelled out. */
export function whatIf(...args: Parameters<typeof densely>) {
  const preview = densely(...args);
  const space = PartitionSpace.of(preview.topics);
  const lists = ['before', 'after', 'assigned', 'revoked'];
  return {
    ...preview,
    members: preview.members.map((member) => ({
      ...member,
      ...Object.fromEntries(lists.map((key) => [key, space.listOf(member[key])])),
      sureToStay: member.sureToStay && space.listOf(member.sureToStay),
    })),
    rounds: preview.rounds.map(({ title, holdings }) => ({ title, assignment: assignmentsOf(space, holdings) })),
  };
}
