import { partitionsIn, type ConsumerEvent } from '../rig/kafka/consumer-host';

export interface Figures {
  /** How far the generation or the group epoch rose. A group's becoming empty counts as one. */
  rebalances: number;
  /** Changes of owner. A static member that restarts with its instance id is the same owner. */
  moved: number;
  /** Each time that a partition that was being read stopped being read. */
  pauses: number;
  /** From a partition's revocation, or the end of its owner's poll loop, until it is assigned again, added up. */
  pausedSeconds: number;
  longestPauseSeconds: number;
  /** Until the last new pod is available and every partition is read again. The earlier recordings do not have it. */
  durationSeconds?: number;
}

export interface ConsumerHistory {
  /** The instance id of a static member, and otherwise a name that no other consumer has. */
  owner: string;
  events: ConsumerEvent[];
}

/** What the consumers' own callbacks show from `startedAt` on. Times are milliseconds since 1970. */
export function measure(
  consumers: ConsumerHistory[],
  startedAt: number,
  availableAt: number,
): Required<Omit<Figures, 'rebalances'>> {
  const events = consumers
    .flatMap((consumer) => consumer.events.map((event) => ({ consumer, event })))
    .sort((a, b) => a.event.at - b.event.at);
  const partitions = new Map<string, { reader: ConsumerHistory; pausedAt?: number }>();
  const pauses: number[] = [];
  let moved = 0;
  let endedAt = availableAt;

  for (const { consumer, event } of events) {
    if (event.kind === 'assigned') {
      for (const name of partitionsIn(event)) {
        const before = partitions.get(name);
        partitions.set(name, { reader: consumer });
        if (!before || event.at < startedAt) continue;
        if (before.reader.owner !== consumer.owner) moved++;
        if (before.pausedAt !== undefined) pauses.push(event.at - before.pausedAt);
        endedAt = Math.max(endedAt, event.at);
      }
    } else if (event.kind === 'revoked' || event.kind === 'closing') {
      for (const name of event.kind === 'revoked' ? partitionsIn(event) : partitions.keys()) {
        const partition = partitions.get(name);
        if (partition?.reader === consumer) partition.pausedAt ??= event.at;
      }
    }
  }
  return {
    moved,
    pauses: pauses.length,
    pausedSeconds: toSeconds(pauses.reduce((sum, millis) => sum + millis, 0)),
    longestPauseSeconds: toSeconds(Math.max(0, ...pauses)),
    durationSeconds: toSeconds(endedAt - startedAt),
  };
}

export function toSeconds(millis: number): number {
  return Math.round(millis / 100) / 10;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** A preview is close if it is inside the real runs' range, or within 20% of their median. For seconds, 30% is allowed. */
export function isClose(figure: keyof Figures, preview: number, real: number[]): boolean {
  if (preview >= Math.min(...real) && preview <= Math.max(...real)) return true;
  const tolerance = figure.endsWith('Seconds') ? 0.3 : 0.2;
  return Math.abs(preview - median(real)) <= tolerance * median(real);
}
