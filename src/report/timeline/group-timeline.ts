// A group's events and rounds as a timeline.
import { groupBy } from '../../core/collections';
import { memberNameIn } from '../../core/diagnose/event-findings';
import { durationsByGeneration, type TimedRebalance, timedRebalances } from '../../core/diagnose/history/durations';
import { eventsByRound, memberIdReplacer, reasonFromTrigger } from '../../core/model/events';
import { isKip848Member, isOffTarget, nameInId } from '../../core/model/member';
import type { EventKind, FileLine, Group, GroupEvent, Member } from '../../core/model/model';
import { generationOf, isClassic, roundTitle } from '../../core/model/round';
import { seriesOf } from '../../core/model/series';
import { millisBetween, type Time } from '../../core/model/time';
import { shortReason } from '../../core/protocol/reasons';
import { compareNames, durationInWords, plural, printable } from '../../core/words';
import { eventInWords, hasOnlyFirstSeenTime } from '../history';
import { millisToReachTarget, stepInWords, type StepOfMember, stepsIn } from '../steps';
import { type PlacedTimes, placeTimes } from './clocks';
import type { Band, TimelineItem, Lane, Mark, MarkKind, Period, Timeline } from './timeline';
import { LANES_ON_A_PAGE } from './visible';

const COORDINATOR_LANE = 'Coordinator';

const JOIN_EVENTS: EventKind[] = ['member-joined', 'member-replaced'];
const LEAVE_EVENTS: EventKind[] = ['member-left', 'member-removed', 'member-evicted'];
/** These are always marked as trouble. So is an eviction, and any event that a timeout caused. */
const TROUBLE_EVENTS: EventKind[] = [
  'member-fenced',
  'commit-failed',
  'join-refused',
  'coordinator-unavailable',
  'broker-unreachable',
];

type PlaceOf = PlacedTimes['placeOf'];
type Timed<T> = T & { at: Time };

/** Null if the source has no times. */
export function timelineOf(group: Group): Timeline | null {
  const events = group.events.filter(hasTime);
  const steps = group.rounds.flatMap(stepsIn).filter(({ step }) => step.at);
  const times = [...events, ...group.rounds, ...steps.map(({ step }) => step)].flatMap(({ at }) => at ?? []);
  if (times.length === 0) return null;
  const { placeOf, hasDates, isUtc, caveat } = placeTimes(times);
  const places = times.map(placeOf);
  const whole = { from: places.reduce((a, b) => Math.min(a, b)), to: places.reduce((a, b) => Math.max(a, b)) };

  const byName = groupBy(events, laneNameOf);
  const periods = membershipPeriodsByName(group, placeOf);
  const stepsByName = groupBy(steps, ({ member }) => memberNameOf(member));
  const lanes = [...new Set([...byName.keys(), ...periods.keys(), ...stepsByName.keys()])].map((name) => ({
    name: printable(name),
    marks: [
      ...(byName.get(name) ?? []).map((event) => markOf(event, placeOf)),
      ...(stepsByName.get(name) ?? []).flatMap((step) => markOfStep(step, placeOf)),
    ].sort(byStart),
    periods: periods.get(name) ?? [],
  }));
  const untimed = group.events.length - events.length;
  return {
    ...whole,
    bands: seriesOf(group)
      .flatMap((series) => bandsOf(series, placeOf))
      .sort(byStart),
    lanes: sortLanes(lanes),
    hasDates,
    isUtc,
    caveats: [
      ...(caveat ? [caveat] : []),
      ...(untimed > 0 ? [`The timeline leaves out ${plural(untimed, 'event')} with no time.`] : []),
    ],
  };
}

function hasTime<T extends { at: Time | null }>(each: T): each is Timed<T> {
  return each.at !== null;
}

function byStart(a: Period, b: Period): number {
  return a.from - b.from;
}

function laneNameOf(event: GroupEvent): string {
  return memberNameIn(event) || (event.reportedBy === 'coordinator' ? COORDINATOR_LANE : 'Unnamed member');
}

function memberNameOf({ groupInstanceId, clientId, memberId }: Member): string {
  return groupInstanceId || clientId || nameInId(memberId);
}

