import type { Group, GroupListing } from '../core/group/model';
import { newRound } from '../core/group/round';
import { toMember } from '../core/protocol/payload';
import { printable } from '../core/words';
import { type DescribedGroup, ErrorCode } from './requests';

const OTHER_TYPES: Record<string, string | undefined> = {
  consumer: 'This group uses the consumer protocol of KIP-848',
  share: 'This is a share group',
  streams: 'This group uses the Streams protocol of KIP-1071',
};

/** DescribeGroups would call these Dead. */
export function fromListing({ groupId, state, type }: GroupListing): Group {
  const what = OTHER_TYPES[type ?? ''] ?? `This group is of the type ${printable(type ?? '')}`;
  const note = `${what}: the broker assigns, and members send no claims. Use Kafka’s own tools to see its members.`;
  return { groupId, state, rounds: [], notes: [note] };
}

export function unread(groupId: string, why: string): Group {
  return { groupId, state: null, rounds: [], notes: [why], isUnread: true };
}

export function fromDescription({ errorCode, groupId, state, protocolType, protocol, members }: DescribedGroup): Group {
  if (errorCode === ErrorCode.GROUP_AUTHORIZATION_FAILED)
    return unread(groupId, 'This needs the Describe permission on the group.');
  if (errorCode !== ErrorCode.NONE)
    return unread(groupId, `The coordinator answered with error ${errorCode}. Try again in a moment.`);
  if (members.length === 0)
    return { groupId, state, rounds: [], notes: ['The group has no members. Start a consumer, and look again.'] };

  // Only a stable group has metadata. The assignments that some brokers still give are from the round before.
  const isStable = state === 'Stable';
  const round = newRound({ protocolType, protocol: protocol || null, hasAllMembers: true });
  round.members = members.map((member) =>
    toMember(isStable ? member : { ...member, metadata: undefined, assignment: undefined }, round),
  );
  const notes = [
    !isStable &&
      'The group is rebalancing, and the broker shows no metadata until it is stable. Look again in a moment.',
    protocolType !== 'consumer' && `This is a ${printable(protocolType)} group, not a consumer group.`,
  ];
  return { groupId, state, rounds: [round], notes: notes.filter((note) => note !== false) };
}
