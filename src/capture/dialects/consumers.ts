import type { ConsumerState, LineFields } from './dialect';

/**
 * Many groups may share one client id. Only the latest consumers with each name are remembered, so that a search stays
 * fast.
 */
const MAX_CONSUMERS_PER_NAME = 200;

/** Works out which consumer wrote each line, among the lines of one dialect in one log. */
export class ConsumerTracker {
  /** By handle, client id or group id, whichever a line has. */
  private readonly byName = new Map<string, ConsumerState[]>();
  /** The consumers whose handle or client id is known. */
  private readonly withClientName = new Set<ConsumerState>();
  private ofLastLine: ConsumerState | undefined;
  /** The latest client that may be a consumer. A producer prints its client id too, but has no group and no events. */
  private lastNonProducer: ConsumerState | undefined;

  /**
   * The consumer that wrote a line. A line that names no consumer, as in a stack trace, belongs to the previous
   * consumer.
   */
  consumerOfLine(fields: LineFields): ConsumerState {
    const { ofLastLine } = this;
    if (
      ofLastLine &&
      (ofLastLine.groupId !== null ||
        ofLastLine.recentEvents.length > 0 ||
        ofLastLine.generation !== null ||
        !ofLastLine.clientId)
    )
      this.lastNonProducer = ofLastLine;
    const consumer = this.find(fields);
    consumer.groupId ??= fields.group ?? null;
    consumer.clientId ??= fields.client ?? null;
    consumer.groupInstanceId ??= fields.instance ?? null;
    return (this.ofLastLine = consumer);
  }

  /** What a broker's log has said of a group so far. A broker's line never takes its group from the line before. */
  stateOfGroup(groupId: string | undefined): ConsumerState {
    if (groupId === undefined) return newConsumerState();
    const consumer = this.findOrAdd(groupId, () => true, undefined);
    consumer.groupId ??= groupId;
    return consumer;
  }

  private find({ group, client, handle, instance }: LineFields): ConsumerState {
    const fits = (consumer: ConsumerState): boolean =>
      isEqualOrUnknown(consumer.groupId, group) &&
      isEqualOrUnknown(consumer.clientId, client) &&
      isEqualOrUnknown(consumer.groupInstanceId, instance);
    const name = handle ?? client;
    const previous = this.ofLastLine && fits(this.ofLastLine) ? this.ofLastLine : undefined;
    if (name === undefined && group === undefined) return this.lastNonProducer ?? newConsumerState();
    if (name === undefined) return previous ?? this.findOrAdd(`group ${group}`, fits, undefined);
    const consumer = this.findOrAdd(
      `name ${name}`,
      fits,
      previous && !this.withClientName.has(previous) ? previous : undefined,
    );
    this.withClientName.add(consumer);
    return consumer;
  }

  /**
   * The latest consumer with this name that fits. If there is none, the name is given to `unnamed`, or else to a new
   * consumer.
   */
  private findOrAdd(
    name: string,
    fits: (consumer: ConsumerState) => boolean,
    unnamed: ConsumerState | undefined,
  ): ConsumerState {
    const namesakes = this.byName.get(name) ?? [];
    const known = namesakes.findLast(fits);
    if (known) return known;
    const consumer = unnamed ?? newConsumerState();
    this.byName.set(name, [...namesakes.slice(-MAX_CONSUMERS_PER_NAME), consumer]);
    return consumer;
  }
}

function isEqualOrUnknown(known: string | null, stated: string | undefined): boolean {
  return known === null || stated === undefined || known === stated;
}

function newConsumerState(): ConsumerState {
  return {
    groupId: null,
    clientId: null,
    groupInstanceId: null,
    memberId: null,
    generation: null,
    joinedAt: null,
    sessionTimeoutMs: null,
    pollTimeoutMs: null,
    heartbeatIntervalMs: null,
    usesKip848: false,
    protocols: null,
    recentEvents: [],
  };
}
