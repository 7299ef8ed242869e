import type { Group } from '../../model/model';
import { earlierStartup } from './earlier-startup';
import type { Timings } from './timings';

/** A run takes times within these limits. Some applications set max.poll.interval.ms to 24 days, to mean "never". */
const SHORTEST_MILLIS = 10;
const LONGEST_MILLIS = 86_400_000;

/**
 * The timings that the source shows. `shutdown` is how many seconds the pods of an earlier deploy took to shut down,
 * which no source shows.
 */
export function knownTimings(group: Group, shutdown?: number): Partial<Timings> {
  return { ...knownTimeouts(group), ...earlierStartup(group, shutdown) };
}

function knownTimeouts({ timeouts, events }: Group): Partial<Timings> {
  // A poll timeout names the setting. A session timeout is of no use here, as librdkafka gives the time that passed.
  const rebalanceMs =
    timeouts?.rebalanceMs ??
    events.findLast(({ cause, timeoutMs }) => cause === 'poll-timeout' && timeoutMs)?.timeoutMs;
  const sessionTimeout = toSeconds(timeouts?.sessionMs);
  const rebalanceTimeout = toSeconds(rebalanceMs);
  const heartbeat = toSeconds(timeouts?.heartbeatMs);

  const known: Partial<Timings> = {};
  if (sessionTimeout) known.sessionTimeout = sessionTimeout;
  if (rebalanceTimeout) known.rebalanceTimeout = rebalanceTimeout;
  // A heartbeat that does not fit in the session must be from an older version of the application.
  if (heartbeat && heartbeat < (sessionTimeout ?? Infinity)) known.heartbeat = heartbeat;
  return known;
}

function toSeconds(millis: number | null | undefined): number | undefined {
  return millis && millis >= SHORTEST_MILLIS ? Math.min(millis, LONGEST_MILLIS) / 1000 : undefined;
}
