// How the members of a KIP-848 group moved to their targets.
import { AWAY_EPOCH, isOffTarget, namesOf } from '../core/model/member';
import type { Kip848Member, Kip848Round, MemberStep, Round } from '../core/model/model';
import { difference } from '../core/model/partitions';
import { isKip848 } from '../core/model/round';
import { millisBetween } from '../core/model/time';
import { durationInWords, printable } from '../core/words';
import { partitionsCell } from './partitions';
import { type TextTable, withoutEmptyColumns } from './table';
import { placeTimes } from './timeline/clocks';

export interface StepOfMember {
  round: Kip848Round;
  member: Kip848Member;
  name: string;
  step: MemberStep;
  /** "+1.4 s" after the target. If the round has steps from another clock, all its steps have their times as written. */
  when: string;
}

/** The steps of all the round's members, oldest first. */
export function stepsIn(round: Round): StepOfMember[] {
  if (!isKip848(round)) return [];
  const nameOf = namesOf(round.members);
  const times = round.members.flatMap(({ steps = [] }) => steps.flatMap(({ at }) => at ?? []));
  const hasOneClock = times.every((at) => millisBetween(round.at, at) !== null);
  const { placeOf } = placeTimes(times);
  const placed: (StepOfMember & { place: number })[] = [];
  for (const member of round.members) {
    // A member's steps keep their order, even if their times come from different zones.
    let place = Number.MIN_SAFE_INTEGER;
    for (const step of member.steps ?? []) {
      if (step.at) place = Math.max(place, placeOf(step.at));
      const when = hasOneClock ? delayInWords(round, step) : printable(step.at?.text ?? '');
      placed.push({ round, member, name: nameOf(member.memberId), step, when, place });
    }
  }
  return placed.sort((a, b) => a.place - b.place);
}

/** "Must give up orders: 2", "Waits for orders: 2" or "Has its target". */
export function stepInWords({ member: { target }, step }: Pick<StepOfMember, 'member' | 'step'>): string {
  if (step.state === 'removed') return 'Left or was removed';
  if (step.memberEpoch === AWAY_EPOCH) return 'Stopped, and keeps its partitions';
  if (step.revoking.length > 0) return `Must give up ${partitionsCell(step.revoking)}`;
  if (step.state === 'stable') return 'Has its target';
  const awaited = target && difference(target, step.assigned);
  if (awaited?.length) return `Waits for ${partitionsCell(awaited)}`;
  if (step.state === 'unreleased') return 'Waits for partitions';
  return awaited ? 'Has its target' : 'Got an assignment';
}

/** How long after the target the last member reached it. Null unless the source shows that every member did. */
export function millisToReachTarget(round: Round): number | null {
  if (!isKip848(round) || !round.hasAllMembers || round.isConverted) return null;
  let longest: number | null = null;
  for (const member of round.members) {
    if (!member.target || isOffTarget(member)) return null;
    const { target, steps = [] } = member;
    const hasTarget = ({ state, assigned, revoking }: MemberStep): boolean =>
      state !== 'removed' && revoking.length === 0 && difference(target, assigned).length === 0;
    const reached = steps.find(hasTarget);
    const millis = reached ? millisBetween(round.at, reached.at) : null;
    if (steps.some(({ state }) => state !== 'removed') && millis === null) return null;
    if (millis !== null) longest = Math.max(longest ?? 0, millis);
  }
  return longest;
}

/** "+1.4 s": how long after its round's target the step came. */
function delayInWords(round: Round, step: MemberStep): string {
  const millis = millisBetween(round.at, step.at);
  return millis === null ? '' : `${millis < 0 ? '-' : '+'}${durationInWords(Math.abs(millis))}`;
}

/** One row for each step, in the order given. */
export function stepTable(steps: readonly StepOfMember[]): TextTable {
  const rows = steps.map((each) => [
    String(each.round.assignmentEpoch ?? '?'),
    each.when,
    each.name,
    stepInWords(each),
    each.step.state === 'removed' ? '–' : partitionsCell(each.step.assigned, 'none'),
    each.member.target ? partitionsCell(each.member.target, 'none') : '',
  ]);
  return withoutEmptyColumns({ header: ['Epoch', 'When', 'Member', 'Step', 'Keeps', 'Target'], rows });
}