/**
 * Sorts by name, with the coordinator first. If the lanes take more than one page, the members that left or failed most
 * often come first.
 */
function sortLanes(lanes: Lane[]): Lane[] {
  const weightOf = ({ name, marks }: Lane): number => {
    if (name === COORDINATOR_LANE) return Number.MAX_SAFE_INTEGER;
    if (lanes.length <= LANES_ON_A_PAGE) return 0;
    return marks.filter(({ kind }) => kind === 'trouble' || kind === 'leave').length;
  };
  return lanes
    .map((lane) => ({ lane, weight: weightOf(lane) }))
    .sort((a, b) => b.weight - a.weight || compareNames(a.lane.name, b.lane.name))
    .map(({ lane }) => lane);
}

/** The fields of a timeline item that takes no time. */
function instantItem(
  at: Time,
  where: FileLine | null,
  text: string | null,
  placeOf: PlaceOf,
): Omit<TimelineItem, 'title'> {
  const place = placeOf(at);
  return { from: place, to: place, time: printable(at.text), where, detail: text && printable(shortReason(text)) };
}

function markOf(event: Timed<GroupEvent>, placeOf: PlaceOf): Mark {
  return {
    ...instantItem(event.at, event.where, event.text, placeOf),
    title: eventInWords(event),
    kind: markKindOf(event),
  };
}

function markOfStep(stepOfMember: StepOfMember, placeOf: PlaceOf): Mark[] {
  const { at, where, state } = stepOfMember.step;
  if (!at) return [];
  return [
    {
      ...instantItem(at, where, null, placeOf),
      title: stepInWords(stepOfMember),
      kind: state === 'removed' ? 'leave' : 'other',
    },
  ];
}

function markKindOf({ kind, cause }: GroupEvent): MarkKind {
  const isFault = kind === 'member-evicted' || !!cause?.endsWith('-timeout');
  if (isFault || TROUBLE_EVENTS.includes(kind)) return 'trouble';
  if (LEAVE_EVENTS.includes(kind)) return 'leave';
  return JOIN_EVENTS.includes(kind) ? 'join' : 'other';
}

/**
 * One band for each rebalance, whether the rebalance is known from its round, from the event that ends it, or from
 * both.
 */
function bandsOf(group: Pick<Group, 'rounds' | 'events'>, placeOf: PlaceOf): Band[] {
  const epochs = new Set(group.rounds.filter((round) => !isClassic(round) && !round.isConverted).map(generationOf));
  const nameOf = (generation: number): string => `${epochs.has(generation) ? 'Epoch' : 'Generation'} ${generation}`;
  const bands = new Map<number | object, Band>();
  const reasons = new Map<number | null, string | null>();
  const roundEvents = eventsByRound(group);
  const withNames = memberIdReplacer(group);
  for (const { kind, generation, at, where, text } of group.events) {
    if (kind !== 'rebalance-completed' || generation === null || !at || bands.has(generation)) continue;
    const title = nameOf(generation);
    bands.set(generation, { ...instantItem(at, where, text, placeOf), title, label: String(generation) });
  }
  group.rounds.forEach((round, i) => {
    if (round.isConverted) return;
    const generation = generationOf(round);
    const words = reasonFromTrigger(roundEvents[i].trigger);
    const reason = words && withNames(words);
    reasons.set(generation, reason);
    if (!round.at) return;
    const title = roundTitle(round) + (hasOnlyFirstSeenTime(round) && generation !== null ? ', first seen' : '');
    const label = String(generation ?? '');
    bands.set(generation ?? round, { ...instantItem(round.at, round.where, reason, placeOf), title, label });
  });

  const bandOf = ({ start, end, millis }: TimedRebalance): Band | null => {
    if (!start.at) return null;
    const { generation } = end;
    const item = instantItem(start.at, start.where ?? end.where, reasons.get(generation) ?? start.text, placeOf);
    const name = generation === null ? 'A rebalance' : nameOf(generation);
    const title = `${name} took ${durationInWords(millis)}`;
    return { ...item, to: item.from + millis, title, label: String(generation ?? '') };
  };
  for (const [generation, timed] of durationsByGeneration(group.events)) {
    const band = bandOf(timed);
    if (band) bands.set(generation, band);
  }
  // The band of a KIP-848 target lasts until every member has reached the target, or else until the next target.
  group.rounds.forEach((round, i) => {
    const band = bands.get(generationOf(round) ?? round);
    if (!round.at || !band || !round.hasAllMembers || round.isConverted) return;
    const reached = millisToReachTarget(round);
    const isCutShort = round.members.some((member) => isKip848Member(member) && member.steps && isOffTarget(member));
    const millis = isCutShort ? millisBetween(round.at, group.rounds.at(i + 1)?.at ?? null) : reached;
    if (millis === null) return;
    band.to = Math.max(band.to, placeOf(round.at) + millis);
    band.title = `${roundTitle(round)} was ${isCutShort ? 'not ' : ''}reached in ${durationInWords(millis)}`;
  });
  const unnumbered = timedRebalances(group.events).flatMap((timed) =>
    timed.end.generation === null ? (bandOf(timed) ?? []) : [],
  );
  return withoutRepeatedBands([...bands.values(), ...unnumbered].sort(byStart));
}

