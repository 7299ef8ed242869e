import { hasPlan } from '../../model/owners';
import { sizeOf } from '../../model/partitions';
import { protocolTypeOf } from '../../protocol/payload';
import { isClassic } from '../../model/round';
import { assignedTo } from '../../model/member';
import type { Round } from '../../model/model';
import { plural } from '../../words';
import { type FindingDraft, namesWithVerb } from '../finding';
import type { Rule, RuleContext } from '../rule-context';

/** Finds members that were assigned no partitions. */
export const idleMember: Rule = (context) => {
  const { round, settled, nameOf } = context;
  if (!hasPlan(round)) return idleMembersInPartialRound(context);
  const members = round.members.filter((_, i) => settled?.loads[i] === 0).map(({ memberId }) => memberId);
  if (!settled || members.length === 0) return [];
  const total = settled.loads.reduce((sum, load) => sum + load, 0);
  return [
    {
      code: 'idle-member',
      severity: 'info',
      members,
      partitions: [],
      title: `${namesWithVerb(members, nameOf, 'has', 'have')} no partitions.`,
      details: [
        `The group has ${plural(total, 'partition')} for ${plural(round.members.length, 'member')}. An idle member adds no throughput, and is useful only as a spare.`,
        adviceFor(round, total),
      ],
    },
  ];
};

/**
 * For a source that shows only some assignments, as a follower's log does. An earlier round is not judged, because it may be
 * half of a handover.
 */
function idleMembersInPartialRound({ round, rounds, nameOf }: RuleContext): FindingDraft[] {
  if (round !== rounds.at(-1) || !isClassic(round) || protocolTypeOf(round) !== 'consumer') return [];
  const members = round.members
    .filter((member) => member.assignment?.printed && sizeOf(assignedTo(member) ?? []) === 0)
    .map(({ memberId }) => memberId);
  if (members.length === 0 || round.protocol === 'stream') return [];
  return [
    {
      code: 'idle-member',
      severity: 'info',
      members,
      partitions: [],
      title: `${namesWithVerb(members, nameOf, 'was', 'were')} given no partitions.`,
      details: [
        'The group may have more members than partitions, or the topics may not exist. Under a cooperative assignor, a new member gets its partitions one rebalance later.',
        'kafka-consumer-groups --describe shows who has them.',
      ],
    },
  ];
}

function adviceFor({ members, protocol }: Round, partitionCount: number): string {
  if (partitionCount === 0) return 'Check that the topics exist, and that the members may read them.';
  if (partitionCount < members.length) return 'Run fewer members, or add partitions.';
  if (protocol === 'range')
    return 'range starts again from the first member for each topic. A sticky assignor or roundrobin would use them all.';
  return 'Check that its topics have enough partitions, and that the assignor spreads them across topics.';
}
