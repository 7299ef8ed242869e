// Under KIP-848 a partition goes to its new owner only when the old owner has revoked it. This file finds how long
// each member took to do that.
import { groupBy } from '../../collections';
import { assignedTo, AWAY_EPOCH } from '../../model/member';
import type { FileLine, Group, GroupEvent, Kip848Member, Kip848Round } from '../../model/model';
import { difference, intersection, type Partitions, union } from '../../model/partitions';
import { isKip848, memberUsesKip848 } from '../../model/round';
import { earlierBy, millisBetween, type Time } from '../../model/time';

/** The time in which a member had partitions that were no longer in its target. */
export interface Revocation {
  member: Pick<Kip848Member, 'memberId' | 'clientId' | 'groupInstanceId' | 'rebalanceTimeoutMs'>;
  /** The round in which the member got the target. Null if the source shows only that the member was fenced. */
  round: Kip848Round | null;
  /** The partitions that the member kept for the whole time. */
  partitions: Partitions;
  from: Time | null;
  /** When the coordinator told the member to revoke. The member's rebalance timeout runs from then. */
  toldAt: Time | null;
  /** `open` means that the member still has the partitions where the source ends. */
  outcome: 'revoked' | 'removed' | 'open';
  /** For an open revocation, the time up to which the source shows it. */
  until: Time | null;
  /** The event in which the member was fenced because it took too long. */
  fencing: GroupEvent | null;
  where: FileLine | null;
}

/** What a member had to give up at one moment. */
interface Moment {
  at: Time | null;
  where: FileLine | null;
  excess: Partitions;
  isTold?: boolean;
  isRemoved?: boolean;
}

export function revocationsIn(group: Group): Revocation[] {
  if (!group.usesKip848 && !group.rounds.some(isKip848)) return [];
  const revocations: Revocation[] = [];
  const open = new Map<string, Revocation>();
  const close = (revocation: Revocation, outcome: Revocation['outcome'], until: Time | null): void => {
    Object.assign(revocation, { outcome, until });
    open.delete(revocation.member.memberId);
  };
  let held = new Map<string, Partitions | null>();
  for (const round of group.rounds) {
    const members = isKip848(round) ? round.members : [];
    const ids = new Set(members.map(({ memberId }) => memberId));
    // A round that lacks members does not say what became of them, so the end of their revocation is unknown.
    for (const [id, revocation] of open)
      if (!ids.has(id))
        close(revocation, round.hasAllMembers ? 'removed' : 'revoked', round.hasAllMembers ? round.at : null);
    if (!isKip848(round)) continue;
    for (const member of members) {
      for (const { at, where, excess, isTold, isRemoved } of momentsOf(member, round, held.get(member.memberId))) {
        let revocation = open.get(member.memberId);
        const kept = revocation ? intersection(revocation.partitions, excess) : [];
        if (revocation && kept.length > 0) revocation.partitions = kept;
        else if (revocation) close(revocation, isRemoved ? 'removed' : 'revoked', at);
        // A capture that starts late shows that a member was told to revoke, but not which partitions.
        if (kept.length === 0 && (excess.length > 0 || isTold)) {
          const unknown = { toldAt: null, until: group.seenUntil ?? null, fencing: null };
          revocation = { member, round, partitions: excess, from: at, outcome: 'open', where, ...unknown };
          revocations.push(revocation);
          open.set(member.memberId, revocation);
        }
        if (revocation?.outcome !== 'open') continue;
        revocation.from ??= at;
        if (isTold && !revocation.toldAt) Object.assign(revocation, { toldAt: at, where: where ?? revocation.where });
      }
    }
    held = new Map(members.map((member) => [member.memberId, round.hasAllMembers ? assignedTo(member) : null]));
  }
  if (group.isOutdated) for (const revocation of open.values()) close(revocation, 'removed', null);
  return withDepartures(revocations, group);
}

