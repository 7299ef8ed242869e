import type { Group } from '../../../src/core/model/model';
import { newRound } from '../../../src/core/model/round';
import { toMember } from '../../../src/core/protocol/payload';
import * as wire from '../../support/wire';
import type { Answer } from './library';
import type { LeaderRound } from './rounds';

/** A group whose one round is this seeded round, with the real library's plan as its assignment. */
export function recordedAsGroup({ protocol, topics, topicOrder, leaderId, members }: LeaderRound, plan: Answer): Group {
  if (typeof plan === 'string') throw new Error('The library made no plan in this round.');
  const round = newRound({
    generation: 100,
    protocolType: 'consumer',
    protocol,
    leader: leaderId,
    hasAllMembers: true,
    partitionCounts: Object.entries(topics),
    topicOrder,
  });
  round.members = members.map(({ memberId, groupInstanceId, metadata }) => {
    const assignment = { bytes: wire.assignment(plan[memberId]) };
    return toMember({ memberId, groupInstanceId, metadata: { bytes: metadata }, assignment }, round);
  });
  return { groupId: 'seeded', state: null, rounds: [round], events: [], notes: [] };
}
