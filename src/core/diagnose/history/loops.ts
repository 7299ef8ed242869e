// A loop is a series of rebalances, close together in time, that have one cause. There are three ways to see one:
// the same cause is stated again and again, one member is replaced again and again, or nobody comes or goes at all.
import { groupBy, splitInSeries } from '../../collections';
import { eventsByRound, type RoundEvents } from '../../model/events';
import { claimOf, idPrefix, memberIdAtJoin, nameInId } from '../../model/member';
import type { EventCause, EventKind, Group, Round } from '../../model/model';
import { isClassic, leaderOf } from '../../model/round';
import type { RoundCache } from '../../model/round-cache';
import { millisBetween } from '../../model/time';
import { isHandover } from './handover';
import { matchMembers } from './moves';

export type LoopCause =
  'poll' | 'session' | 'stall' | 'restart' | 'metadata' | 'rejoin' | 'evicted' | 'config' | 'storm';

/** One of the rebalances of a loop. */
export interface LoopRebalance {
  /** The index of this rebalance's round in the group's rounds. */
  index: number;
  /** The member that caused the rebalance. Empty if the source does not say. */
  memberId: string;
  cause: LoopCause;
}

/** A member that is in one round and not in the next. */
interface Departure extends LoopRebalance {
  /** The index of the round in which the member had joined, or -1 if the source does not show that. */
  joinedIndex: number;
}

/**
 * Causes that a deploy never has, so a few repeats are enough to show a loop. `session-timeout` is not listed, because
 * a deploy that kills its pods also ends sessions.
 */
const ABNORMAL_CAUSES = new Map<EventCause | null, LoopCause>([
  ['poll-timeout', 'poll'],
  ['left-earlier', 'stall'],
  ['unknown-member-id', 'session'],
  ['metadata-changed', 'metadata'],
]);

/**
 * How many rebalances with each cause make a loop. `metadata` and `rejoin` need more, because topics are often created
 * a few at a time, and a member may rejoin for a good reason.
 */
export const MIN_REPEATS: Record<LoopCause, number> = {
  evicted: 3,
  config: 3,
  storm: 15,
  poll: 3,
  session: 3,
  stall: 3,
  restart: 3,
  metadata: 5,
  rejoin: 5,
};

/** Rebalances that are further apart than this are not of one loop. Rounds are counted if there are no times. */
export const MAX_LOOP_GAP_MILLIS = 30 * 60_000;
const MAX_LOOP_GAP_ROUNDS = 6;

/** Kubernetes waits up to five minutes to restart a container. A member that comes later than that is a scale-out. */
const MAX_RESTART_MILLIS = 6 * 60_000;

/** Each loop is a list of its rebalances, oldest first. */
export function loopsIn(group: Group, cache: RoundCache): LoopRebalance[][] {
  const { rounds } = group;
  if (rounds.length < 3) return [];
  const events = eventsByRound(group);
  const byCause = groupBy(rebalancesWithAbnormalCause(events), ({ cause }) => cause);
  const byName = groupBy(departuresIn(rounds, events), ({ memberId }) => nameInId(memberId));
  const loops = [
    ...[...ABNORMAL_CAUSES.values()].flatMap((cause) => seriesLongEnoughForLoop(rounds, byCause.get(cause) ?? [])),
    ...[...byName.values()]
      .flatMap((same) => seriesLongEnoughForLoop(rounds, same))
      .flatMap((series) => restartLoop(rounds, series)),
    ...seriesLongEnoughForLoop(rounds, rejoinsWithoutChange(rounds, events, cache)),
  ];
  // One loop can be seen in several ways. The earlier ways in the list above say more about its cause.
  return loops.filter((loop, i) => loops.findIndex((earlier) => isSameLoop(earlier, loop)) === i);
}

function isSameLoop(one: LoopRebalance[], other: LoopRebalance[]): boolean {
  const overlaps = one[0].index <= other[other.length - 1].index && other[0].index <= one[one.length - 1].index;
  const name = nameInId(other[0].memberId);
  return overlaps && (other[0].cause === 'rejoin' || one.some(({ memberId }) => nameInId(memberId) === name));
}

function rebalancesWithAbnormalCause(events: readonly RoundEvents[]): LoopRebalance[] {
  const timedOut = new Set<string>();
  return events.flatMap(({ trigger }, index) => {
    const cause = trigger && ABNORMAL_CAUSES.get(trigger.cause);
    if (!cause) return [];
    const memberId = trigger.memberId ?? trigger.clientId ?? '';
    // A member id can time out only once, but both the member's leaving and its return may report that.
    if (cause === 'poll' && idPrefix(memberId) !== null) {
      if (timedOut.has(memberId)) return [];
      timedOut.add(memberId);
    }
    return { index, memberId, cause };
  });
}

/**
 * Finds the members that left before each round, from the lists of members or, if the source has none, from the events.
 */
