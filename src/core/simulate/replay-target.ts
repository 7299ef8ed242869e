// Computes a recorded KIP-848 target again, from the target before it.
import { PartitionSpace } from '../assign/partition-space';
import { checkSize, MOST_PARTITIONS } from '../assign/input';
import { BROKER_ASSIGNORS, DEFAULT_BROKER_ASSIGNOR } from '../assign/targets/broker-assignors';
import type { BrokerModel } from '../broker/brokers';
import { Kip848Coordinator } from '../broker/kip-848-coordinator';
import { UserError } from '../errors';
import { memberIdAtJoin } from '../model/member';
import type { Group, Kip848Member, Kip848Round, PartitionCounts } from '../model/model';
import { areSame, type Partitions } from '../model/partitions';
import { isClassic } from '../model/round';
import { printable } from '../words';
import { memberHistoryOf } from './coordinator-state';
import type { Assignments, Replay } from './replay';
import { checkTopicsAreNamed, topicsAsTargetsCallThem } from './unnamed-topics';

/** Whether the source shows every member of the round, with its topics and its target. */
export function hasTargets({ hasAllMembers, members }: Kip848Round): boolean {
  return (
    hasAllMembers && members.length > 0 && members.every(({ subscription, target }) => subscription?.value && target)
  );
}

/** The members of the target before this round's, or null if the source does not show them all. */
export function previousMembers({ rounds }: Group, round: Kip848Round): Kip848Member[] | null {
  const previous = rounds[rounds.indexOf(round) - 1] as (typeof rounds)[number] | undefined;
  if (previous && !isClassic(previous)) return hasTargets(previous) ? previous.members : null;
  // Only records that go back to the group's start have their order, and nothing comes before a group's first target.
  return round.order === 'recorded' ? [] : null;
}

/** Whether the member left, or was removed, before the next target. */
export function wasRemoved({ steps }: Kip848Member): boolean {
  return !!steps?.some(({ state }) => state === 'removed');
}

/**
 * Returns a function that finds what a member was in the previous target. A member that was removed meanwhile lost its
 * target, even if it came back under the same id.
 */
export function formerSelfLookup(
  previous: readonly Kip848Member[],
): (member: Kip848Member) => Kip848Member | undefined {
  const stayed = previous.filter((member) => !wasRemoved(member));
  const identityOf = (member: Kip848Member): string => member.groupInstanceId ?? member.memberId;
  const byIdentity = new Map(stayed.map((member) => [identityOf(member), member]));
  return (member) => byIdentity.get(identityOf(member));
}

/** Throws a `UserError` if the source lacks something that the broker had. `given` counts replace the recorded ones. */
export function replayTarget(
  group: Group,
  round: Kip848Round,
  broker: BrokerModel,
  given: PartitionCounts = [],
): Replay {
  const assignor = round.protocol ?? DEFAULT_BROKER_ASSIGNOR;
  if (!BROKER_ASSIGNORS.includes(assignor))
    throw new UserError(
      `The custom server assignor "${printable(assignor)}" has no model, so its target cannot be replayed.`,
    );
  if (!hasTargets(round))
    throw new UserError(
      'The source does not show the topics and the target of every member, so the target cannot be replayed.',
    );
  checkTopicsAreNamed(round);
  const needsPrevious = assignor === 'uniform' && round.members.length > 1;
  const previous = needsPrevious ? previousMembers(group, round) : [];
  if (!previous) throw new UserError(`uniform starts from the previous target, which the source lacks. ${GAP_ADVICE}`);

  const input = { group, round, assignor, broker, previous, counts: countsOf(round, given) };
  let replay = compute(input, true);
  // No source says whether a join started the computation, or had to wait for it. The two differ only in rare ties.
  if (replay.differing?.length && needsPrevious && broker.assignmentInterval > 0) {
    const delayed = compute(input, false);
    if (delayed.differing?.length === 0) replay = delayed;
  }
  if (replay.differing?.length && needsPrevious && mayFollowGap(group, round))
    throw new UserError(
      `The source seems to lack the target before this one, from which uniform starts. ${GAP_ADVICE}`,
    );
  if (needsPrevious && !round.order) replay.caveats.push(ORDER_CAVEAT);
  return replay;
}

