// franz-go at INFO, through its basic logger (`joined; key: value`), or a structured one as JSON or key=value.
import type { ClassicRound } from '../../core/model/model';
import type { Partitions } from '../../core/model/partitions';
import { printedAssignment, printedSubscription } from '../../core/protocol/printed';
import type { LogForm } from '../form';
import { parsePartitionLists, withoutPartitionsOwnedByOthers } from '../from-text';
import { AwaitingAssignment } from '../awaiting-assignment';

const MESSAGE = /(joined(?:, balancing group)?|balance group member|balanced|syncing|synced)(?:[;"\t]| \w+=)/;

/** A round as one member has logged it so far. */
interface JoinedRound {
  groupId: string | null;
  memberId: string;
  roundFields: Partial<ClassicRound>;
  /** The partitions that each member claims. Only the leader logs them. */
  ownedByMember: Map<string, Partitions>;
}

export const franzGoLog: LogForm = {
  // The messages are common words, so the marker is the names of their fields.
  marker:
    /instance_id\\*"?[:=]|balance group member[;"\t\\]|balanced(?:; plan| plan=)|"plan\\*": ?\\*"[^"]{1,300}\{|sync(?:ing|ed)(?:; group:| group=)|"(?:assigned|protocol_type)\\*":/,
  start(evidence) {
    const byGroup = new Map<string | null, AwaitingAssignment<JoinedRound>>();
    // The leader's lines about members do not name the group.
    let leading: JoinedRound | undefined;
    return {
      read(line, mayBeCut) {
        const field = (name: string): string | null => fieldValueIn(line, name);
        const message = MESSAGE.exec(line)?.[1];
        const [groupId, generation, memberId, plan, id] = ['group', 'generation', 'member_id', 'plan', 'id'].map(field);
        const waiting = byGroup.get(groupId) ?? new AwaitingAssignment<JoinedRound>();
        byGroup.set(groupId, waiting);
        if (message?.startsWith('joined') && memberId && /^\d+$/.test(generation ?? '')) {
          const isLeader = message !== 'joined';
          const roundFields = {
            generation: Number(generation),
            protocol: field('balance_protocol'),
            ...(isLeader && { leader: memberId, leaderClient: 'franz-go' }),
          };
          const joined = { groupId, memberId, roundFields, ownedByMember: new Map<string, Partitions>() };
          waiting.add(memberId, roundFields.generation, joined);
          if (isLeader) leading = joined;
          evidence.addRound(groupId, roundFields, [{ memberId }]);
        } else if (message === 'syncing' && waiting.onlyMember) {
          waiting.onlyMember.roundFields.protocol ??= field('protocol');
        } else if (message === 'synced') {
          const joined = waiting.take();
          if (!joined || (mayBeCut && !line.endsWith('}'))) return;
          evidence.addRound(groupId, joined.roundFields, [
            { memberId: joined.memberId, assigned: printedAssignment(assignedPartitionsIn(line)) },
          ]);
        } else if (message === 'balance group member' && leading && id) {
          const [, topics = '', owned = ''] =
            /interested topics: \[([^\]]*)\], previously owned: ?([^"]*)/.exec(line) ?? [];
          const printed = { topics: topics.split(' ').filter(Boolean), ownedPartitions: parsePartitionLists(owned) };
          leading.ownedByMember.set(id, printed.ownedPartitions);
          evidence.addRound(leading.groupId, leading.roundFields, [
            { memberId: id, subscription: printedSubscription(printed, leading.roundFields.protocol ?? null) },
          ]);
        } else if (message === 'balanced' && leading && plan?.endsWith('}')) {
          const members = parsePlan(plan, leading).map(([member, partitions]) => ({
            memberId: member,
            assigned: printedAssignment(partitions),
          }));
          evidence.addRound(
            leading.groupId,
            { ...leading.roundFields, hasAllMembers: members.length >= leading.ownedByMember.size },
            members,
          );
        }
      },
    };
  },
};

/** A JSON logger prints the assignment as an object of lists. Other loggers print it as text. */
function assignedPartitionsIn(line: string): Partitions {
  const object = /"assigned": ?(\{[^{}]*\})/.exec(line)?.[1];
  return parsePartitionLists(object?.replace(/": ?/g, '') ?? fieldValueIn(line, 'assigned') ?? '');
}

/** Reads the leader's plan, as each member's id with the partitions that the member gets in this round. */
function parsePlan(text: string, { roundFields, ownedByMember }: JoinedRound): [string, Partitions][] {
  const entries = text.slice(0, -1).split('}, ');
  const plan = new Map(
    entries.map((entry) => [
      entry.slice(0, entry.lastIndexOf('{')),
      parsePartitionLists(entry.slice(entry.lastIndexOf('{'))),
    ]),
  );
  return [
    ...(roundFields.protocol === 'cooperative-sticky' ? withoutPartitionsOwnedByOthers(plan, ownedByMember) : plan),
  ];
}

/** The value of a field, whether the line is JSON, `key: value` or `key=value`. */
function fieldValueIn(line: string, name: string): string | null {
  const forms = [
    `"${name}": ?(?:"([^"]*)"|([^,}]*))`,
    `[;,] ${name}: (.*?)(?:, \\w+: |$)`,
    ` ${name}=(?:"([^"]*)"|(\\S*))`,
  ];
  return (
    new RegExp(forms.join('|'))
      .exec(line)
      ?.slice(1)
      .find((value) => value !== undefined)
      ?.trim() ?? null
  );
}
