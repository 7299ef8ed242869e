// What happened to a group after its newest round. Without this, a group that has stopped would look as if it were
// running.
import { namesOf } from '../core/model/member';
import type { EventKind, GroupEvent, Round } from '../core/model/model';
import { isClassic, statedGenerationOrEpoch } from '../core/model/round';
import { listOf, printable } from '../core/words';
import type { GroupFacts } from './evidence';

/** How a group stands at the end of the source, when its newest round no longer applies. */
export interface Ending {
  /** The group's state at the end of the source, if that is certain. */
  state: string | null;
  /** A sentence for the user that says what happened. Null for a change of protocol, which has its own note. */
  note: string | null;
}

/** What happened to the group after its newest round. Null if the source shows nothing. */
export function endingAfter(
  newest: Round | undefined,
  events: readonly GroupEvent[],
  facts: Partial<GroupFacts>,
): Ending | null {
  // A description is a list of all members with no generation. If it matches no round, it counts as newer than all of
  // them.
  const isDescribed = !!newest && statedGenerationOrEpoch(newest) === null && newest.hasAllMembers;
  if (isDescribed) return facts.state === 'Empty' ? endingFromState(facts) : null;
  return endingFromEvents(newest, events, facts) ?? (newest ? endingFromState(facts) : null);
}

/**
 * A table of the group's state has no time. The table counts as newer than the rounds, because people usually collect
 * it last.
 */
function endingFromState({ state, isKip848 }: Partial<GroupFacts>): Ending | null {
  if (state === undefined || state === 'Stable' || (isKip848 && state !== 'Empty')) return null;
  return { state, note: `The broker describes the group as ${printable(state)}.` };
}

function endingFromEvents(
  newest: Round | undefined,
  events: readonly GroupEvent[],
  { isKip848 }: Partial<GroupFacts>,
): Ending | null {
  const lastOf = (kind: EventKind): GroupEvent | undefined => events.findLast((event) => event.kind === kind);
  const newestNumber = (newest && statedGenerationOrEpoch(newest)) ?? -1;
  const later = events.filter(({ generation }) => generation !== null && generation > newestNumber);
  const highest = later.reduce((most, { generation }) => Math.max(most, Number(generation)), -1);
  const emptied = later.find(({ kind, generation }) => kind === 'group-emptied' && generation === highest);

  const deleted = lastOf('group-deleted');
  if (deleted && emptied) {
    return {
      state: 'Dead',
      note: `The group became empty${atTimeText(emptied)}, and was deleted${atTimeText(deleted)}.`,
    };
  }
  if (newest && isClassic(newest) === !!isKip848 && lastOf('protocol-changed')) return { state: null, note: null };
  if (deleted) {
    // A dump of classic records alone shows a move to KIP-848 as a deletion too. But only an empty group can be deleted.
    const doubt = newest?.hasAllMembers && isClassic(newest) ? ', or it moved to KIP-848' : '';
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

/** " at TIME", to go into a sentence. Empty if the event has no time. */
function atTimeText({ at }: GroupEvent): string {
  return at ? ` at ${at.text}` : '';
}
