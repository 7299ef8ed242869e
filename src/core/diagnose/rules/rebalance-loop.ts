import type { ClientSettings } from '../../clients/settings';
import { groupBy } from '../../collections';
import { nameInId } from '../../model/member';
import type { Group, GroupEvent } from '../../model/model';
import { generationOf, statedGeneration } from '../../model/round';
import type { RoundCache } from '../../model/round-cache';
import { millisBetween, type Time } from '../../model/time';
import { isConsumerRound } from '../../protocol/payload';
import { settingsOf } from '../../clients/settings';
import { durationInWords, plural, printable } from '../../words';
import { evictionAdvice, pollAdvice, sessionAdvice } from '../advice';
import { memberNameIn, namesInWords, ROUNDS_TO_RETURN, clientSettingsFor, findingFromEvents } from '../event-findings';
import type { Finding } from '../finding';
import type { Dropout } from '../history/dropouts';
import { dropoutLoops, type EventLoop, rejoinLoops, type Storm, stormIn } from '../history/event-loops';
import { type LoopCause, loopsIn, type LoopRebalance } from '../history/loops';

const COST_OF_A_LOOP = 'Each rebalance pauses partitions, and what was read but not committed is read again.';

export interface LoopFindings {
  findings: Finding[];
  /** The dropouts that these findings already report, and which so need no finding of their own. */
  covered: Set<Dropout>;
}

/**
 * Finds the group's rebalance loops. A loop that both the rounds and the events show is reported once. Pass
 * `isExplained` if another finding already says why the group rebalances, and no storm is then reported.
 */
export function rebalanceLoops(
  group: Group,
  dropouts: readonly Dropout[],
  isExplained: boolean,
  cache: RoundCache,
): LoopFindings {
  const findings: Finding[] = [];
  const covered = new Set<Dropout>();
  const newest = group.rounds.at(-1);
  const inRounds = newest && isConsumerRound(newest) ? loopsIn(group, cache) : [];
  for (const loop of inRounds) {
    const own = dropoutsInLoop(loop, group, dropouts);
    for (const dropout of own) covered.add(dropout);
    findings.push(findingFromRoundLoop(group, loop, own));
  }
  for (const loop of dropoutLoops(
    group,
    dropouts.filter((dropout) => !covered.has(dropout)),
  )) {
    for (const dropout of loop.dropouts ?? []) covered.add(dropout);
    findings.push(findingFromEventLoop(group, loop));
  }
  if (!inRounds.some(([{ cause }]) => cause === 'rejoin' || cause === 'metadata'))
    findings.push(
      ...rejoinLoops(group)
        .slice(0, 1)
        .map((loop) => findingFromEventLoop(group, loop)),
    );
  const storm = findings.length === 0 && !isExplained && stormIn(group);
  if (storm) findings.push(findingFromStorm(group, storm));
  return { findings, covered };
}

/** The dropouts of the loop's members, from its first generation to its last. */
function dropoutsInLoop(loop: LoopRebalance[], { rounds }: Group, dropouts: readonly Dropout[]): Dropout[] {
  if (loop[0].cause === 'rejoin' || loop[0].cause === 'metadata') return [];
  const names = new Set(loop.map(({ memberId }) => nameInId(memberId)));
  const from = generationOf(rounds[loop[0].index]) ?? -Infinity;
  const to = generationOf(rounds[loop[loop.length - 1].index]) ?? Infinity;
  const isWithin = ({ generation }: GroupEvent): boolean =>
    generation === null || (generation >= from - ROUNDS_TO_RETURN && generation <= to + ROUNDS_TO_RETURN);
  return dropouts.filter(({ name, events }) => names.has(name) && events.every(isWithin));
}

/** The finding is put on the group's newest round, unless the loop has ended. */
function findingFromRoundLoop({ rounds, state, events }: Group, loop: LoopRebalance[], dropouts: Dropout[]): Finding {
  const [first, last] = [rounds[loop[0].index], rounds[loop[loop.length - 1].index]];
  const isPast =
    loop[loop.length - 1].index + ROUNDS_TO_RETURN < rounds.length - 1 || state === 'Empty' || state === 'Dead';
  const round = isPast ? last : rounds[rounds.length - 1];
  const ids = loop.map(({ memberId }) => memberId).filter(Boolean);
  const names = new Set(ids.map(nameInId));
  const earlier = new Set(last.members.map(({ memberId }) => memberId));
  const returned = round.members
    .map(({ memberId }) => memberId)
    .filter((id) => !earlier.has(id) && names.has(nameInId(id)));

  // The rounds show only that a member comes and goes. The member's dropouts may show why.
  const known = (['poll', 'session'] as const).find(
    (each) => 2 * dropouts.filter(({ cause }) => cause === each).length >= loop.length,
  );
  const libraries = events.filter((event) => names.has(memberNameIn(event))).map(({ library }) => library);
  const { what, advice } = describeLoopCause(known ?? loop[0].cause, settingsOf(libraries, [...names]));
  const span = spanInWords(
    { generation: generationOf(first), at: first.at },
    { generation: generationOf(last), at: last.at },
  );
  return {
    code: 'rebalance-loop',
    severity: 'warning',
    generation: statedGeneration(round),
    round,
    isPast,
    members: [...new Set([...returned, ...ids.reverse()])],
    partitions: [],
    title: `The group keeps rebalancing: ${namesInWords([...names], 'a member')} ${what} ${loop.length} times.`,
    details: [span + COST_OF_A_LOOP, advice],
    where: last.where,
  };
}

