// The findings that come from a group's events. One fault leaves many traces, and only its cause should raise an alarm:
// a member that was frozen also logs that its coordinator was gone, and a broker that is down also ends sessions.
import { groupBy } from '../collections';
import { nameInId } from '../model/member';
import type { Group, GroupEvent } from '../model/model';
import { mayBeWithin } from '../model/time';
import { TimeIndex } from '../model/time-index';
import type { RoundCache } from '../model/round-cache';
import { type Finding, isAlarm } from './finding';
import { type Dropout, dropoutsIn } from './history/dropouts';
import { outageEventLookup, isBrokersFault, isJoinTimeout, outagesIn } from './history/outages';
import { deadlineOf, type Revocation, wasFenced } from './history/revocations';
import { atTime, memberNameIn } from './event-findings';
import { coordinatorUnavailable } from './rules/coordinator-unavailable';
import { DROPOUT_CODES, droppedMembers } from './rules/dropped-members';
import { duplicateInstanceId } from './rules/duplicate-instance-id';
import { invalidConfig } from './rules/invalid-config';
import { joinRefused } from './rules/join-refused';
import { refusedForNoCommonAssignor } from './rules/no-common-assignor';
import { noMembers } from './rules/no-members';
import { rebalanceLoops } from './rules/rebalance-loop';
import { isReportedDuring, lateMember, slowRebalance, slowRebalancesIn, timedOutJoins } from './rules/slow-rebalance';
import { stuckReconciliations, stuckRevocationsIn } from './rules/stuck-reconciliation';
import { stalledPartitions } from './rules/stalled-partition';

/** A member that is fenced also reports, within this time, that it was thrown out. */
const FENCING_MILLIS = 10_000;

/**
 * Takes the findings of the group's rounds, and adds the findings of its events. A finding of a round gets `causedBy`
 * if the events show its cause.
 */
export function addEventFindings(group: Group, ofRounds: readonly Finding[], cache: RoundCache): Finding[] {
  const { events } = group;
  const allOutages = outagesIn(events);
  const cutOff = allOutages.filter(({ hasFailedConnections }) => hasFailedConnections);
  const allDropouts = dropoutsIn(events);
  const duringCutOff = new Set(cutOff.flatMap(outageEventLookup(allDropouts.flatMap((dropout) => dropout.events))));
  const isEffectOfOutage = ({ cause, events: own }: Dropout): boolean =>
    cause !== 'poll' && own.some((event) => duringCutOff.has(event));
  const fencings = new TimeIndex(
    events.filter(({ kind }) => kind === 'member-fenced'),
    ({ at }) => at,
  );
  const isNearFencing = ({ at }: GroupEvent): boolean =>
    !!fencings.findNear(at, FENCING_MILLIS, (fencing) => mayBeWithin(FENCING_MILLIS, fencing.at, at));
  const isEffectOfFencing = ({ cause, events: own }: Dropout): boolean =>
    cause === 'unknown' && own.some(isNearFencing);
  const stuck = stuckRevocationsIn(group);
  const dropouts = allDropouts.filter((dropout) => !isEffectOfOutage(dropout) && !isEffectOfFencing(dropout));

  // A member that is not running cannot talk to its coordinator either, and the broker is not to blame for that.
  const stalls = dropouts.filter(({ cause }) => cause !== 'unknown').flatMap((dropout) => dropout.events);
  const stallsDuring = outageEventLookup(stalls);
  const outages = allOutages.filter((outage) => isBrokersFault(outage) || stallsDuring(outage).length === 0);
  const unavailable = coordinatorUnavailable(
    group,
    outages.filter((outage) => !isJoinTimeout(outage)),
  );
  const loops = rebalanceLoops(group, dropouts, unavailable.some(isAlarm), cache);

  // A rebalance that waited for a member which then dropped out is reported in the finding of that dropout.
  const heldUp = new Map<Dropout, number>();
  const removals = dropouts.flatMap((dropout) =>
    dropout.events
      .filter(({ reportedBy, at }) => reportedBy === 'coordinator' && at)
      .map((event) => ({ dropout, event })),
  );
  const removalsByClock = new Map(
    [...groupBy(removals, ({ event }) => event.at?.clock)].map(([clock, some]) => [
      clock,
      new TimeIndex(some, ({ event }) => event.at),
    ]),
  );
  const slow = slowRebalancesIn(events).filter((rebalance) => {
    const { start, end } = rebalance;
    const near = removalsByClock.get(start.at?.clock)?.between(start.at, end.at, 0) ?? [];
    const awaited = [...near].filter(({ event }) => isReportedDuring(rebalance, event));
    for (const { dropout } of awaited) heldUp.set(dropout, rebalance.millis);
    return awaited.length === 0;
  });

  const droppedNames = new Set(dropouts.map(({ name }) => name));
  const notices = events.filter(
    (event) => event.kind === 'rebalance-noticed' && !droppedNames.has(memberNameIn(event)),
  );

  // All three are slow-rebalance findings. Only one is given, and they are listed from the best evidence to the weakest.
  const slowFindings = [
    ...slowRebalance(group, slow),
    ...lateMember(group, notices),
    ...timedOutJoins(group, outages.filter(isJoinTimeout)),
  ];

  // A stale-claim finding says that its member was thrown out, so that dropout needs no finding of its own.
  const stale = new Set(ofRounds.flatMap(({ code, members }) => (code === 'stale-claim' ? members.map(nameInId) : [])));
  const told = dropouts.filter((each) => loops.covered.has(each) || each.cause !== 'unknown' || !stale.has(each.name));
  const single = told.filter(
    (dropout) => !loops.covered.has(dropout) && !stuck.some((each) => isEffectOfRevocation(dropout, each)),
  );
  const byName = groupBy(told, ({ name }) => name);
  return [
    ...refusedForNoCommonAssignor(group),
    ...joinRefused(group),
    ...invalidConfig(group),
    ...duplicateInstanceId(group),
    ...unavailable,
    ...loops.findings,
    ...droppedMembers(group, single, heldUp),
    ...stuckReconciliations(group, stuck).map((finding) => linkToSilence(finding, single)),
    ...slowFindings.slice(0, 1),
    ...stalledPartitions(group),
    ...noMembers(group),
    ...ofRounds.map((finding) => linkToDropout(finding, byName, loops.covered)),
  ];
}

