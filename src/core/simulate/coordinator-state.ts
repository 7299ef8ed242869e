import type { Kip848Options } from '../broker/kip-848-coordinator';
import type { Group, Round } from '../model/model';
import { isClassic } from '../model/round';

/** What a KIP-848 coordinator that starts from this round must know of the group: its topic ids and its members' order. */
export function coordinatorStateOf(group: Group, round: Round): Pick<Kip848Options, 'topicIds' | 'history'> {
  const rounds = group.rounds.slice(0, group.rounds.indexOf(round) + 1);
  const topicIds = [...new Map(rounds.flatMap((each) => (isClassic(each) ? [] : (each.topicIds ?? []))))];
  if (isClassic(round)) return { topicIds };
  const memberIds = round.members.map(({ memberId }) => memberId);
  // The coordinator lists its newest members first, so members that join in the reverse order are listed as described.
  if (round.order === 'described') return { topicIds, history: { joinOrder: memberIds.toReversed(), mostMembers: 0 } };
  const sinceConversion = rounds.slice(rounds.findLastIndex(isClassic) + 1);
  const mostMembers = sinceConversion.reduce((most, { members }) => Math.max(most, members.length), 0);
  return { topicIds, history: { joinOrder: memberIds, mostMembers } };
}