/** `before` is what the member had at the end of the round before. */
function momentsOf(member: Kip848Member, round: Kip848Round, before: Partitions | null | undefined): Moment[] {
  const { target, steps = [] } = member;
  const excessOf = (has: Partitions | null | undefined): Partitions => (target && has ? difference(has, target) : []);
  const ofSteps = steps.map(({ at, where, state, memberEpoch, assigned, revoking }): Moment => {
    // The broker revokes the partitions of a static member that is away when that member is back.
    const excess = memberEpoch === AWAY_EPOCH ? [] : union([revoking, excessOf(assigned)]);
    return {
      at,
      where,
      excess,
      isTold: state === 'unrevoked' && memberEpoch !== AWAY_EPOCH,
      isRemoved: state === 'removed',
    };
  });
  const { at, where } = round;
  if (member.memberEpoch === AWAY_EPOCH && steps.length === 0) return [{ at, where, excess: [] }];
  const atStart = before ?? (steps.length === 0 ? assignedTo(member) : null);
  const moments = target && atStart ? [{ at, where, excess: excessOf(atStart) }, ...ofSteps] : ofSteps;
  // A description may show that the member has revoked, although no step says when.
  const hasRevoked = target && assignedTo(member) && excessOf(assignedTo(member)).length === 0;
  return hasRevoked ? [...moments, { at: null, where: null, excess: [] }] : moments;
}

const DEPARTURES: GroupEvent['kind'][] = ['member-left', 'member-removed', 'member-evicted'];

/** Ends each revocation at its member's departure, and adds a revocation for each fencing that no round shows. */
function withDepartures(revocations: Revocation[], group: Group): Revocation[] {
  const byMember = groupBy(revocations, ({ member }) => member.memberId);
  for (const event of group.events) {
    const { kind, cause, memberId, clientId, groupInstanceId, at, where, generation } = event;
    if (!DEPARTURES.includes(kind) || memberId === null) continue;
    const isFencing = cause === 'rebalance-timeout';
    const revocation = byMember.get(memberId)?.findLast((each) => {
      const hasBegun =
        (millisBetween(each.from, at) ?? (generation ?? Infinity) - (each.round?.assignmentEpoch ?? 0)) > 0;
      const isUnfinished = each.outcome !== 'revoked' || each.until === null;
      return each.round && hasBegun && isUnfinished && (millisBetween(each.until, at) ?? 0) < SAME_REMOVAL_MILLIS;
    });
    if (revocation) {
      if (isFencing) revocation.fencing ??= event;
      if (revocation.outcome !== 'removed' || !revocation.until)
        Object.assign(revocation, { outcome: 'removed', until: at });
    } else if (isFencing && memberUsesKip848(group, memberId)) {
      const unknown = { round: null, partitions: [], from: null, toldAt: null };
      revocations.push({
        member: { memberId, clientId, groupInstanceId },
        ...unknown,
        outcome: 'removed',
        until: at,
        fencing: event,
        where,
      });
    }
  }
  return revocations;
}

/** Two sources report one removal within this time. */
const SAME_REMOVAL_MILLIS = 10_000;

/** Null if the source does not show both ends on one clock. */
export function millisOfRevocation({ from, toldAt, until }: Revocation): number | null {
  return millisBetween(from, until) ?? millisBetween(toldAt, until);
}

/** When the member's rebalance timeout runs out. Null if the source does not show that. */
export function deadlineOf({ member, toldAt }: Revocation): Time | null {
  return toldAt && member.rebalanceTimeoutMs ? earlierBy(toldAt, -member.rebalanceTimeoutMs) : null;
}

/** Only the broker's log and records show a fencing. In other sources, the revocation ends after its deadline. */
export function wasFenced(revocation: Revocation): boolean {
  if (revocation.fencing) return true;
  return revocation.outcome !== 'open' && (millisBetween(deadlineOf(revocation), revocation.until) ?? -1) >= 0;
}

/** The members whose targets have the partitions. Null if the source does not show every target. */
export function membersWaitingFor({ round, partitions }: Revocation): Kip848Member[] | null {
  const waiting = (round?.members ?? []).filter(({ target }) => intersection(target ?? [], partitions).length > 0);
  return waiting.length > 0 || (round?.hasAllMembers && round.members.every(({ target }) => target)) ? waiting : null;
}
