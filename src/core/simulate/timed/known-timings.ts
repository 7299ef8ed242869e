import type { Group } from '../../model/model';
import type { Timings } from './timings';

/** The timings that the source shows. */
export function knownTimings({ events }: Group): Partial<Timings> {
  const millis = events.findLast(({ cause, timeoutMs }) => cause === 'session-timeout' && timeoutMs)?.timeoutMs;
  return millis ? { sessionTimeout: millis / 1000 } : {};
}
