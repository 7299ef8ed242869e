// Several sources, or several lines of one, each show a part of a KIP-848 round. This puts the parts together.
import { groupBy } from '../collections';
import { assignedTo, AWAY_EPOCH } from './member';
import type { Kip848Member, Kip848Round, MemberStep } from './model';
import { areSame, difference, sizeOf, union } from './partitions';
import { compareTimes, UTC } from './time';

/**
 * Merges partial views into one round for each target epoch, oldest first. A part that has no epoch is a member's step,
 * a member's metadata, or a list of all members.
 */
export function mergeTargets(parts: readonly Kip848Round[]): Kip848Round[] {
  const stated = parts.filter(({ assignmentEpoch }) => assignmentEpoch !== null).sort(byEpoch);
  const unplaced = parts.filter(({ assignmentEpoch }) => assignmentEpoch === null);
  const steps = unplaced.filter(hasSteps).map((part) => ({ ...part, assignmentEpoch: epochOfStep(part, stated) }));
  const byTarget = groupBy([...stated, ...steps].sort(byEpoch), ({ assignmentEpoch }) => assignmentEpoch);
  const rounds = [...byTarget.values()].map(mergeParts);

  for (const description of unplaced.filter(({ hasAllMembers }) => hasAllMembers)) {
    const index = rounds.findLastIndex((round) => couldDescribe(description, round));
    if (index >= 0) rounds[index] = mergeParts([rounds[index], description]);
    else rounds.push(description);
  }
  const metadata = unplaced.filter((part) => !hasSteps(part) && !part.hasAllMembers);
  if (rounds.length === 0) return metadata.length > 0 ? [mergeParts(metadata.toReversed())] : [];
  // The group's epoch may have risen before the source saw a target, but a later round has that epoch.
  for (const round of rounds.slice(0, -1)) round.groupEpoch = round.assignmentEpoch;
  return withMetadata(rounds, metadata);
}

function byEpoch(a: Kip848Round, b: Kip848Round): number {
  return Number(a.assignmentEpoch) - Number(b.assignmentEpoch);
}

function hasSteps({ members }: Kip848Round): boolean {
  return members.some(({ steps }) => steps?.length);
}

/** Another source's copy of a step is looked for only in the next few targets, so that a long history stays fast. */
const MAX_PARTS_SEARCHED = 30;

/**
 * A member takes the epoch of its target as soon as it has nothing to give up. Until then it stays at its old epoch,
 * and moves to the newest target.
 */
function epochOfStep({ members }: Kip848Round, stated: readonly Kip848Round[]): number {
  const [step] = members.flatMap(({ steps }) => steps ?? []);
  const { memberEpoch, state, at } = step;
  if (state !== 'unrevoked') return memberEpoch;
  const later = stated.filter(({ assignmentEpoch }) => Number(assignmentEpoch) > memberEpoch);
  const showsStep = (round: Kip848Round): boolean =>
    round.members.some(
      ({ memberId, steps = [] }) => memberId === members[0].memberId && steps.some((each) => isSameStep(each, step)),
    );
  const newest =
    later.findLast((round) => (compareTimes(round.at, at) ?? 1) <= 0) ??
    later.slice(0, MAX_PARTS_SEARCHED).find(showsStep) ??
    later.at(0);
  return newest?.assignmentEpoch ?? memberEpoch + 1;
}

function couldDescribe(description: Kip848Round, round: Kip848Round): boolean {
  const described = new Map(description.members.map((member) => [member.memberId, assignedTo(member)]));
  if (round.hasAllMembers && round.members.length < described.size) return false;
  return round.members.every((member) => {
    const [one, other] = [described.get(member.memberId), assignedTo(member)];
    // A table of offsets leaves out the members that have no partitions.
    if (one === undefined) return round.hasAllMembers && other?.length === 0;
    return !one || !other || areSame(one, other);
  });
}

/** A higher rank means that the part says more about who the members are, and about their order. */
function completenessRank({ hasAllMembers, order }: Kip848Round): number {
  if (!hasAllMembers) return 0;
  if (order === 'described') return 3;
  return order ? 2 : 1;
}

function memberIdsOf({ members }: Kip848Round): string {
  return members
    .map(({ memberId }) => memberId)
    .sort()
    .join();
}

