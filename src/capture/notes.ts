// What a capture cannot show of a group, and what to collect to see it.
import { noteOnKip848Protocol } from '../core/model/kip-848-notes';
import { assignedTo, claimOf, namesOf, showsAnyClaim, membersWithHiddenClaims } from '../core/model/member';
import type { ClassicRound, GroupEvent, Round } from '../core/model/model';
import { protocolTypeOf } from '../core/protocol/payload';
import { listOf, plural, printable } from '../core/words';
import type { GroupFacts } from './evidence';

const SOURCES_WITH_CLAIMS =
  'a packet capture, the broker’s request log, a segment of __consumer_offsets, or the leader’s DEBUG log if it is Java 2.3 or later';

/** The causes that fully explain why a member dropped out. */
const ROOT_CAUSES: GroupEvent['cause'][] = [
  'poll-timeout',
  'session-timeout',
  'rebalance-timeout',
  'write-failed',
  'config-behind',
];

const ADD_MEMBERS_ADVICE = 'Add kafka-consumer-groups --describe --members --verbose.';

export function noteOnKip848Group(rounds: readonly Round[], state: string | null): string {
  const showsMembers = rounds.some((round) => round.type === 'kip-848' && round.members.some(assignedTo));
  const advice = showsMembers ? '' : ' kafka-consumer-groups --describe --members --verbose shows who has what.';
  return noteOnKip848Protocol(state) + advice;
}

/** Sentences that tell the user what the capture does not show of a group, and what to collect. */
export function notesOnMissingEvidence(
  rounds: readonly ClassicRound[],
  facts: Partial<GroupFacts>,
  events: readonly GroupEvent[],
): string[] {
  const hasRefusals = events.some(({ cause }) => cause === 'no-common-assignor');
  // If the events already tell why a member dropped out, a DEBUG log would add nothing.
  const showsCause = events.some(({ kind, cause }) => kind === 'member-fenced' || ROOT_CAUSES.includes(cause));
  const { state, protocol, memberCount } = facts;
  const last = rounds.at(-1);
  if (!last && state === 'Dead')
    return [
      'The broker calls this group Dead. It says so to KafkaJS of a group that does not exist, and of any KIP-848 group.',
    ];
  if (hasRefusals && state === undefined && (!last || (last.generation === null && !last.hasAllMembers)))
    return [
      'This shows a refused join, but not the group. Add kafka-consumer-groups --describe --state for its assignor.',
    ];
  if (!last && state === undefined && events.length > 0) return [];
  if (!last && Object.values(facts).filter((fact) => fact !== undefined).length === 1)
    return ['The log names this group, but shows no rebalance of it.'];
  if (!last && state === 'Empty') return [];
  if (!last) {
    const known = [protocol, memberCount !== undefined && plural(memberCount, 'member')].filter(Boolean).join(', ');
    return [
      `This shows the group’s state${known && ` (${printable(known)})`}, but not its members. ${ADD_MEMBERS_ADVICE}`,
    ];
  }
  if (protocolTypeOf(last) !== 'consumer')
    return [`This is a ${printable(protocolTypeOf(last))} group, not a consumer group.`];
  if (rounds.every(({ members }) => members.length === 0))
    return [
      `This shows when and why the group rebalanced, but not who has what.${showsCause ? '' : ` Add ${SOURCES_WITH_CLAIMS}.`}`,
    ];
  if (showsCause && !rounds.some(showsAnyClaim))
    return [
      last.hasAllMembers
        ? 'This does not show members’ claims.'
        : 'This is a follower’s view, and only the leader is sent the member list.',
    ];
  if (last.generation === null && !last.hasAllMembers && last.members.some(({ assignment }) => assignment?.printed))
    return [
      `This shows the last assignment of some members, but not its generation or the other members. ${ADD_MEMBERS_ADVICE}`,
    ];
  if (last.generation === null && !last.hasAllMembers)
    return ['This holds only JoinGroup requests. Add the leader’s JoinGroup response, which lists every member.'];
  return [
    ...notesOnMissingMembers(rounds),
    last.hasAllMembers && last.generation === null && noteOnUnlistedMembers(last, facts),
    last.hasAllMembers && noteOnHiddenClaims(last),
    rounds.length === 1 &&
      last.generation === null &&
      'This is one description of the group, with no generation, leader or history. A dump of __consumer_offsets has those.',
  ].filter((note) => note !== false);
}

function noteOnUnlistedMembers(
  round: ClassicRound,
  { memberCount, omitsIdleMembers }: Partial<GroupFacts>,
): string | false {
  const { length } = round.members;
  if (memberCount === undefined)
    return (
      !!omitsIdleMembers &&
      !showsAnyClaim(round) &&
      `A table of offsets leaves out members that have no partitions. ${ADD_MEMBERS_ADVICE}`
    );
  return (
    memberCount > length &&
    `The group has ${plural(memberCount, 'member')}, but this lists ${length}. ${ADD_MEMBERS_ADVICE}`
  );
}

function noteOnHiddenClaims(round: ClassicRound): string | false {
  const hidden = membersWithHiddenClaims(round);
  const nameOf = namesOf(round.members);
  let what = 'members’ claims';
  if (showsAnyClaim(round)) what = `the claims of ${listOf(hidden.map(({ memberId }) => nameOf(memberId)))}`;
  else if (hidden.some((member) => claimOf(member, round.protocol))) what = 'the generations of members’ claims';
  return hidden.length > 0 && `This does not show ${what}, so a stale one cannot be seen. Add ${SOURCES_WITH_CLAIMS}.`;
}

function notesOnMissingMembers(rounds: readonly ClassicRound[]): (string | false)[] {
  const partial = rounds.filter((round) => !round.hasAllMembers);
  const which =
    partial.length === rounds.length
      ? ''
      : ` for generation ${listOf(partial.map(({ generation }) => `${generation}`))}`;
  const includesLeader = ({ leader, members }: ClassicRound): boolean =>
    members.some(({ memberId }) => memberId === leader);
  const followerViews = partial.filter((round) => round.members.length > 0 && !includesLeader(round));
  const leaders = [...new Set(followerViews.flatMap(({ leader }) => leader ?? []))];
  const nameOf = namesOf(rounds.flatMap(({ members }) => members));
  return [
    followerViews.length > 0 &&
      `This is a follower’s view${which}, and only the leader is sent the member list. ` +
        `Open the DEBUG log of the leader${leaders.length > 0 ? `, ${listOf(leaders.map(nameOf))}` : ', which is the member that has been in the group longest'}.`,
    partial.some(includesLeader) &&
      `The leader’s list of members is cut or missing${which}. Collect a whole rebalance, with nothing cut.`,
  ];
}
