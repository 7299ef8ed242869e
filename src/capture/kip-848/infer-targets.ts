// A heartbeat never says what a member's target is, only which part of it the member may have now. But the members'
// targets do not overlap. So once every partition of a member's topics has been given out in one epoch, the member
// can be waiting for nothing more, and what it has is its target.
import { groupBy } from '../../core/collections';
import { assignedTo } from '../../core/model/member';
import type { Kip848Member, Kip848Round } from '../../core/model/model';
import { type Partitions, union } from '../../core/model/partitions';
import { compareTimes } from '../../core/model/time';

/** Fills in the targets that follow from what the members of a round were given. */
export function withInferredTargets(merged: Kip848Round): Kip848Round {
  const round = withoutReplacedMembers(merged);
  if (round.partitionCounts.length === 0 || round.members.every(({ target }) => target)) return round;
  const reached = (member: Kip848Member): Partitions | null =>
    member.memberEpoch !== null && member.memberEpoch === round.assignmentEpoch ? assignedTo(member) : null;
  const given = new Map(
    union(round.members.map((member) => reached(member) ?? [])).map(({ topic, partitions }) => [
      topic,
      partitions.length,
    ]),
  );
  const complete = new Set(
    round.partitionCounts.filter(([topic, count]) => given.get(topic) === count).map(([topic]) => topic),
  );
  const members = round.members.map((member) => {
    const topics = member.pattern ? undefined : member.subscription?.value?.topics;
    const hasWholeTarget = topics?.every((topic) => complete.has(topic));
    return hasWholeTarget ? { ...member, target: member.target ?? reached(member) } : member;
  });
  // Once every partition has an owner, only members with no partitions can be missing.
  const hasAllMembers =
    round.hasAllMembers ||
    (members.length > 0 && members.every(({ target }) => target) && complete.size > 0 && complete.size === given.size);
  return { ...round, members, hasAllMembers };
}

/** A static member that restarts gets a new id and no new target, so both ids are seen in one round. The later is kept. */
function withoutReplacedMembers(round: Kip848Round): Kip848Round {
  const byInstance = groupBy(round.members, ({ groupInstanceId, memberId }) => groupInstanceId ?? memberId);
  if (byInstance.size === round.members.length) return round;
  const members = [...byInstance.values()].map((ids) => {
    ids.sort((a, b) => compareTimes(a.steps?.at(0)?.at ?? null, b.steps?.at(0)?.at ?? null) ?? 0);
    return ids[ids.length - 1];
  });
  return { ...round, members };
}
