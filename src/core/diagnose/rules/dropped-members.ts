// poll-timeout, session-timeout and member-evicted: members that lost their place in the group, and what that cost.
import { groupBy, splitInSeries } from '../../collections';
import type { Group } from '../../model/model';
import { millisBetween } from '../../model/time';
import { durationInWords, listOf, plural } from '../../words';
import { evictionAdvice, pollAdvice, sessionAdvice } from '../advice';
import { namesInWords, clientSettingsFor, findingFromEvents, whenInWords } from '../event-findings';
import type { Finding } from '../finding';
import { type Dropout, DROPOUT_CAUSES, type DropoutCause, isRemovalConfirmed } from '../history/dropouts';
import { SIMULTANEOUS_MILLIS } from '../history/event-loops';

export const DROPOUT_CODES = { poll: 'poll-timeout', session: 'session-timeout', unknown: 'member-evicted' } as const;

/**
 * One finding for each cause, however many members had it. For a dropout that made a rebalance slow, `heldUp` has the
 * length of that rebalance in milliseconds.
 */
export function droppedMembers(
  group: Group,
  dropouts: readonly Dropout[],
  heldUp: ReadonlyMap<Dropout, number>,
): Finding[] {
  const byCause = groupBy(dropouts, ({ cause }) => cause);
  return DROPOUT_CAUSES.flatMap((cause) => {
    const same = byCause.get(cause);
    if (!same) return [];
    const events = same.flatMap((dropout) => dropout.events);
    const settings = clientSettingsFor(group, events);
    const advice = { poll: pollAdvice, session: sessionAdvice, unknown: evictionAdvice }[cause](settings);
    const longestWait = same.reduce((most, dropout) => Math.max(most, heldUp.get(dropout) ?? 0), 0);
    const failedCommits = events.filter(({ kind }) => kind === 'commit-failed').length;
    const finding = findingFromEvents(group, events, {
      code: DROPOUT_CODES[cause],
      severity: 'warning',
      title: titleOf(group, cause, same),
      details: [
        [whenInWords(same.map(({ main }) => main)), costInWords(same)].join(' ').trim(),
        failedCommits > same.length + 1 && `${plural(failedCommits, 'line')} show a failed commit.`,
        longestWait > 0 && `A rebalance waited for it, and took ${durationInWords(longestWait)}.`,
        cause === 'session' &&
          didSeveralDropOutAtOnce(same) &&
          'Several sessions ended at one moment, which points to a host, a node or the network, and not to one member.',
        advice,
      ],
    });
    const { main } = same[same.length - 1];
    return { ...finding, generation: main.generation ?? finding.generation, where: main.where ?? finding.where };
  });
}

function titleOf(group: Group, cause: DropoutCause, dropouts: Dropout[]): string {
  const events = dropouts.flatMap((dropout) => dropout.events);
  const { pollInterval, sessionTimeout } = clientSettingsFor(group, events);
  const who = namesInWords(dropouts.map(({ name }) => name));
  const isPlural = new Set(dropouts.map(({ name }) => name)).size > 1;
  const [it, was, its] = isPlural ? ['they', 'were', 'their'] : ['it', 'was', 'its'];
  const limit = (setting: string): string => {
    const value = events.findLast(
      (event) => event.cause === dropouts[0].main.cause && event.timeoutMs !== null,
    )?.timeoutMs;
    return value ? `${durationInWords(value)} (${setting})` : setting;
  };
  const commit = events.some(({ kind }) => kind === 'commit-failed') && `${its} commit failed`;
  const effects = (first: string): string => listOf(commit ? [first, commit] : [first]);

  // Some clients give the same error for a commit during an ordinary rebalance, so this alone does not prove a removal.
  if (events.every((event) => event.kind === 'commit-failed' && event.cause === null))
    return `${who} could not commit, because the group had rebalanced. Most likely ${it} had been thrown out, and the source does not show why.`;
  if (cause === 'unknown') return `${effects(`${who} ${was} thrown out of the group`)}. The source does not show why.`;
  if (cause === 'session') {
    if (!dropouts.some(isRemovalConfirmed))
      return `${who} got no answer to ${its} heartbeats for ${limit(sessionTimeout)}.`;
    return `No heartbeat of ${who.replace(/^A member$/, 'a member')} got through for ${limit(sessionTimeout)}, so ${effects(`${it} ${was} removed from the group`)}.`;
  }
  if (dropouts.every(({ main }) => main.cause === 'rebalance-timeout'))
    return `${who} did not finish ${its} part of a rebalance within ${limit(pollInterval)}, so ${effects(`${it} ${was} removed from the group`)}.`;
  return `${who} did not poll within ${limit(pollInterval)}, so ${effects(`${it} left the group`)}.`;
}

function costInWords(dropouts: Dropout[]): string {
  return dropouts.some(isRemovalConfirmed)
    ? 'The partitions went unread until others took them, and what had been read but not committed was read again.'
    : 'Either the member stood still or it was cut off from the broker, which then most likely removed it from the group.';
}

function didSeveralDropOutAtOnce(dropouts: Dropout[]): boolean {
  const atOneMoment = (a: Dropout, b: Dropout): boolean =>
    Math.abs(millisBetween(a.main.at, b.main.at) ?? Infinity) <= SIMULTANEOUS_MILLIS;
  return splitInSeries(dropouts, atOneMoment).some(({ length }) => length >= 3);
}
