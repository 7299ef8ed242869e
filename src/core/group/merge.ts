import type { Member, Round, Sent } from './model';

/** One round for each generation, oldest first, holding all that any of the sightings knows. */
export function mergeRounds(sightings: readonly Round[]): Round[] {
  const byGeneration = new Map<number | null, Round>();
  for (const round of sightings) {
    const earlier = byGeneration.get(round.generation);
    byGeneration.set(round.generation, earlier ? mergeRound(earlier, round) : round);
  }
  // A request that was never answered has no generation. It is worth showing only where there is nothing else.
  if (byGeneration.size > 1) byGeneration.delete(null);
  return [...byGeneration.values()].sort((a, b) => (a.generation ?? 0) - (b.generation ?? 0));
}

function mergeRound(earlier: Round, later: Round): Round {
  // The first full list is the leader's input. A static member that restarts later has a new id but took no part.
  const [main, other] = later.hasAllMembers && !earlier.hasAllMembers ? [later, earlier] : [earlier, later];
  const members = new Map(main.members.map((member) => [member.memberId, member]));
  for (const member of other.members) {
    const known = members.get(member.memberId);
    if (known) members.set(member.memberId, mergeMember(known, member));
    else if (!main.hasAllMembers) members.set(member.memberId, member);
    else if (member.groupInstanceId !== null) {
      const former = [...members.values()].find(({ groupInstanceId }) => groupInstanceId === member.groupInstanceId);
      if (former) members.set(former.memberId, { ...former, hasRestarted: true });
    }
  }
  return {
    generation: main.generation,
    protocolType: main.protocolType ?? other.protocolType,
    protocol: main.protocol ?? other.protocol,
    leader: main.leader ?? other.leader,
    leaderClient: main.leaderClient ?? other.leaderClient,
    members: [...members.values()],
    hasAllMembers: main.hasAllMembers,
    partitionCounts: [...new Map([...other.partitionCounts, ...main.partitionCounts])],
    replicaRacks: main.replicaRacks ?? other.replicaRacks,
  };
}

function mergeMember(main: Member, other: Member): Member {
  return {
    ...main,
    clientId: main.clientId ?? other.clientId,
    groupInstanceId: main.groupInstanceId ?? other.groupInstanceId,
    host: main.host ?? other.host,
    subscription: preferWhole(main.subscription, other.subscription),
    assignment: preferWhole(main.assignment, other.assignment),
  };
}

function preferWhole<T>(main: Sent<T> | null, other: Sent<T> | null): Sent<T> | null {
  return main && !main.isCut ? main : (other ?? main);
}
