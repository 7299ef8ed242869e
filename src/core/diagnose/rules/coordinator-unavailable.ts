import type { Group, GroupEvent } from '../../model/model';
import { millisBetween } from '../../model/time';
import { durationInWords } from '../../words';
import { memberNameIn, namesInWords, findingFromEvents, whenInWords } from '../event-findings';
import type { Finding } from '../finding';
import type { Outage } from '../history/outages';

const CODE = 'coordinator-unavailable';

/** A member that reconnects within this time has lost nothing. */
const MAX_HARMLESS_OUTAGE_MILLIS = 5000;

/** NOT_COORDINATOR errors that end within this time count as a normal move, as a new coordinator needs time to load its groups. */
const MAX_COORDINATOR_MOVE_MILLIS = 20_000;

const WHAT_TO_CHECK =
  'Check that the brokers were up, that members can reach the addresses in advertised.listeners, and that every partition of __consumer_offsets has a leader. That topic needs as many brokers as offsets.topic.replication.factor.';

/**
 * Gives at most one finding, for the most serious of these: the coordinator could not write the group, members could
 * not reach it, or it moved cleanly to another broker.
 */
export function coordinatorUnavailable(group: Group, outages: readonly Outage[]): Finding[] {
  // A write fails once when the group has just moved to another broker. Any other failure, or a repeat, is a fault.
  const failedWrites = group.events.filter(({ kind, reportedBy }) => kind === CODE && reportedBy === 'coordinator');
  const isMoveOnly = failedWrites.length < 3 && failedWrites.every(({ cause }) => cause === 'not-coordinator');
  if (!isMoveOnly) return [failedWriteFinding(group, failedWrites)];
  const grave = outages.filter((outage) => !isHarmless(outage));
  if (grave.length > 0) return [unreachableFinding(group, grave)];
  const moves =
    outages.length > 0
      ? outages.map(({ events }) => events[0])
      : group.events.filter((event) => event.kind === 'coordinator-moved' || failedWrites.includes(event));
  if (moves.length === 0 || isBeforeFirstGeneration(group, moves)) return [];
  const hasMoved = moves.some(({ kind, cause }) => kind === 'coordinator-moved' || cause === 'not-coordinator');
  return [
    findingFromEvents(group, moves, {
      code: CODE,
      severity: 'info',
      title: hasMoved
        ? 'The group’s coordinator moved to another broker, or restarted.'
        : `${namesInWords(moves.map(memberNameIn))} lost the coordinator, and found it again at once.`,
      details: [
        whenInWords(moves),
        'That is normal when a broker restarts. Commits wait for a moment, and members keep their partitions.',
        outages.length > 0 && `If it goes on, it is a fault. ${WHAT_TO_CHECK}`,
      ],
    }),
  ];
}

/**
 * Whether all these events came before the group's first generation. A new cluster creates __consumer_offsets when the
 * first member joins. That member has to wait, but the coordinator has not moved.
 */
function isBeforeFirstGeneration({ events }: Group, moves: readonly GroupEvent[]): boolean {
  // A client that logs no generation, as KafkaJS does, is taken to be new if its log starts with the wait.
  const completions = events.filter(({ kind }) => kind === 'rebalance-completed');
  const firstByClock = new Map(completions.toReversed().map((event) => [event.at?.clock, event]));
  return moves.every(({ at }) => {
    const first = firstByClock.get(at?.clock);
    return !!first && (first.generation ?? 1) === 1 && (millisBetween(at, first.at) ?? -1) >= 0;
  });
}

function isHarmless({ events, millis, hasEnded }: Outage): boolean {
  const isMove = events.every(({ cause }) => cause === 'not-coordinator');
  if (isMove) return millis === null ? events.length < 5 : millis <= MAX_COORDINATOR_MOVE_MILLIS;
  return hasEnded && (millis === null ? events.length < 3 : millis <= MAX_HARMLESS_OUTAGE_MILLIS);
}

/**
 * Whether the outage is a single failed attempt. A client that logs only errors does not log that its next attempt
 * worked, but it would have logged another failure.
 */
function isOneFailedTry({ events, millis, hasFailedConnections }: Outage): boolean {
  return !hasFailedConnections && millis !== null && millis < 1000 && events.every(({ cause }) => cause === null);
}

function failedWriteFinding(group: Group, events: GroupEvent[]): Finding {
  const finding = findingFromEvents(group, events, {
    code: CODE,
    severity: 'warning',
    title: 'The coordinator cannot write the group to __consumer_offsets.',
    details: [
      `${whenInWords(events)} An assignment that cannot be stored starts another rebalance, and commits may fail too.`.trim(),
      'No member is at fault, so look at the brokers. Check that the group’s partition of __consumer_offsets has enough replicas in sync, that their disks keep up, and that the group’s record fits max.message.bytes.',
    ],
  });
  return { ...finding, members: [] };
}

function unreachableFinding(group: Group, outages: readonly Outage[]): Finding {
  const events = outages.flatMap((outage) => outage.events);
  const { millis, hasEnded } = outages.reduce((a, b) => ((b.millis ?? 0) > (a.millis ?? 0) ? b : a));
  const length =
    millis !== null && millis >= 1000 ? ` for ${hasEnded ? '' : 'at least '}${durationInWords(millis)}` : '';
  const target = events.some(({ kind }) => kind === CODE) ? 'the group’s coordinator' : 'a broker';
  const isPassing = outages.length === 1 && isOneFailedTry(outages[0]);
  const finding = findingFromEvents(group, events, {
    code: CODE,
    severity: isPassing ? 'info' : 'warning',
    title: `${namesInWords(events.map(memberNameIn))} could not reach ${target}${length}.`,
    details: [
      `${whenInWords(outages.map((outage) => outage.events[0]))} Without its coordinator a member cannot join or commit, and it is removed once its session ends.`.trim(),
      isPassing && 'The log shows only one failed try, so the next one may have worked.',
      WHAT_TO_CHECK,
    ],
  });
  return { ...finding, where: outages[outages.length - 1].events[0].where };
}
