// In a group that has moved to KIP-848, classic members still send JoinGroup and SyncGroup, and log them as before. But
// the "generation" is the member's epoch, the leader is empty, and the assignment comes from the broker. Readers report
// these as parts of classic rounds, and this file turns those parts into steps of KIP-848 members.
import { assignedTo, newKip848Member } from '../../core/model/member';
import type { ClassicRound, Kip848Round, Member, MemberStep } from '../../core/model/model';
import { difference, type Partitions } from '../../core/model/partitions';
import { isClassic, isKip848, newKip848Round } from '../../core/model/round';
import { printedSubscription } from '../../core/protocol/printed';
import type { Observation } from '../evidence';

/** What one file has shown of a classic member since the member's last JoinGroup. */
interface LastJoin {
  epoch: number | null;
  /** What the member had when it joined, if that is known. An eager member has nothing. */
  owned: Partitions | null;
}

/** Takes one group's observations, file by file. */
export function withMigratedClassicMembers(files: Observation[][]): Observation[][] {
  if (!files.some((file) => file.some(({ round }) => round && (isKip848(round) || round.leader === '')))) return files;
  // A log at INFO does not name the leader. Its generation is then an epoch if another file has a target with it.
  const parts = files.flat().flatMap(({ round }) => round ?? []);
  const epochs = new Set(parts.filter(isKip848).map(({ assignmentEpoch }) => assignmentEpoch));
  for (const part of parts) {
    if (isClassic(part) && part.leader) epochs.delete(part.generation);
    if (isKip848(part) && part.isConverted) epochs.delete(part.assignmentEpoch);
  }
  const converted = files.map((file) => convertFile(file, epochs));
  // JoinGroup requests have no generation. Without a classic generation beside them, they would be shown as a round.
  const hasGeneration = converted.flat().some(({ round }) => round && isClassic(round) && round.generation !== null);
  const isRequest = ({ round }: Observation): boolean => !!round && isClassic(round) && !round.hasAllMembers;
  return hasGeneration ? converted : converted.map((file) => file.filter((each) => !isRequest(each)));
}

function convertFile(file: readonly Observation[], epochs: ReadonlySet<number | null>): Observation[] {
  const lastJoins = new Map<string, LastJoin>();
  return file.flatMap((observation): Observation[] => {
    const { groupId, round } = observation;
    if (!round || !isClassic(round) || round.generation === null) return [observation];
    const { generation, leader, members } = round;
    if (leader) lastJoins.clear();
    if (leader || round.hasAllMembers || members.length !== 1) return [observation];
    const [member] = members;
    const lastJoin = lastJoins.get(member.memberId) ?? { epoch: null, owned: null };
    if (leader !== '' && lastJoin.epoch !== generation && !epochs.has(generation)) return [observation];
    lastJoins.set(member.memberId, lastJoin);
    return member.memberId ? toKip848Parts(round, member, lastJoin).map((part) => ({ groupId, round: part })) : [];
  });
}

function toKip848Parts(round: ClassicRound, member: Member, lastJoin: LastJoin): Kip848Round[] {
  const { at, where } = round;
  const { memberId, clientId, groupInstanceId } = member;
  const memberEpoch = Number(round.generation);
  const sent = member.subscription?.value;
  if (lastJoin.epoch !== memberEpoch) lastJoin.owned = null;
  lastJoin.epoch = memberEpoch;
  if (sent) lastJoin.owned = sent.ownedPartitions ?? [];

  const subscription = sent
    ? printedSubscription({ topics: sent.topics, rack: sent.rack ?? undefined }, null, null)
    : null;
  const metadata = newKip848Member({ memberId, clientId, groupInstanceId, subscription, usesClassicProtocol: true });
  const parts = [newKip848Round({ at, where, members: [metadata] })];
  const assigned = assignedTo(member);
  if (!assigned) return parts;
  const revoking = difference(lastJoin.owned ?? [], assigned);
  const state = revoking.length > 0 ? 'unrevoked' : null;
  const step: MemberStep = { at, where, memberEpoch, state, assigned, revoking };
  // Two readers may report the same assignment, and both must give the same step.
  if (revoking.length === 0) lastJoin.owned = assigned;
  return [...parts, newKip848Round({ at, where, members: [newKip848Member({ memberId, steps: [step] })] })];
}