function mergeParts(parts: readonly Kip848Round[]): Kip848Round {
  const sorted = parts.toSorted((a, b) => completenessRank(b) - completenessRank(a));
  // A description may be from after a member came or went. The records have the members for which the target was made.
  const recorded = sorted.find(({ order, hasAllMembers }) => order === 'recorded' && hasAllMembers);
  if (recorded && memberIdsOf(recorded) !== memberIdsOf(sorted[0]))
    sorted.unshift(...sorted.splice(sorted.indexOf(recorded), 1));
  const [main] = sorted;
  const firstKnown = <Key extends keyof Kip848Round>(key: Key): Kip848Round[Key] =>
    (sorted.find((part) => part[key] != null) ?? main)[key];
  // Every part is seen after the broker has computed the target, so the earliest time is the closest.
  const clock = clockOfMostMembers(sorted);
  const allTimes = sorted.flatMap(({ at }) => at ?? []);
  const timesOnClock = allTimes.filter((time) => time.clock === clock);
  const times = timesOnClock.length > 0 ? timesOnClock : allTimes;
  const at = times.reduce((a, b) => ((compareTimes(b, a) ?? 0) < 0 ? b : a), times[0]) ?? null;
  const topicIds = [...new Map(sorted.flatMap((part) => part.topicIds ?? []))];
  return {
    ...main,
    groupEpoch: firstKnown('groupEpoch') ?? firstKnown('assignmentEpoch'),
    assignmentEpoch: firstKnown('assignmentEpoch'),
    protocol: firstKnown('protocol'),
    at,
    where: firstKnown('where'),
    memberCount: firstKnown('memberCount'),
    partitionCounts: [...new Map(sorted.toReversed().flatMap(({ partitionCounts }) => partitionCounts))],
    replicaRacks: firstKnown('replicaRacks'),
    ...(topicIds.length > 0 && { topicIds }),
    ...(firstKnown('isConverted') && { isConverted: true }),
    members: withoutPartitionsPassedOn(mergeMembers(sorted, clock)),
  };
}

/**
 * Only times on one clock can be subtracted. So a round takes its time and its steps from the clock that has the steps
 * of the most members, and from UTC if that is as good as another.
 */
function clockOfMostMembers(parts: readonly Kip848Round[]): string | undefined {
  const memberIdsByClock = new Map<string, Set<string>>();
  for (const { members } of parts)
    for (const { memberId, steps = [] } of members)
      for (const { at } of steps)
        if (at) memberIdsByClock.set(at.clock, (memberIdsByClock.get(at.clock) ?? new Set<string>()).add(memberId));
  const ranked = [...memberIdsByClock].map(([clock, { size }]) => ({ clock, size }));
  return ranked.sort((a, b) => b.size - a.size || Number(b.clock === UTC) - Number(a.clock === UTC)).at(0)?.clock;
}

/**
 * A member that was removed while it revoked is shown with the partitions that it failed to give up. But the next target
 * may be delayed, and another member then gets those partitions within the same round.
 */
function withoutPartitionsPassedOn(members: Kip848Member[]): Kip848Member[] {
  return members.map((member) => {
    const lastStep = member.steps?.at(-1)?.state === 'removed' ? member.steps.at(-2) : undefined;
    if (!lastStep?.revoking.length) return member;
    const ofOthers = union(members.map((other) => (other === member ? [] : (assignedTo(other) ?? []))));
    const revoking = difference(lastStep.revoking, ofOthers);
    return { ...member, assignment: assignmentAfter({ ...lastStep, revoking }) };
  });
}

/** `parts` start with the most complete one. If that part lists every member, the others only add details. */
function mergeMembers(parts: readonly Kip848Round[], clock: string | undefined): Kip848Member[] {
  const [main] = parts;
  const views = groupBy(
    parts.flatMap(({ members }) => members),
    ({ memberId }) => memberId,
  );
  const ids = main.hasAllMembers ? main.members.map(({ memberId }) => memberId) : [...views.keys()];
  return ids.map((memberId) => mergeViews(views.get(memberId) ?? [], clock));
}

/** Merges what several parts show of one member in one round. */
function mergeViews(views: readonly Kip848Member[], clock: string | undefined): Kip848Member {
  const steps = mergeSteps(views, clock);
  const lastStep = steps.findLast(({ state }) => state !== 'removed');
  const firstKnown = <Key extends keyof Kip848Member>(key: Key): Kip848Member[Key] =>
    (views.find((view) => view[key] != null) ?? views[0])[key];
  const target = firstKnown('target') ?? (lastStep?.state === 'stable' ? lastStep.assigned : null);
  const holdings: Holding[] = views.filter(assignedTo);
  if (lastStep) holdings.unshift({ memberEpoch: lastStep.memberEpoch, assignment: assignmentAfter(lastStep) });
  // Within a round a member's epoch only rises, and the member keeps its target once it has it.
  const isOnTarget = ({ assignment }: Holding): boolean =>
    !!target && areSame(target, assignment?.value?.partitions ?? []);
  const epochOf = ({ memberEpoch }: Holding): number =>
    memberEpoch === AWAY_EPOCH ? Number.MAX_SAFE_INTEGER : (memberEpoch ?? -1);
  const newest = holdings
    .sort((a, b) => epochOf(b) - epochOf(a) || Number(isOnTarget(b)) - Number(isOnTarget(a)))
    .at(0);
  return {
    ...views.reduce(withMissingMetadataFrom),
    memberEpoch: newest?.memberEpoch ?? firstKnown('memberEpoch'),
    assignment: newest?.assignment ?? null,
    target,
    steps: steps.length > 0 ? steps : undefined,
  };
}

