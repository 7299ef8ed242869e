// Many lines, and all responses, do not name their group. This file works out the group from the rest of the capture.
import { groupBy } from '../core/collections';
import { idPrefix } from '../core/model/member';
import type { Evidence, Observation } from './evidence';

/** For each file, its observations by group id. The id is null for observations whose group cannot be worked out. */
export function observationsByGroupId(files: readonly Evidence[]): Map<string | null, Observation[]>[] {
  if (files.every(({ observations }) => observations.every(({ groupId }) => groupId !== null)))
    return files.map(({ observations }) => groupBy(observations, ({ groupId }) => groupId));

  const byMember = new Map<string | null, string>();
  /** Null for a client id that several groups have. */
  const byClient = new Map<string | null, string | null>();
  for (const observation of files.flatMap(({ observations }) => observations)) {
    const { groupId } = observation;
    if (groupId === null) continue;
    for (const member of membersIn(observation)) {
      if (member.memberId) byMember.set(member.memberId, groupId);
      const clientId = clientIdOf(member);
      if (clientId)
        byClient.set(clientId, byClient.has(clientId) && byClient.get(clientId) !== groupId ? null : groupId);
    }
  }

  const onlyOfCapture = soleGroupId(files.flatMap(groupIdsIn));
  return files.map((file) => {
    const named = groupIdsIn(file);
    const only = named.length > 0 ? soleGroupId(named) : onlyOfCapture;
    return groupBy(file.observations, (observation) => {
      if (observation.groupId !== null) return observation.groupId;
      const members = membersIn(observation);
      const ofMember = members.map(({ memberId }) => byMember.get(memberId)).find(Boolean);
      // A round that was read from bytes has exact member ids. If none of them is known, the round is another group's.
      if (observation.round?.members.some(({ subscription }) => subscription && !subscription.printed))
        return ofMember ?? null;
      return ofMember ?? members.map((member) => byClient.get(clientIdOf(member))).find(Boolean) ?? only;
    });
  });
}

interface MemberIds {
  memberId: string | null;
  clientId: string | null;
}

function membersIn({ round, event }: Observation): readonly MemberIds[] {
  return round ? round.members : [event];
}

/** A broker's log has no client ids, but a member id starts with the client id. */
function clientIdOf({ clientId, memberId }: MemberIds): string | null {
  return clientId ?? idPrefix(memberId ?? '');
}

function groupIdsIn({ observations, factsByGroup }: Evidence): string[] {
  return [...new Set([...factsByGroup.values(), ...observations].flatMap(({ groupId }) => groupId ?? []))];
}

/** The group id, if all the ids in the list are the same. */
function soleGroupId(groupIds: readonly string[]): string | null {
  return new Set(groupIds).size === 1 ? groupIds[0] : null;
}
