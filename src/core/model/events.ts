// What a group's events say about its rounds.
import { groupBy } from '../collections';
import { idPrefix, namesOf } from './member';
import type { Group, GroupEvent, Round } from './model';
import { isKip848, statedGenerationOrEpoch } from './round';
import { seriesOf } from './series';

export function newEvent(known: Pick<GroupEvent, 'kind' | 'reportedBy'> & Partial<GroupEvent>): GroupEvent {
  // With every field listed, V8 keeps them all inside the object, which matters for a log of a million events.
  return {
    kind: known.kind,
    reportedBy: known.reportedBy,
    cause: null,
    at: null,
    memberId: null,
    clientId: null,
    groupInstanceId: null,
    library: null,
    timeoutMs: null,
    generation: null,
    protocols: null,
    where: null,
    text: null,
    ...(known as Partial<GroupEvent>),
  };
}

export interface RoundEvents {
  /** All the events that led to the round. */
  before: GroupEvent[];
  /** The event in `before` that best explains why the rebalance began. */
  trigger: GroupEvent | null;
  /** Set if the group became empty after this round and before the next. */
  emptied: GroupEvent | null;
}

/** One entry for each of the group's rounds, in the same order. */
export function eventsByRound(group: Pick<Group, 'rounds' | 'events'>): RoundEvents[] {
  return seriesOf(group).flatMap(eventsByRoundOfSeries);
}

function eventsByRoundOfSeries({ rounds, events }: Pick<Group, 'rounds' | 'events'>): RoundEvents[] {
  const byGeneration = groupBy(events, ({ generation }) => generation);
  const emptyings = events.filter(({ kind, generation }) => kind === 'group-emptied' && generation !== null);
  emptyings.sort((a, b) => Number(a.generation) - Number(b.generation));
  let next = 0;
  return rounds.map((round, i) => {
    const generation = statedGenerationOrEpoch(round);
    if (generation === null) return { before: [], trigger: null, emptied: null };
    while (next < emptyings.length && Number(emptyings[next].generation) <= generation) next++;
    const emptied = emptyings.at(next);
    const nextGeneration = (i + 1 < rounds.length ? statedGenerationOrEpoch(rounds[i + 1]) : null) ?? Infinity;
    const before = (round.isConverted ? undefined : byGeneration.get(generation)) ?? [];
    return {
      before,
      trigger: triggerAmong(before),
      emptied: emptied && Number(emptied.generation) < nextGeneration ? emptied : null,
    };
  });
}

/** Why the round happened, in the words of the coordinator or of a member. */
export function reasonForRound(group: Group, round: Round): string | null {
  const reason = reasonFromTrigger(eventsByRound(group)[group.rounds.indexOf(round)]?.trigger ?? null);
  return reason && memberIdReplacer(group)(reason);
}

/**
 * A KIP-848 member's id is random. Returns a function that replaces such ids in a text with the members' names. An id
 * stays if its member has no name, or shares the name with another member of a round.
 */
export function memberIdReplacer({ rounds }: Pick<Group, 'rounds'>): (text: string) => string {
  const names = new Map<string, string>();
  for (const { members } of rounds.filter(isKip848)) {
    const nameOf = namesOf(members);
    for (const { memberId } of members)
      if (idPrefix(memberId) === null && names.get(memberId) !== memberId) names.set(memberId, nameOf(memberId));
  }
  return (text) => (names.size === 0 ? text : text.replace(/[\w-]+/g, (word) => names.get(word) ?? word));
}

/** The reason for a rebalance as a sentence, from the event that began it. */
export function reasonFromTrigger(trigger: GroupEvent | null): string | null {
  if (!trigger || trigger.reportedBy === 'coordinator') return trigger?.text ?? null;
  const { kind, memberId, clientId, text } = trigger;
  return `${memberId ?? clientId ?? ''} ${kind === 'member-left' ? 'left' : 'rejoined'}, saying: ${text}`;
}

/**
 * Picks the event that best explains why a rebalance began. The coordinator's reason is preferred, then the reason of a
 * member that left, and then that of a member that rejoined.
 */
function triggerAmong(events: readonly GroupEvent[]): GroupEvent | null {
  const explained = events.filter((event) => event.text !== null && canStartRebalance(event));
  return (
    explained.find(({ reportedBy }) => reportedBy === 'coordinator') ??
    explained.find(({ kind }) => kind === 'member-left') ??
    explained.at(0) ??
    null
  );
}

/**
 * Whether an event of this kind can be the cause of a rebalance. A member's own `rebalance-started` cannot, because a
 * member also joins rebalances that others began.
 */
export function canStartRebalance({ kind, reportedBy }: GroupEvent): boolean {
  if (kind === 'rebalance-started' || kind === 'coordinator-unavailable') return reportedBy === 'coordinator';
  return kind === 'member-joined' || kind === 'member-rejoined' || kind === 'member-left' || kind === 'member-removed';
}