type Holding = Pick<Kip848Member, 'memberEpoch' | 'assignment'>;

/** What a member has after a step, including the partitions that it has yet to give up. */
export function assignmentAfter({ assigned, revoking, where }: MemberStep): Kip848Member['assignment'] {
  const partitions = revoking.length > 0 ? union([assigned, revoking]) : assigned;
  return {
    bytes: new Uint8Array(),
    value: { version: null, partitions, userData: null },
    fault: null,
    printed: 'whole',
    where,
  };
}

/** Several sources may show the same step. The copy on the round's clock is kept, or else the first. */
function mergeSteps(views: readonly Kip848Member[], clock: string | undefined): MemberStep[] {
  const isOnClock = ([{ at }]: MemberStep[]): boolean => at?.clock === clock;
  const [first = [], ...others] = views
    .map(({ steps = [] }) => steps)
    .filter(({ length }) => length > 0)
    .sort((a, b) => Number(isOnClock(b)) - Number(isOnClock(a)));
  const steps = first.filter((step, i) => i === 0 || !isSameStep(first[i - 1], step));
  for (const step of others.flat()) {
    if (steps.some((kept) => isSameStep(kept, step))) continue;
    const next = steps.findIndex((kept) => compareSteps(step, kept) < 0);
    steps.splice(next < 0 ? steps.length : next, 0, step);
  }
  return steps.filter((_, i) => !isRepeatedEndOfRevocation(steps, i));
}

/**
 * A member logs the end of its revocation under its old epoch, and the coordinator shows the same step under the new
 * epoch. Returns true for the member's copy if the coordinator's copy follows.
 */
function isRepeatedEndOfRevocation(steps: readonly MemberStep[], index: number): boolean {
  const { state, memberEpoch, revoking, where } = steps[index];
  const isEnd =
    state === null &&
    revoking.length === 0 &&
    steps.slice(0, index).some((earlier) => earlier.state === 'unrevoked' && earlier.memberEpoch === memberEpoch);
  return (
    isEnd &&
    steps
      .slice(index + 1)
      .some(
        (later) => later.state !== 'removed' && later.memberEpoch > memberEpoch && later.where?.file !== where?.file,
      )
  );
}

function isSameStep(a: MemberStep, b: MemberStep): boolean {
  if (a.state === 'removed' || b.state === 'removed') return a.state === b.state;
  return a.memberEpoch === b.memberEpoch && areSame(a.assigned, b.assigned) && areSame(a.revoking, b.revoking);
}

/** Steps from different clocks are put in order by what they say. At one epoch, a member only gains partitions. */
function compareSteps(a: MemberStep, b: MemberStep): number {
  const byRemoval = Number(a.state === 'removed') - Number(b.state === 'removed');
  const byEpoch = a.memberEpoch > 0 && b.memberEpoch > 0 ? a.memberEpoch - b.memberEpoch : 0;
  return byRemoval || byEpoch || (compareTimes(a.at, b.at) ?? sizeOf(a.assigned) - sizeOf(b.assigned));
}

/** Fills in each member from the newest metadata that is not known to be later than the member's round. */
function withMetadata(rounds: readonly Kip848Round[], parts: readonly Kip848Round[]): Kip848Round[] {
  const byMember = groupBy(
    parts.flatMap(({ at, members }) => members.map((member) => ({ at, member }))),
    ({ member }) => member.memberId,
  );
  return rounds.map((round) => ({
    ...round,
    members: round.members.map((member) => {
      const all = byMember.get(member.memberId) ?? [];
      const earlier = all.filter(({ at }) => (compareTimes(at, round.at) ?? 0) <= 0);
      return [...earlier.reverse(), ...all].map((each) => each.member).reduce(withMissingMetadataFrom, member);
    }),
  }));
}

function withMissingMetadataFrom(member: Kip848Member, other: Kip848Member): Kip848Member {
  const rebalanceTimeoutMs = member.rebalanceTimeoutMs ?? other.rebalanceTimeoutMs;
  const serverAssignor = member.serverAssignor ?? other.serverAssignor;
  const usesClassicProtocol = member.usesClassicProtocol ?? other.usesClassicProtocol;
  return {
    ...member,
    clientId: member.clientId ?? other.clientId,
    groupInstanceId: member.groupInstanceId ?? other.groupInstanceId,
    host: member.host ?? other.host,
    subscription: member.subscription ?? other.subscription,
    pattern: member.pattern ?? other.pattern,
    ...(rebalanceTimeoutMs !== undefined && { rebalanceTimeoutMs }),
    ...(serverAssignor !== undefined && { serverAssignor }),
    ...(usesClassicProtocol !== undefined && { usesClassicProtocol }),
  };
}
