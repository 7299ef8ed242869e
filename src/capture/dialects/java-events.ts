// What the rows of java.ts do when one line is not simply one event. A Java consumer logs each failure in several
// lines, so
// most of these functions look at the consumer's earlier events.
import type { EventCause, EventKind, GroupEvent } from '../../core/model/model';
import { mayBeWithin, millisBetween } from '../../core/model/time';
import { eventFromMemberReason } from '../../core/protocol/reasons';
import { readFailedConnectionToCoordinator, readRebalanceNoticed } from './client-rows';
import type { MatchedLine, DialectRow } from './dialect';

const POLL_TIMEOUT_REASON = 'consumer poll timeout has expired';

/** A consumer logs the steps of one failure within this time. */
const SAME_FAILURE_MILLIS = 5000;
/** A commit failure that is logged this soon after a join is ignored. It is the late report of a commit from before the join. */
const LATE_COMMIT_FAILURE_MILLIS = 1000;

/**
 * In a consumer's log, the coordinator's node id is 2,147,483,647 minus its broker id. Other brokers have their own
 * ids.
 */
const MIN_COORDINATOR_NODE_ID = 2_000_000_000;

/** For a line that repeats what earlier lines say. The line gives an event only if the log has none of those lines. */
export function emitIfFirstEvent(kind: EventKind): DialectRow['read'] {
  return ({ consumer, emit }) => {
    if (consumer.recentEvents.length === 0 && consumer.generation === null) emit({ kind });
  };
}

export function isPollTimeout({ kind, cause }: GroupEvent): boolean {
  return kind === 'member-left' && cause === 'poll-timeout';
}

/** The consumer's last event, if that event is recent enough to belong to the same failure as the current line. */
function eventOfSameFailure({ consumer, evidence }: MatchedLine): GroupEvent | undefined {
  const last = consumer.recentEvents.at(-1);
  return last && mayBeWithin(SAME_FAILURE_MILLIS, last.at, evidence.at) ? last : undefined;
}

export function onPollTimeout({ emit }: MatchedLine): void {
  emit({ kind: 'member-left', cause: 'poll-timeout' });
}

export function onLeave(line: MatchedLine): void {
  const { cause } = eventFromMemberReason('member-left', line.text, {});
  const last = eventOfSameFailure(line);
  const { member = null } = line.fields;
  // The warning about a poll timeout, which does not name the member, comes just before this line.
  if (last && isPollTimeout(last) && last.text?.includes('This means')) last.memberId = member;
  else line.emit({ kind: 'member-left', cause });
}

export function onEvicted(line: MatchedLine): void {
  const last = eventOfSameFailure(line);
  const { member = last?.memberId } = line.fields;
  if (last?.kind === 'member-evicted' && last.memberId === member && last.at) return;
  const isStale = /ILLEGAL_GENERATION|since generation|is fenced|FencedMemberEpoch/.test(line.text);
  line.emit({ kind: 'member-evicted', cause: isStale ? 'stale-generation' : 'unknown-member-id' });
}

/** The failure of an asynchronous commit is reported at the next poll, which may be just after the member is back. */
export function onFailedCommit({ consumer: { recentEvents, joinedAt }, evidence, emit }: MatchedLine): void {
  const isLate =
    recentEvents.length === 0 && (millisBetween(joinedAt, evidence.at) ?? Infinity) < LATE_COMMIT_FAILURE_MILLIS;
  if (!isLate) emit({ kind: 'commit-failed' });
}

/**
 * A new cluster's coordinator is still loading when the first member joins. So this error is normal on a member's first
 * try.
 */
export function onCoordinatorLoading({ consumer: { generation, recentEvents }, emit }: MatchedLine): void {
  const isFirstTry = generation === null && recentEvents.length === 2 && recentEvents[0].kind === 'coordinator-found';
  if (isFirstTry) emit({ kind: 'rebalance-started' });
  else emit({ kind: 'coordinator-unavailable', cause: 'not-coordinator' });
}

