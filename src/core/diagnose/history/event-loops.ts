// Finds rebalance loops in a group's events. Unlike loops.ts, this needs no rounds, so a few lines of any log are enough.
import { groupBy, splitInSeries } from '../../collections';
import { canStartRebalance } from '../../model/events';
import type { Group, GroupEvent } from '../../model/model';
import { statedGeneration } from '../../model/round';
import { mayBeWithin, millisBetween, type Time } from '../../model/time';
import { type Dropout, isRemovalConfirmed } from './dropouts';
import { type LoopCause, MAX_LOOP_GAP_MILLIS, MIN_REPEATS } from './loops';

export interface EventLoop {
  cause: LoopCause;
  /** One event for each repeat, oldest first. */
  events: GroupEvent[];
  /** Set if the repeats are dropouts. */
  dropouts?: Dropout[];
}

const LOOP_CAUSE_BY_DROPOUT_CAUSE = { poll: 'poll', session: 'session', unknown: 'evicted' } as const;

/** Members that drop out within this time of each other were hit by one thing, such as a host that failed. */
export const SIMULTANEOUS_MILLIS = 5000;

/** Finds the loops in which members drop out of the group again and again for the same cause. */
export function dropoutLoops({ events }: Group, dropouts: readonly Dropout[]): EventLoop[] {
  const places = new Map(dropouts.length < MIN_REPEATS.session ? [] : events.map((event, i) => [event, i]));
  const joins = groupBy(
    events.filter(({ kind }) => kind === 'member-joined'),
    ({ memberId }) => memberId,
  );

  // A deploy that kills its pods ends one session after another too. But those members had all joined before the deploy.
  const isRepeatOf = (earlier: Dropout, { cause, events: own, main, memberId }: Dropout): boolean => {
    const isSeenOnlyByBroker = own.every(({ reportedBy }) => reportedBy === 'coordinator');
    // A poll timeout takes a whole max.poll.interval.ms to come about, so two that are closer together are not a repeat.
    const leastGap = Math.max(SIMULTANEOUS_MILLIS, cause === 'poll' ? (main.timeoutMs ?? 0) : 0);
    if (cause !== 'session' || !isSeenOnlyByBroker)
      return (millisBetween(earlier.main.at, main.at) ?? Infinity) > leastGap;
    const [from, to] = [earlier.main, main].map((event) => Number(places.get(event)));
    return !!joins.get(memberId)?.some((join) => Number(places.get(join)) > from && Number(places.get(join)) < to);
  };
  const repeatsIn = (series: Dropout[]): number => {
    let [repeats, latest] = [1, series[0]];
    for (const dropout of series.slice(1)) if (isRepeatOf(latest, dropout)) [repeats, latest] = [repeats + 1, dropout];
    return repeats;
  };
  return [...groupBy(dropouts.filter(isRemovalConfirmed), ({ cause }) => LOOP_CAUSE_BY_DROPOUT_CAUSE[cause])].flatMap(
    ([cause, same]) =>
      splitInSeries(same, (a, b) => mayBeWithin(MAX_LOOP_GAP_MILLIS, a.main.at, b.main.at))
        .filter((series) => repeatsIn(series) >= MIN_REPEATS[cause])
        .map((series) => ({ cause, events: series.map(({ main }) => main), dropouts: series })),
  );
}

/** Kafka Streams probes every ten minutes, and an old broker's log does not say that it is Streams that asks. */
const MAX_REJOIN_GAP_MILLIS = 5 * 60_000;

/** Members that ask for one rebalance after another, with nobody coming or going. */
export function rejoinLoops({ events }: Group): EventLoop[] {
  const fromCoordinator = events.filter(
    (event) => event.reportedBy === 'coordinator' && event.generation !== null && canStartRebalance(event),
  );
  const isRejoin = ({ kind, cause }: GroupEvent): boolean => kind === 'member-rejoined' && cause !== 'planned';
  const unbroken = splitInSeries(
    fromCoordinator,
    (a, b) =>
      isRejoin(a) &&
      isRejoin(b) &&
      b.generation === Number(a.generation) + 1 &&
      mayBeWithin(MAX_REJOIN_GAP_MILLIS, a.at, b.at),
  );
  const withCause = (cause: GroupEvent['cause']): GroupEvent[][] => {
    const all = events.filter((event) => event.cause === cause);
    // Every member and the coordinator may report the same change, so only the log with the most reports is counted.
    const accounts = [
      ...groupBy(all, ({ reportedBy, clientId, where }) => `${reportedBy} ${clientId} ${where?.file}`).values(),
    ];
    const fullest = accounts.sort((a, b) => b.length - a.length).at(0) ?? [];
    const onePerGeneration = fullest.filter(
      ({ generation }, i) => generation === null || generation !== fullest[i - 1]?.generation,
    );
    return splitInSeries(onePerGeneration, (a, b) => mayBeWithin(MAX_LOOP_GAP_MILLIS, a.at, b.at));
  };
  const loops = [
    ...withCause('config-behind').map((series): EventLoop => ({ cause: 'config', events: series })),
    ...withCause('metadata-changed').map((series): EventLoop => ({ cause: 'metadata', events: series })),
    ...unbroken.map((series): EventLoop => ({ cause: 'rejoin', events: series })),
  ];
  return loops.filter((loop) => loop.events.length >= MIN_REPEATS[loop.cause]);
}