/**
 * Several members log the same rebalance. A band with no generation that overlaps another band is taken to be the same
 * rebalance.
 */
function withoutRepeatedBands(sorted: Band[]): Band[] {
  const kept: Band[] = [];
  for (const band of sorted) {
    const last = kept.at(-1);
    if (!last || band.from > last.to || (band.label && last.label)) kept.push(band);
    else if (band.label && band.to > band.from) kept[kept.length - 1] = band;
  }
  return kept;
}

/**
 * The periods in which each member was in the group, by lane name. If several members share a name, a period lasts
 * while any of them is in the group.
 */
function membershipPeriodsByName({ events, rounds }: Group, placeOf: PlaceOf): Map<string, Period[]> {
  const periods = new Map<string, Period[]>();
  const presentIds = new Map<string, Set<string | null>>();
  const enter = (name: string, memberId: string | null, at: number): void => {
    if (!periods.has(name)) periods.set(name, []);
    if (!presentIds.has(name)) periods.get(name)?.push({ from: at, to: Infinity });
    presentIds.set(name, (presentIds.get(name) ?? new Set<string | null>()).add(memberId));
  };
  const exit = (name: string, at: number): void => {
    const open = presentIds.delete(name) && periods.get(name)?.at(-1);
    if (open) open.to = at;
  };
  const exitAllBut = (names: Set<string>, at: number): void => {
    for (const name of presentIds.keys()) if (!names.has(name)) exit(name, at);
  };

  const steps = [...events.filter(hasTime), ...rounds.filter(hasTime)].sort((a, b) => placeOf(a.at) - placeOf(b.at));
  for (const step of steps) {
    const at = placeOf(step.at);
    if ('members' in step) {
      if (step.hasAllMembers) {
        exitAllBut(new Set(step.members.map(memberNameOf)), at);
        for (const ids of presentIds.values()) ids.clear();
      }
      for (const member of step.members) enter(memberNameOf(member), member.memberId, at);
      continue;
    }
    const { kind, cause, memberId, reportedBy } = step;
    const name = laneNameOf(step);
    if (kind === 'group-emptied' || kind === 'group-deleted') exitAllBut(new Set(), at);
    if (name === COORDINATOR_LANE || cause === 'pending-timeout') continue;
    if (kind === 'member-replaced') presentIds.get(name)?.clear();
    if (JOIN_EVENTS.includes(kind) || (kind === 'rebalance-completed' && reportedBy === 'member'))
      enter(name, memberId, at);
    if (!LEAVE_EVENTS.includes(kind)) continue;
    // A member whose first event is its leaving was in the group when the source began.
    if (!periods.has(name)) enter(name, memberId, -Infinity);
    const ids = presentIds.get(name);
    ids?.delete(memberId);
    ids?.delete(null);
    if (ids?.size === 0 || memberId === null || reportedBy === 'member') exit(name, at);
  }
  return periods;
}
