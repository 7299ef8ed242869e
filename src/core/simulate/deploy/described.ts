import { viewOf } from '../../bytes';
import { encodeUserData } from '../../protocol/user-data';
import { assign } from '../../clients/assign';
import { checkSize, MOST_MEMBERS } from '../../assign/input';
import { findClient } from '../../clients/clients';
import type { Group, PartitionCounts } from '../../model/model';
import { newRound } from '../../model/round';
import { encodeSubscription } from '../../protocol/consumer';
import { toMember } from '../../protocol/payload';
import { Writer } from '../../protocol/writer';
import { printable } from '../../words';
import { checkRunning, checkStatic, checkTopics, withFieldName } from './checks';
import { madeUpId } from './replica';
import { checkCount } from './rollout';

export interface Description {
  topics: PartitionCounts;
  replicas: number;
  consumers?: number;
  assignors?: readonly string[];
  client?: string;
  isStatic?: boolean;
}

/** Makes a group from the user's description, for a deploy with no source. All its members join in one round. */
export function describedGroup({
  topics: counts,
  replicas,
  consumers = 1,
  isStatic,
  ...description
}: Description): Group {
  const client = withFieldName('The leader', () => findClient(description.client));
  const protocols = [...checkRunning(description.assignors ?? client.defaultAssignors, client)];
  if (isStatic) checkStatic(client);
  for (const [topic, count] of counts) checkCount(`The partition count of ${printable(topic)}`, count);
  const topics = [...checkTopics(counts.map(([topic]) => topic))];
  checkSize(checkCount('replicas', replicas) * checkCount('consumers', consumers), MOST_MEMBERS, 'members');

  const { version, isShort } = client.subscriptionFormat(protocols[0]);
  const fields = { topics, ownedPartitions: [], generation: null, rack: null };
  const metadata = encodeSubscription({ ...fields, version: isShort ? 0 : version }, null);
  // A short subscription has the fields of v0, and yet starts with a later version.
  viewOf(metadata).setInt16(0, version);
  const members = Array.from({ length: replicas * consumers }, (_, i) => {
    const host = `app-${Math.floor(i / consumers)}`;
    const clientId = consumers > 1 ? `${host}.${(i % consumers) + 1}` : host;
    return {
      memberId: madeUpId(clientId, -1 - i),
      clientId,
      host,
      groupInstanceId: isStatic ? clientId : null,
      metadata,
    };
  });
  const plan = assign({ protocol: protocols[0], topics: Object.fromEntries(counts), members }, { leader: client.name });
  const round = newRound({
    generation: 1,
    protocolType: 'consumer',
    protocol: protocols[0],
    leader: members[0].memberId,
    leaderClient: description.client ?? client.name,
    hasAllMembers: true,
    partitionCounts: [...new Map(counts)],
  });
  round.members = members.map((member) => {
    const partitions = plan.listOf(member.memberId);
    const sendsClaim = protocols[0] === 'sticky' && client.sendsClaimWithAssignment;
    const userData = sendsClaim ? encodeUserData('sticky-v1', { partitions, generation: 1 }) : null;
    const assignment = { bytes: new Writer().int16(version).partitions(partitions).bytes(userData).finish() };
    return { ...toMember({ ...member, metadata: { bytes: metadata }, assignment }, round), protocols };
  });
  return { groupId: 'Described group', state: null, rounds: [round], events: [], notes: [] };
}
