// Makes one history of a group's classic generations and its KIP-848 targets, with an event for each change between them.
import { newEvent } from './events';
import { newKip848Member } from './member';
import { mergeRounds } from './merge';
import { mergeTargets } from './merge-targets';
import type { ClassicRound, Group, GroupEvent, Kip848Round, Round } from './model';
import { isClassic, isKip848, newKip848Round, statedGenerationOrEpoch } from './round';
import { compareTimes } from './time';

/** What the sources show of one series. See series.ts. */
export interface SeriesParts {
  parts: Round[];
  /** Oldest first. */
  events: GroupEvent[];
}

type History = Pick<Group, 'rounds' | 'events'>;

/** `series` is oldest first. `saysKip848` means that some source says that the group uses KIP-848, without saying when. */
export function mergeHistory(series: readonly SeriesParts[], saysKip848: boolean): History {
  const history: History = { rounds: [], events: [] };
  series.forEach(({ parts, events }, i) => {
    const seriesAgo = series.length - 1 - i;
    const rounds = mergeSeries(parts, events, saysKip848 && seriesAgo === 0);
    const allEvents = withProtocolChanges(events, rounds, history.rounds.at(-1));
    const inSeries = <T>(each: T): T => (seriesAgo === 0 ? each : { ...each, seriesAgo });
    history.rounds = history.rounds.concat(rounds.map(inSeries));
    history.events = history.events.concat(seriesAgo === 0 ? allEvents : allEvents.map(inSeries));
  });
  return history;
}

/** Whether the group uses KIP-848 at the end of its history. `saysKip848` decides if the history does not show it. */
export function endsInKip848({ rounds, events }: History, saysKip848: boolean): boolean {
  const newest = rounds.findLast((round) => isKip848(round) || round.generation !== null);
  const change = events.findLast(({ kind }) => kind === 'protocol-changed');
  if (change && (compareTimes(newest?.at ?? null, change.at) ?? 0) <= 0) {
    const isContradicted = newest && !change.at && rounds.some((round) => round.type !== newest.type);
    if (!isContradicted) return change.cause !== 'downgrade';
  }
  return newest ? isKip848(newest) : saysKip848;
}

function mergeSeries(parts: readonly Round[], events: GroupEvent[], saysKip848: boolean): Round[] {
  const classic = parts.filter(isClassic);
  const targets = parts.filter(isKip848);
  if (targets.length === 0 && !saysKip848) return mergeRounds(classic);

  const generations = mergeRounds(classic.filter(({ generation }) => generation !== null));
  const numbered = inOrder(generations, mergeTargets(targets));

  // A table of members looks the same under both protocols. It is taken to be of the group as it is at the end.
  const unnumbered = classic.filter(({ generation }) => generation === null);
  const descriptions = unnumbered.filter(({ hasAllMembers }) => hasAllMembers);
  if (descriptions.length === 0) return numbered.length > 0 ? numbered : mergeRounds(unnumbered);
  if (!endsInKip848({ rounds: numbered, events }, saysKip848))
    return inOrder(mergeRounds([...generations, ...descriptions]), numbered.filter(isKip848));
  return inOrder(generations, mergeTargets([...targets, ...mergeRounds(descriptions).map(toKip848Description)]));
}

function toKip848Description({ protocol, at, where, hasAllMembers, memberCount, members }: ClassicRound): Kip848Round {
  return newKip848Round({ protocol, at, where, hasAllMembers, memberCount, members: members.map(newKip848Member) });
}

/** A change of protocol keeps the number, so of two rounds with one number the converted one is the later. */
function inOrder(generations: readonly ClassicRound[], targets: readonly Kip848Round[]): Round[] {
  const numberOf = (round: Round): number => statedGenerationOrEpoch(round) ?? Number.MAX_SAFE_INTEGER;
  return [...generations, ...targets].sort(
    (a, b) =>
      numberOf(a) - numberOf(b) || Number(!!a.isConverted) - Number(!!b.isConverted) || (compareTimes(a.at, b.at) ?? 0),
  );
}

/** Adds an event for each change of protocol that shows only in the types of the rounds. `before` is the last round of the series before. */
function withProtocolChanges(events: GroupEvent[], rounds: readonly Round[], before: Round | undefined): GroupEvent[] {
  const firstOfEachType = rounds.filter((round, i) => round.type !== (rounds[i - 1] ?? before ?? round).type);
  if (firstOfEachType.length === 0) return events;
  const changes = events.filter(({ kind }) => kind === 'protocol-changed');
  const result = [...events];
  for (const round of firstOfEachType) {
    const cause = isClassic(round) ? 'downgrade' : null;
    const reported = changes.findIndex((change) => change.cause === cause);
    if (reported >= 0) {
      changes.splice(reported, 1);
      continue;
    }
    const { at, where } = round;
    const next = result.findIndex((event) => (event.generation ?? -1) >= (statedGenerationOrEpoch(round) ?? Infinity));
    const change = newEvent({ kind: 'protocol-changed', cause, reportedBy: 'coordinator', at, where });
    result.splice(next < 0 ? result.length : next, 0, change);
  }
  return result;
}