/** A JoinGroup or SyncGroup was answered with NOT_COORDINATOR or COORDINATOR_NOT_AVAILABLE. */
export function onCoordinatorError(line: MatchedLine): void {
  const cause = line.text.includes('not the correct coordinator') ? 'not-coordinator' : null;
  const last = eventOfSameFailure(line);
  // For a JoinGroup, the consumer logs the loss of its coordinator first. The two lines are one event.
  if (last?.kind === 'coordinator-unavailable' && last.text?.startsWith('Group coordinator')) last.cause ??= cause;
  else line.emit({ kind: 'coordinator-unavailable', cause });
}

export function onCoordinatorLost(line: MatchedLine): void {
  const { text, emit } = line;
  // For a SyncGroup, the consumer logs the error first. The two lines are one event.
  const last = eventOfSameFailure(line);
  if (last?.kind === 'coordinator-unavailable' && last.text?.startsWith('SyncGroup failed')) return;
  let cause: EventCause | null = null;
  if (text.includes('session timed out')) cause = 'session-timeout';
  else if (/NOT_COORDINATOR|LOAD_IN_PROGRESS|not the correct coordinator/.test(text)) cause = 'not-coordinator';
  emit({ kind: 'coordinator-unavailable', cause });
}

/** Only the first reason since the last round counts, because later reasons follow from the first. */
export function onRejoin(line: MatchedLine): void {
  const { recentEvents, memberId } = line.consumer;
  if (recentEvents.some(isReasonToRejoin)) return;
  const { text, cause } = eventFromMemberReason(
    'member-rejoined',
    recentEvents.some(isPollTimeout) ? POLL_TIMEOUT_REASON : line.text,
    {},
  );
  if (text === null) return readRebalanceNoticed(line);
  const formerId = recentEvents.findLast((event) => event.memberId !== null)?.memberId;
  line.emit({ kind: 'member-rejoined', cause, text, memberId: memberId ?? formerId ?? null });
}

function isReasonToRejoin({ kind, text }: GroupEvent): boolean {
  return kind === 'member-rejoined' && text !== null;
}

export function onJoining(line: MatchedLine): void {
  if (line.consumer.recentEvents.at(-1)?.kind !== 'rebalance-started') line.emit({ kind: 'rebalance-started' });
}

export function onJoined(line: MatchedLine): void {
  // Before 2.8, a consumer does not say why it rejoins.
  if (line.consumer.recentEvents.some(isPollTimeout)) onRejoin(line);
  const reason = line.consumer.recentEvents.find(isReasonToRejoin);
  if (reason) reason.generation = Number(line.fields.generation);
  line.emit({ kind: 'rebalance-completed' });
}

/** A KIP-848 member logs each change of its state. */
export function onKip848Transition(line: MatchedLine): void {
  const { fields, consumer, evidence, emit } = line;
  const { member, from, to, epoch } = fields;
  // A member that has no epoch yet may still be refused, and the group then stays classic.
  if (Number(epoch) > 0 || to === 'LEAVING') evidence.markKip848(consumer.groupId);
  if (member && from === 'JOINING' && Number(epoch) > 0 && consumer.pollTimeoutMs !== null)
    evidence.addMemberMetadata(consumer.groupId, { memberId: member, rebalanceTimeoutMs: consumer.pollTimeoutMs });
  if (to === 'JOINING') emit({ kind: 'rebalance-started' });
  else if (from === 'STABLE' && to === 'RECONCILING') emit({ kind: 'rebalance-started', cause: 'reconciliation' });
  else if (to === 'STABLE') {
    const start = consumer.recentEvents.findLast(({ kind }) => kind === 'rebalance-started');
    const isJoin = start ? start.cause === null : from === 'JOINING';
    const cause = isJoin ? null : 'reconciliation';
    emit({ kind: 'rebalance-completed', cause, generation: Math.max(0, Number(epoch)) });
  } else if (to === 'FENCED' && eventOfSameFailure(line)?.kind !== 'member-evicted') emit({ kind: 'member-evicted' });
  else if (to === 'LEAVING' && !consumer.recentEvents.some(isPollTimeout)) emit({ kind: 'member-left' });
}

export function onFailedConnection(line: MatchedLine): void {
  if (Number(line.fields.node) > MIN_COORDINATOR_NODE_ID) readFailedConnectionToCoordinator(line);
  else line.emit({ kind: 'broker-unreachable' });
}
