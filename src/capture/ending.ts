// What happened to a group after its newest round. Without this, a group that has stopped would look as if it were
// running.
import { namesOf } from '../core/model/member';
import type { ClassicRound, EventKind, GroupEvent } from '../core/model/model';
import { compareTimes } from '../core/model/time';
import { listOf, printable } from '../core/words';
import type { GroupFacts } from './evidence';

/** How a group stands at the end of the source, when its newest round no longer applies. */
export interface Ending {
  /** The group's state at the end of the source, if that is certain. */
  state: string | null;
  /** A sentence for the user that says what happened. */
  note: string;
}

/** What happened to the group after its newest round. Null if the source shows nothing. */
export function endingAfter(
  newest: ClassicRound | undefined,
  events: readonly GroupEvent[],
  facts: Partial<GroupFacts>,
): Ending | null {
  // A description is a list of all members with no generation. If it matches no round, it counts as newer than all of
  // them.
  const isDescribed = newest?.generation === null && newest.hasAllMembers;
  if (isDescribed) return facts.state === 'Empty' ? endingFromState(facts) : null;
  return endingFromEvents(newest, events, facts) ?? (newest ? endingFromState(facts) : null);
}

/**
 * A table of the group's state has no time. The table counts as newer than the rounds, because people usually collect
 * it last.
 */
function endingFromState({ state, isKip848 }: Partial<GroupFacts>): Ending | null {
  if (state === undefined || state === 'Stable' || isKip848) return null;
  return { state, note: `The broker describes the group as ${printable(state)}.` };
}

function endingFromEvents(
  newest: ClassicRound | undefined,
  events: readonly GroupEvent[],
  { isKip848 }: Partial<GroupFacts>,
): Ending | null {
  const lastOf = (kind: EventKind): GroupEvent | undefined => events.findLast((event) => event.kind === kind);
  const later = events.filter(({ generation }) => generation !== null && generation > (newest?.generation ?? -1));
  const highest = later.reduce((most, { generation }) => Math.max(most, Number(generation)), -1);
  const emptied = later.find(({ kind, generation }) => kind === 'group-emptied' && generation === highest);

  const deleted = lastOf('group-deleted');
  if (deleted && emptied) {
    return {
      state: 'Dead',
      note: `The group became empty${atTimeText(emptied)}, and was deleted${atTimeText(deleted)}.`,
    };
  }
  const moved = lastOf('protocol-changed');
  if (moved && !hasClassicRoundAfter(moved, newest)) {
    return { state: null, note: `The group moved to the consumer protocol of KIP-848${atTimeText(moved)}.` };
  }
  if (deleted) {
    // A dump of classic records alone shows a move to KIP-848 as a deletion too. But only an empty group can be deleted.
    const doubt = newest?.hasAllMembers ? ', or it moved to KIP-848' : '';
    return { state: 'Dead', note: `The group was deleted${atTimeText(deleted)}${doubt}.` };
  }
  if (emptied) return { state: 'Empty', note: `The group became empty${atTimeText(emptied)}.` };

  const started = later.findLast(({ reportedBy }) => reportedBy === 'coordinator');
  // A KIP-848 group has no such state. Its members go on reading while a new target is computed.
  if (started && !isKip848) {
    return {
      state: 'PreparingRebalance',
      note: `A rebalance began${atTimeText(started)}, and the source ends before it does.`,
    };
  }
  if (isKip848) return null;
  const left = later.filter(({ kind }) => kind === 'member-left').flatMap(({ memberId }) => memberId ?? []);
  if (left.length === 0) return null;
  const names = listOf([...new Set(left)].map(namesOf(newest?.members ?? [])));
  return { state: null, note: `${names} left the group, and the source ends before the next generation.` };
}

/** A group goes back to the classic protocol when its last KIP-848 member leaves. */
function hasClassicRoundAfter({ at }: GroupEvent, newest: ClassicRound | undefined): boolean {
  return (compareTimes(newest?.at ?? null, at) ?? 0) > 0;
}

/** " at TIME", to go into a sentence. Empty if the event has no time. */
function atTimeText({ at }: GroupEvent): string {
  return at ? ` at ${at.text}` : '';
}
