// What a KIP-848 coordinator that starts from a recorded round must know of the group.
import type { Kip848Options } from '../broker/kip-848-coordinator';
import type { MemberHistory } from '../broker/member-table';
import type { Group, Kip848Round, Round } from '../model/model';
import { isClassic } from '../model/round';

export function coordinatorStateOf(group: Group, round: Round): Pick<Kip848Options, 'topicIds' | 'history'> {
  const rounds = [...group.rounds.slice(0, group.rounds.indexOf(round)), round];
  const topicIds = [...new Map(rounds.flatMap((each) => (isClassic(each) ? [] : (each.topicIds ?? []))))];
  if (isClassic(round)) return { topicIds };
  const memberIds = round.members.map(({ memberId }) => memberId);
  return { topicIds, history: memberHistoryOf(group, round, memberIds) };
}

/** `memberIds` are the ids of the round's members, in its order. */
export function memberHistoryOf({ rounds }: Group, round: Kip848Round, memberIds: string[]): MemberHistory {
  // The coordinator lists its newest members first, so members that join in the reverse order are listed as described.
  if (round.order === 'described') return { joinOrder: memberIds.toReversed(), mostMembers: 0 };
  let mostMembers = 0;
  for (let i = rounds.indexOf(round) - 1; i >= 0 && !isClassic(rounds[i]); i--)
    mostMembers = Math.max(mostMembers, rounds[i].members.length);
  return { joinOrder: memberIds, mostMembers };
}