/**
 * A member that blocks while it revokes is fenced. It does not poll meanwhile, so its own log may call that a poll
 * timeout.
 */
function isEffectOfRevocation({ cause, events, memberId, name }: Dropout, revocation: Revocation): boolean {
  const { member, fencing, outcome, until } = revocation;
  if (fencing && events.includes(fencing)) return true;
  const isSameMember =
    memberId === null ? name === (member.groupInstanceId ?? member.clientId) : memberId === member.memberId;
  const isExplained = wasFenced(revocation) ? cause !== 'session' : outcome === 'removed' && cause === 'unknown';
  if (!isSameMember || !isExplained) return false;
  return events.some(({ at }) =>
    [until, deadlineOf(revocation)].some((time) => time && mayBeWithin(FENCING_MILLIS, at, time)),
  );
}

/** A member that stops sending heartbeats or polling cannot give up its partitions, so that explains why it was stuck. */
function linkToSilence(finding: Finding, dropouts: readonly Dropout[]): Finding {
  const dropout = dropouts.find(({ memberId, cause }) => memberId === finding.members[0] && cause !== 'unknown');
  return dropout && finding.isPast ? { ...finding, causedBy: DROPOUT_CODES[dropout.cause] } : finding;
}

/**
 * Links a stale-claim or missed-round finding to the dropout that caused it. The finding's last detail tells the user
 * to look for a pause, so that detail is replaced if the dropout shows the reason.
 */
function linkToDropout(finding: Finding, byName: Map<string, Dropout[]>, inLoops: Set<Dropout>): Finding {
  if (finding.code !== 'stale-claim' && finding.code !== 'missed-round') return finding;
  const returned = finding.generation ?? Infinity;
  const isJustBefore = ({ generation }: GroupEvent): boolean => generation === null || generation <= returned;
  const dropout = byName.get(nameInId(finding.members[0]))?.findLast(({ events }) => events.every(isJustBefore));
  if (!dropout) return finding;
  const causedBy = inLoops.has(dropout) ? 'rebalance-loop' : DROPOUT_CODES[dropout.cause];
  if (dropout.cause === 'unknown') return { ...finding, causedBy };
  const why = dropout.cause === 'poll' ? 'it did not poll in time' : 'its session ended';
  return {
    ...finding,
    causedBy,
    details: finding.details.with(-1, `It missed a rebalance because ${why}${atTime(dropout.main)}.`),
  };
}