export const ORDER_CAVEAT =
  'The source does not show the order in which the broker keeps members and targets, and that order decides ties. Who gets which partition may differ.';

const GAP_ADVICE =
  'Add the earlier records of __consumer_offsets, or read a cluster with its history. Compaction may have removed them.';

/** The epoch also jumps when the broker computes one target for several changes. Only unbroken records rule out a gap. */
function mayFollowGap({ rounds }: Group, round: Kip848Round): boolean {
  const previous = rounds[rounds.indexOf(round) - 1] as Kip848Round | undefined;
  return round.order !== 'recorded' && round.assignmentEpoch !== (previous?.assignmentEpoch ?? NaN) + 1;
}

/** A target has every partition that its topics had at the time. */
function countsOf({ members }: Kip848Round, given: PartitionCounts): PartitionCounts {
  const counts = new Map<string, number>();
  for (const { topic, partitions } of members.flatMap(({ target }) => target ?? []))
    counts.set(
      topic,
      partitions.reduce((count, partition) => Math.max(count, partition + 1), counts.get(topic) ?? 0),
    );
  const all = [...new Map([...counts, ...given])];
  checkSize(
    all.reduce((sum, [, count]) => sum + count, 0),
    MOST_PARTITIONS,
    'partitions',
  );
  return all.sort(([a], [b]) => (a < b ? -1 : 1));
}

interface TargetInput {
  group: Group;
  round: Kip848Round;
  assignor: string;
  broker: BrokerModel;
  previous: Kip848Member[];
  counts: PartitionCounts;
}

function compute({ group, round, assignor, broker, previous, counts }: TargetInput, isStartedByJoin: boolean): Replay {
  const space = PartitionSpace.of(counts);
  const callTopics = topicsAsTargetsCallThem(round);
  const members = round.members.map((member) => ({
    memberId: memberIdAtJoin(member),
    groupInstanceId: member.groupInstanceId,
    topics: callTopics(member.subscription?.value?.topics ?? []),
    assignors: [],
  }));
  const history = memberHistoryOf(
    group,
    round,
    members.map(({ memberId }) => memberId),
  );
  const coordinator = new Kip848Coordinator({ assignor, broker, topicIds: round.topicIds, history });
  const formerSelfOf = formerSelfLookup(previous);
  const recreated = recreatedTopics(group, round);
  const targets = round.members.map((member) =>
    formerSelfOf(member)?.target?.filter(({ topic }) => !recreated.has(topic)),
  );
  const newcomer = isStartedByJoin ? targets.lastIndexOf(undefined) : -1;
  members.forEach((member, i) => {
    if (i === newcomer) return;
    coordinator.add(member);
    coordinator.setTarget(member, space.numbersOf(targets[i] ?? []));
  });
  if (newcomer >= 0) coordinator.add(members[newcomer]);

  const caveats = new Set<string>();
  coordinator.computeTargets(space, Object.fromEntries(counts), caveats);
  const computed: Partitions[] = members.map((member) => space.listOf(coordinator.targetOf(member)));
  const assignment: Assignments = round.members.map(({ memberId }, i) => [memberId, computed[i]]);
  const differing = round.members.filter(({ target }, i) => !areSame(target ?? [], computed[i]));
  return {
    assignment,
    differing: differing.map(({ memberId }) => memberId),
    isRandom: false,
    randomMatch: null,
    caveats: [...caveats],
  };
}

/** The topics that have another id than in the round before. */
function recreatedTopics({ rounds }: Group, round: Kip848Round): Set<string> {
  const before = new Map((rounds[rounds.indexOf(round) - 1] as Kip848Round | undefined)?.topicIds);
  return new Set(round.topicIds?.filter(([topic, id]) => (before.get(topic) ?? id) !== id).map(([topic]) => topic));
}
