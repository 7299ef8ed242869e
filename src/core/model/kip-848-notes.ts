// What the user must know to read the history of a group that uses KIP-848, or has used it.
import { listOf, printable } from '../words';
import type { Group, Kip848Round } from './model';
import { isKip848 } from './round';
import { noteOnUnnamedTopics } from './topic-ids';

const KAFKAS_ASSIGNORS = ['uniform', 'range'];

/** Only the newest changes of protocol get a note. The events have them all. */
const MAX_CHANGE_NOTES = 2;

/** What the states mean that only a KIP-848 group has. */
const STATE_MEANINGS = new Map<string | null, string>([
  ['Assigning', 'Assigning means that the group has changed, and the broker has not yet computed a new target.'],
  [
    'Reconciling',
    'Reconciling means that some members do not have their target partitions yet. That is normal for a few seconds after a change. If it lasts, look for a member that does not give up partitions.',
  ],
]);

export function noteOnKip848Protocol(state: string | null): string {
  const note = 'This group uses the consumer protocol of KIP-848: the broker assigns the partitions.';
  return [note, STATE_MEANINGS.get(state)].filter(Boolean).join(' ');
}

export function notesOnKip848History({ rounds, events }: Pick<Group, 'rounds' | 'events'>): string[] {
  const targets = rounds.filter(isKip848);
  const changes = events.filter(({ kind }) => kind === 'protocol-changed').slice(-MAX_CHANGE_NOTES);
  return [
    ...changes.map(({ cause, at }) => {
      const what =
        cause === 'downgrade' ? 'went back to the classic protocol' : 'moved to the consumer protocol of KIP-848';
      return `The group ${what}${at ? ` at ${at.text}` : ''}.`;
    }),
    noteOnUnnamedTopics(targets),
    noteOnCustomAssignors(targets),
  ].filter((note) => note !== null);
}

function noteOnCustomAssignors(targets: readonly Kip848Round[]): string | null {
  const names = new Set(targets.flatMap(({ protocol }) => protocol ?? []));
  const custom = [...names].filter((name) => !KAFKAS_ASSIGNORS.includes(name));
  if (custom.length === 0) return null;
  return `The broker assigns with a custom assignor: ${listOf(custom.map(printable))}. Its targets are shown, but cannot be replayed or previewed exactly.`;
}

/**
 * Records name an assignor only if a member asks for one. Otherwise the broker uses its default, which this sets on
 * the rounds. `stated` is the group's present assignor, if a source gives it. Returns a note if the default is a guess.
 */
export function fillInDefaultAssignor(targets: readonly Kip848Round[], stated?: string): string | null {
  const usesDefault = ({ hasAllMembers, isConverted, members }: Kip848Round): boolean =>
    hasAllMembers &&
    !isConverted &&
    members.every(({ subscription, target, serverAssignor }) => subscription && target && !serverAssignor);
  const ofDefault = targets.filter(usesDefault);
  const unnamed = ofDefault.filter(({ protocol }) => protocol === null);
  if (unnamed.length === 0) return null;
  const known =
    ofDefault.findLast(({ protocol }) => protocol)?.protocol ??
    (ofDefault.at(-1) === targets.at(-1) ? stated : undefined);
  for (const round of unnamed) round.protocol = known ?? 'uniform';
  return known
    ? null
    : 'No member asks for an assignor, so the broker used the first of group.consumer.assignors. It is taken to be uniform, the default.';
}