function findingFromEventLoop(group: Group, { cause, events, dropouts }: EventLoop): Finding {
  const all = dropouts?.flatMap((dropout) => dropout.events) ?? events;
  const timeoutMs = events.findLast((event) => event.timeoutMs !== null)?.timeoutMs ?? null;
  const { what, advice } = describeLoopCause(cause, clientSettingsFor(group, all), timeoutMs);
  const who = namesInWords(dropouts?.map(({ name }) => name) ?? events.map(memberNameIn), 'a member');
  return findingFromEvents(group, events, {
    code: 'rebalance-loop',
    severity: 'warning',
    title: `The group keeps rebalancing: ${who} ${what} ${events.length.toLocaleString('en-US')} times.`,
    details: [spanInWords(events[0], events[events.length - 1]) + COST_OF_A_LOOP, advice],
  });
}

function findingFromStorm(group: Group, { count, first, last, triggers }: Storm): Finding {
  const byName = [...groupBy(triggers.filter(memberNameIn), memberNameIn)].sort(([, a], [, b]) => b.length - a.length);
  const [name, own = []] = byName.at(0) ?? [];
  const isComingAndGoing = 2 * own.filter(({ kind }) => kind !== 'member-rejoined').length > own.length;
  const main = name !== undefined && 2 * own.length > triggers.length && printable(name);
  return findingFromEvents(group, main ? own : triggers.slice(-1), {
    code: 'rebalance-loop',
    severity: 'warning',
    title: `The group keeps rebalancing: ${plural(count, 'rebalance')} in ${durationInWords(millisBetween(first.at, last.at) ?? 0)}, more than a deploy would cause.`,
    details: [
      spanInWords(first, last) + COST_OF_A_LOOP,
      main && `Most of them began when ${main} ${isComingAndGoing ? 'joined or left' : 'asked to rejoin'}.`,
      describeLoopCause(
        triggers.length > 0 && !isComingAndGoing ? 'rejoin' : 'storm',
        clientSettingsFor(group, triggers),
      ).advice,
    ],
  });
}

function describeLoopCause(
  cause: LoopCause,
  settings: ClientSettings,
  timeoutMs: number | null = null,
): { what: string; advice: string } {
  const { pollInterval, sessionTimeout, instanceId } = settings;
  const value = timeoutMs === null ? '' : ` (${durationInWords(timeoutMs)})`;
  switch (cause) {
    case 'poll':
      return { what: `went longer than ${pollInterval}${value} between polls`, advice: pollAdvice(settings) };
    case 'session':
      return { what: `sent no heartbeat for ${sessionTimeout}${value}`, advice: sessionAdvice(settings) };
    case 'evicted':
      return { what: 'got thrown out', advice: evictionAdvice(settings) };
    case 'stall':
      return {
        what: 'dropped out without restarting',
        advice: `It stalls for longer than ${pollInterval} or ${sessionTimeout}, or unsubscribes. Its own log, or the broker’s, says which.`,
      };
    case 'restart':
      return {
        what: 'left and was replaced',
        advice: `Look in its log for a crash, a failing health check or a poll timeout, and at any autoscaler.${instanceId === null ? '' : ` With ${instanceId}, a quick restart causes no rebalance.`}`,
      };
    case 'metadata':
      return {
        what: 'saw its topics change',
        advice:
          'Look for a pattern that matches short-lived topics, for repeated calls to subscribe(), and for brokers that disagree about a topic.',
      };
    case 'rejoin':
      return {
        what: 'asked to rejoin, with nobody coming or going,',
        advice:
          'Look for repeated calls to subscribe() or enforceRebalance(), and for a pattern that matches short-lived topics. The broker’s log names who asked.',
      };
    case 'config':
      return {
        what: 'found that it was behind on the Connect config topic, and forced a rebalance,',
        advice:
          'Check that all workers with this group.id have the same config.storage.topic, that it has one partition and is compacted, and that they can read it.',
      };
    case 'storm':
      return {
        what: 'rebalanced',
        advice:
          'Look for code that creates and closes a consumer for each task, for members that crash, and for other applications with this group id. The broker’s log gives the reason for each rebalance.',
      };
  }
}

type GenerationAndTime = { generation: number | null; at: Time | null };

function spanInWords(first: GenerationAndTime, last: GenerationAndTime): string {
  const [from, to] = [first, last].map(({ generation, at }) =>
    [generation !== null && `generation ${generation}`, at?.text].filter(Boolean).join(' at '),
  );
  return from && to ? printable(`It ran from ${from} to ${to}. `) : '';
}
