// stuck-reconciliation: a KIP-848 member does not give up partitions that other members wait for.
import { groupBy } from '../../collections';
import { namesOf } from '../../model/member';
import type { Group } from '../../model/model';
import { partitionsInWords, sizeOf } from '../../model/partitions';
import { millisBetween } from '../../model/time';
import { compareNames, durationInWords, listOf, printable } from '../../words';
import { atTime, clientSettingsFor } from '../event-findings';
import type { Finding } from '../finding';
import { SLOW_REBALANCE_MILLIS } from '../history/durations';
import {
  deadlineOf,
  membersWaitingFor,
  millisOfRevocation,
  type Revocation,
  revocationsIn,
  wasFenced,
} from '../history/revocations';

/** The revocations that are worth a finding, oldest first. */
export function stuckRevocationsIn(group: Group): Revocation[] {
  return revocationsIn(group).filter((revocation) => {
    if (!isSurelyStuck(revocation) && !mayBeStuck(group, revocation)) return false;
    return wasFenced(revocation) || membersWaitingFor(revocation)?.length !== 0;
  });
}

function isSurelyStuck(revocation: Revocation): boolean {
  return wasFenced(revocation) || (millisOfRevocation(revocation) ?? 0) > SLOW_REBALANCE_MILLIS;
}

/**
 * A capture that ends during a revocation cannot show how that went on. A live group is read again, so its revocation is
 * reported early only if its start is unknown.
 */
function mayBeStuck(group: Group, { outcome, round }: Revocation): boolean {
  if (outcome !== 'open' || !round) return false;
  const isLive = !!group.history || !!round.isFirstSeen;
  return !isLive || (round.hasAllMembers && round.at === null);
}

/** One finding for each member, about the last time that it was stuck. */
export function stuckReconciliations(group: Group, stuck: readonly Revocation[]): Finding[] {
  const eventsByMember = groupBy(stuck.length > 0 ? group.events : [], ({ memberId }) => memberId);
  return [...groupBy(stuck, ({ member }) => member.memberId)].map(([memberId, own]): Finding => {
    const revocation = own.findLast(isSurelyStuck) ?? own[own.length - 1];
    const { round, partitions, outcome, fencing, where } = revocation;
    const { pollInterval } = clientSettingsFor(group, eventsByMember.get(memberId) ?? []);
    const isSure = isSurelyStuck(revocation);
    return {
      code: 'stuck-reconciliation',
      severity: isSure ? 'warning' : 'info',
      generation: round?.assignmentEpoch ?? fencing?.generation ?? null,
      round: null,
      isPast: outcome !== 'open',
      members: [memberId],
      partitions,
      title: titleOf(revocation),
      details: [
        isSure ? outcomeInWords(revocation, pollInterval) : doubtInWords(revocation),
        ...(own.length > 1 ? [`It happened ${own.length.toLocaleString('en-US')} times.`] : []),
        ...(isSure ? [ADVICE] : []),
      ],
      where: where ?? fencing?.where ?? null,
    };
  });
}

/** Says why the source cannot tell whether the member is stuck, and what to collect. */
function doubtInWords(revocation: Revocation): string {
  if (!revocation.from) return NOT_KNOWN_FOR_HOW_LONG;
  const millis = millisOfRevocation(revocation) ?? 0;
  const when = millis > 0 ? `${durationInWords(millis)} later` : 'before it has done so';
  const deadline = deadlineOf(revocation);
  const fencing = deadline ? ` Unless it finishes, the broker will fence it at ${printable(deadline.text)}.` : '';
  return `It had to give up partitions${atTime({ at: revocation.from })}, and the source ends ${when}. This is normal for a few seconds after a new target.${fencing} Collect what came next, or look at the group again.`;
}

const NOT_KNOWN_FOR_HOW_LONG =
  'This is normal for a few seconds after a new target, and one description does not show how long it has lasted. Look again, or add the group’s records from __consumer_offsets.';

const ADVICE =
  'A partition goes to its new owner only when the old owner has revoked it, and meanwhile nobody may be reading it. Take a thread dump of the member, and look for a rebalance listener (onPartitionsRevoked) or a commit that blocks, or for a long batch between two polls.';

function titleOf(revocation: Revocation): string {
  const { member, round, partitions, outcome } = revocation;
  const nameOf = namesOf(round?.members ?? [member]);
  const isOpen = outcome === 'open';
  const what = partitions.length > 0 ? partitionsInWords(partitions) : 'its partitions';
  const millis = isSurelyStuck(revocation) ? (millisOfRevocation(revocation) ?? revocation.fencing?.timeoutMs) : null;
  const howLong = millis ? ` for ${durationInWords(millis)}` : '';
  const names =
    membersWaitingFor(revocation)
      ?.map(({ memberId }) => nameOf(memberId))
      .sort(compareNames) ?? [];
  const waits = names.length === 1 ? 'waits' : 'wait';
  const waiting = `${listOf(names, 4) || 'other members'} ${isOpen ? waits : 'waited'} for ${sizeOf(partitions) === 1 ? 'it' : 'them'}`;
  return `${nameOf(member.memberId)} ${isOpen ? 'has not given' : 'did not give'} up ${what}${howLong}, and ${waiting}.`;
}

/** Says when the member was fenced, or will be. */
function outcomeInWords(revocation: Revocation, pollInterval: string): string {
  const { member, outcome, until, fencing } = revocation;
  const deadline = deadlineOf(revocation);
  const timeoutMs = fencing?.timeoutMs ?? member.rebalanceTimeoutMs;
  const timeout = `its rebalance timeout${timeoutMs ? ` of ${durationInWords(timeoutMs)}` : ''} (${pollInterval})`;
  const ended = { at: until };
  if (wasFenced(revocation))
    return `The broker fenced it${atTime({ at: fencing?.at ?? deadline })}, when ${timeout} ran out.`;
  if (outcome === 'removed')
    return `It left the group or was removed${atTime(ended)}, and only then could the partitions move.`;
  if (outcome === 'revoked')
    return `It finished revoking${atTime(ended)}. The broker would have fenced it when ${timeout} ran out.`;
  if (!deadline)
    return `The broker will fence it when ${timeout} runs out, or when its session does if it sends no heartbeats.`;
  const millisLeft = millisBetween(until, deadline) ?? 0;
  const left = millisLeft > 0 ? ` It had ${durationInWords(millisLeft)} left when the group was last seen.` : '';
  return `The broker will fence it at ${printable(deadline.text)}, when ${timeout} runs out.${left}`;
}