function departuresIn(rounds: readonly Round[], events: readonly RoundEvents[]): Departure[] {
  const joinedIndexes = new Map<string, number>();
  return rounds.flatMap((round, index) => {
    const { before, trigger } = events[index];
    const membersThat = (...kinds: EventKind[]): string[] => [
      ...new Set(before.flatMap(({ kind, memberId }) => (memberId && kinds.includes(kind) ? memberId : []))),
    ];
    const previous = rounds[index - 1] as Round | undefined;
    const hasLists = !!previous?.hasAllMembers && round.hasAllMembers;
    for (const memberId of membersThat('member-joined')) {
      if (!joinedIndexes.has(memberId)) joinedIndexes.set(memberId, index);
    }
    for (const memberId of round.members.map(memberIdAtJoin)) {
      if (!joinedIndexes.has(memberId)) joinedIndexes.set(memberId, hasLists ? index : -1);
    }
    const gone = hasLists
      ? matchMembers(previous, round).flatMap((next, i) => (next < 0 ? memberIdAtJoin(previous.members[i]) : []))
      : membersThat('member-left', 'member-removed');
    const cause = trigger?.cause === 'session-timeout' ? 'session' : 'restart';
    return gone.map((memberId): Departure => ({
      index,
      memberId,
      cause,
      joinedIndex: joinedIndexes.get(memberId) ?? -1,
    }));
  });
}

/**
 * Takes the departures of members with one name. A deploy replaces each member once. In a loop, a member is replaced,
 * and so is its replacement, and so is the replacement of that. The result has one loop or none.
 */
function restartLoop(rounds: readonly Round[], departures: Departure[]): LoopRebalance[][] {
  const byIndex = new Map(departures.map((departure) => [departure.index, departure]));
  const predecessorOf = ({ joinedIndex }: Departure): Departure | undefined => {
    for (let index = joinedIndex; index >= departures[0].index; index--) {
      if ((millisBetween(rounds[index].at, rounds[joinedIndex].at) ?? 0) > MAX_RESTART_MILLIS) break;
      if (byIndex.has(index)) return byIndex.get(index);
    }
    return undefined;
  };
  const keptRunning = (departure: Departure): boolean => joinedWithClaim(rounds, departure);

  const inLoop = new Set<Departure>();
  for (const third of departures) {
    const second = predecessorOf(third);
    const first = second && predecessorOf(second);
    if (!first) continue;
    // Three deploys in a row also make such a chain. But they replace all other members too, and start new processes.
    const isLoop = haveMemberInCommon(rounds[first.index], rounds[third.index]) || [second, third].every(keptRunning);
    if (isLoop) inLoop.add(first).add(second).add(third);
  }
  const loop = [...inLoop].sort((a, b) => a.index - b.index);
  if (loop.length < MIN_REPEATS.restart) return [];

  let cause: LoopCause = 'restart';
  if (loop.every((departure) => departure.cause === 'session')) cause = 'session';
  else if (loop.slice(1).every(keptRunning)) cause = 'stall';
  return [loop.map((departure) => ({ ...departure, cause }))];
}

/** A new process has no claim. So a member that joins with a claim has kept running, and was only out of the group. */
function joinedWithClaim(rounds: readonly Round[], { memberId, joinedIndex }: Departure): boolean {
  const round = rounds[joinedIndex] as Round | undefined;
  const member = round?.members.find((each) => memberIdAtJoin(each) === memberId);
  return !!round && !!member && claimOf(member, round.protocol) !== null;
}

/** Whether some member is in both rounds. Leaders count too, because a broker's log names them but lists no members. */
function haveMemberInCommon(one: Round, other: Round): boolean {
  const idsIn = (round: Round): (string | null)[] => [...round.members.map(memberIdAtJoin), leaderOf(round)];
  const earlier = new Set(idsIn(one));
  return idsIn(other).some((memberId) => memberId && earlier.has(memberId));
}

/** Rounds in which nobody came or went, and no handover was completed. Kafka Streams asks for such rounds on purpose. */
function rejoinsWithoutChange(
  rounds: readonly Round[],
  events: readonly RoundEvents[],
  cache: RoundCache,
): LoopRebalance[] {
  return rounds.flatMap((round, index) => {
    const previous = rounds[index - 1] as Round | undefined;
    if (!previous?.hasAllMembers || !round.hasAllMembers || round.protocol === 'stream') return [];
    if (!isClassic(round) || !isClassic(previous)) return [];
    const lacksRoundsBetween = (round.generation ?? 0) - (previous.generation ?? Infinity) > 1;
    const ids = new Set(previous.members.map(memberIdAtJoin));
    const isSame =
      ids.size === round.members.length && round.members.every((member) => ids.has(memberIdAtJoin(member)));
    if (lacksRoundsBetween || !isSame || isHandover(previous, rounds[index - 2], cache) !== false) return [];
    return { index, memberId: events[index].trigger?.memberId ?? '', cause: 'rejoin' };
  });
}

/** Splits the repeats wherever two are far apart, and keeps each series that is long enough for a loop. */
function seriesLongEnoughForLoop<T extends LoopRebalance>(rounds: readonly Round[], repeats: readonly T[]): T[][] {
  const continues = (last: T, { index, cause }: T): boolean => {
    // Rejoins are an ordinary part of some clients' deploys, so they count only in an unbroken row.
    if (cause === 'rejoin' && index !== last.index + 1) return false;
    const millis = millisBetween(rounds[last.index].at, rounds[index].at);
    return millis === null ? index - last.index <= MAX_LOOP_GAP_ROUNDS : millis <= MAX_LOOP_GAP_MILLIS;
  };
  return splitInSeries(repeats, continues).filter((each) => each.length >= MIN_REPEATS[each[0].cause]);
}