const STORM_WINDOW_MILLIS = 5 * 60_000;

/** Replacing one member takes up to four generations: a join and a leave, each with a handover. */
const GENERATIONS_PER_MEMBER = 4;

/**
 * One member's log does not show how large the group is. A storm then needs this many rebalances in the window, which
 * is one every five seconds.
 */
const MIN_STORM_REBALANCES_IF_SIZE_UNKNOWN = 60;

/** A storm is a run of rebalances that come faster than a deploy of the whole group could cause them. */
export interface Storm {
  /** How many rebalances the storm had. */
  count: number;
  first: { generation: number; at: Time };
  last: { generation: number; at: Time };
  /** The events that began its rebalances, as far as the source has them. */
  triggers: GroupEvent[];
}

/** The group's longest storm of rebalances, if it had any. */
export function stormIn({ rounds, events }: Group): Storm | null {
  const times = new Map<number, Time>();
  for (const { generation, at } of events)
    if (generation !== null && at && !times.has(generation)) times.set(generation, at);
  for (const round of rounds) {
    const generation = statedGeneration(round);
    if (generation !== null && round.at && !times.has(generation)) times.set(generation, round.at);
  }
  if (times.size < MIN_REPEATS.storm) return null;
  const rebalances = [...times]
    .map(([generation, at]) => ({ generation, at }))
    .sort((a, b) => a.generation - b.generation);

  const triggers = events.filter((event) => event.generation !== null && canStartRebalance(event));
  const size = peakMemberCount(rounds, triggers);
  const needed =
    size === null
      ? MIN_STORM_REBALANCES_IF_SIZE_UNKNOWN
      : Math.max(MIN_REPEATS.storm, GENERATIONS_PER_MEMBER * (size + 1));
  const isInStorm = rebalances.map(() => false);
  for (let end = needed - 1, marked = 0; end < rebalances.length; end++) {
    const millis = millisBetween(rebalances[end - needed + 1].at, rebalances[end].at) ?? Infinity;
    if (millis < 0 || millis > STORM_WINDOW_MILLIS) continue;
    isInStorm.fill(true, Math.max(marked, end - needed + 1), end + 1);
    marked = end;
  }
  const runs = splitInSeries(
    [...rebalances.keys()].filter((i) => isInStorm[i]),
    (a, b) => b === a + 1 && mayBeWithin(STORM_WINDOW_MILLIS, rebalances[a].at, rebalances[b].at),
  );
  const longest = runs.sort((a, b) => b.length - a.length).at(0);
  if (!longest) return null;
  const [first, last] = [rebalances[longest[0]], rebalances[longest[longest.length - 1]]];
  const isOfStorm = ({ generation }: GroupEvent): boolean =>
    Number(generation) >= first.generation && Number(generation) <= last.generation;
  return { count: longest.length, first, last, triggers: triggers.filter(isOfStorm) };
}

/** The most members that the group is known to have had. Null if the source gives no idea of that. */
function peakMemberCount(rounds: Group['rounds'], triggers: readonly GroupEvent[]): number | null {
  const counts = rounds.flatMap(({ hasAllMembers, members, memberCount }) =>
    hasAllMembers ? members.length : (memberCount ?? []),
  );
  if (counts.length > 0) return counts.reduce((a, b) => Math.max(a, b));
  const changes = triggers.filter(({ reportedBy, memberId }) => reportedBy === 'coordinator' && memberId !== null);
  if (changes.length === 0) return null;
  // Old brokers and KIP-848 log no count, so the members are counted from their joins and leaves.
  const byMember = [...groupBy(changes, ({ memberId }) => memberId).values()];
  const present = new Set(byMember.flatMap(([{ kind, memberId }]) => (kind === 'member-joined' ? [] : memberId)));
  let most = present.size;
  for (const { kind, memberId } of changes) {
    if (kind === 'member-left' || kind === 'member-removed') present.delete(memberId);
    else present.add(memberId);
    most = Math.max(most, present.size);
  }
  return most;
}
