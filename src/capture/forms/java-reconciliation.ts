// What a Java consumer of KIP-848 logs as it moves to a new assignment. dialects/java.ts reads the events in these lines.
// At INFO the consumer prints each assignment by name, in a block of several lines. At DEBUG it first prints it by id.
import { groupBy } from '../../core/collections';
import type { Kip848Member, MemberStep } from '../../core/model/model';
import { difference, type Partitions, union } from '../../core/model/partitions';
import { printedAssignment, printedSubscription } from '../../core/protocol/printed';
import type { Evidence, ObservedKip848Member } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { parseDashedPartitions, parsePartitionsByTopicId } from '../from-text';
import { type ConsumerIds, consumerIdsIn } from './java-context';
import { HEARTBEAT_RESPONSE_DUMP } from './java-heartbeats';

const TRANSITION = /Member (\S{1,500}) with epoch (-?\d+) transitioned from [A-Z_]+ to ([A-Z_]+)/;
const SUBSCRIBED = /Subscribed to (?:topic\(s\): ([\w.-]+(?:, [\w.-]+)*)|regular expression (\S+))/;
const TOLD_BY_ID = /updated its target assignment from .* to LocalAssignment\{localEpoch=\d+, partitions=\{([^{}]*)\}/;
const BLOCK_START = 'Reconciling assignment with local epoch';
const BLOCK_ASSIGNED = /Assigned partitions: +\[([^\]]*)\]/;
const BLOCK_OWNED = /Current owned partitions: +\[([^\]]*)\]/;
const REVOKING_OR_ADDING = /(Revoking previously|Adding newly) assigned partitions:? \[([^\]]*)\]/;
const TOPIC_ID = /epoch of partition ([\w.-]+)-\d+ to \d+ since the associated topicId changed from \S+ to ([\w-]{22})/;

export const javaReconciliationLog: LogForm = {
  marker:
    /\d transitioned from |Subscribed to topic\(s\): |Subscribed to regular expression |updated its target assignment from |Reconciling assignment with local epoch|Assigned partitions: |Current owned partitions: |Revoking previously assigned partitions \[|Adding newly assigned partitions: \[| since the associated topicId changed |ConsumerGroupHeartbeatResponseData\(/,
  start: (evidence, lines) =>
    new ReconciliationReader(
      evidence,
      lines.some((line) => line.includes(HEARTBEAT_RESPONSE_DUMP)),
    ),
};

type Place = Pick<MemberStep, 'at' | 'where'>;

interface ConsumerState extends ConsumerIds {
  metadata: Partial<Pick<Kip848Member, 'subscription' | 'pattern'>>;
  hasNewMetadata: boolean;
  memberId: string | null;
  /** 0 while the consumer is not in the group. */
  epoch: number;
  /** The epoch of the consumer's last step. */
  stepEpoch: number;
  /** Null if the log starts after the consumer joined, until the log shows an assignment. */
  held: Partitions | null;
  /** When the consumer was told of an assignment that has not been reported yet. */
  toldAt?: Place;
  toldById?: Partitions;
  /** The assignment in the block that is being read. */
  toldByName?: Partitions;
  /** The steps of a revocation that has not ended. */
  revocation?: MemberStep[];
}

class ReconciliationReader implements LineReader {
  private readonly consumers = new Map<string, ConsumerState>();
  /** The lines of a block have no prefix, so they belong to the consumer that began the block. */
  private consumerOfBlock: ConsumerState | undefined;

  /** If the log has the heartbeats too, they give the steps, and this reader gives only the names of topics. */
  constructor(
    private readonly evidence: Evidence,
    private readonly hasHeartbeats: boolean,
  ) {}

  read(line: string): void {
    const [, topic, id] = TOPIC_ID.exec(line) ?? [];
    if (topic) return this.evidence.addTopicId(id, topic);
    const ids = consumerIdsIn(line);
    if (ids.clientId !== null) this.readPrefixedLine(line, this.stateOf(ids));
    if (this.consumerOfBlock) this.readBlock(line, this.consumerOfBlock);
  }

  end(): void {
    for (const consumer of this.consumers.values()) this.reportToldById(consumer);
  }

  private stateOf(ids: ConsumerIds): ConsumerState {
    const key = JSON.stringify(ids);
    const unknown = { metadata: {}, hasNewMetadata: true, memberId: null, epoch: 0, stepEpoch: 0, held: null };
    const consumer = this.consumers.get(key) ?? { ...ids, ...unknown };
    this.consumers.set(key, consumer);
    return consumer;
  }

  private readPrefixedLine(line: string, consumer: ConsumerState): void {
    const [, topics, pattern] = SUBSCRIBED.exec(line) ?? [];
    if (topics || pattern) {
      const subscription = printedSubscription({ topics: topics ? topics.split(', ') : [] }, null, null);
      consumer.metadata = { subscription, pattern: pattern || null };
      consumer.hasNewMetadata = true;
    }
    const [, memberId, epoch, state] = TRANSITION.exec(line) ?? [];
    if (memberId) this.onTransition(consumer, memberId, Number(epoch), state);
    const toldById = TOLD_BY_ID.exec(line)?.[1];
    if (toldById !== undefined) {
      this.reportToldById(consumer);
      consumer.toldById = parsePartitionsByTopicId(toldById);
    }
    if (line.includes(BLOCK_START)) this.consumerOfBlock = consumer;

    // A log that was filtered line by line lacks the blocks, but has these lines.
    const [, verb, list] = REVOKING_OR_ADDING.exec(line) ?? [];
    if (!verb || !consumer.held || !consumer.toldAt) return;
    const changed = parseDashedPartitions(list);
    this.addStep(
      consumer,
      verb === 'Adding newly' ? union([consumer.held, changed]) : difference(consumer.held, changed),
    );
  }

  private readBlock(line: string, consumer: ConsumerState): void {
    const assigned = BLOCK_ASSIGNED.exec(line)?.[1];
    if (assigned !== undefined) consumer.toldByName = parseDashedPartitions(assigned);
    const owned = BLOCK_OWNED.exec(line)?.[1];
    if (owned === undefined || !consumer.toldByName) return;
    this.addTopicNames(consumer.toldById ?? [], consumer.toldByName);
    consumer.held = parseDashedPartitions(owned);
    this.addStep(consumer, consumer.toldByName);
    consumer.toldByName = undefined;
    this.consumerOfBlock = undefined;
  }

  private onTransition(consumer: ConsumerState, memberId: string, epoch: number, state: string): void {
    const { at, where } = this.evidence;
    if (state !== 'RECONCILING' && state !== 'ACKNOWLEDGING' && state !== 'STABLE') {
      this.reportToldById(consumer);
      consumer.revocation?.push({ ...consumer.revocation[0], at, where, state: 'removed', assigned: [], revoking: [] });
      Object.assign(consumer, { epoch: 0, stepEpoch: 0, held: [], toldAt: undefined, revocation: undefined });
      return;
    }
    if ((consumer.hasNewMetadata || memberId !== consumer.memberId) && epoch > 0) {
      const { clientId, groupInstanceId, metadata } = consumer;
      const member = { memberId, clientId, groupInstanceId, ...metadata, usesClassicProtocol: false };
      this.evidence.addMemberMetadata(consumer.groupId, member);
      consumer.hasNewMetadata = false;
    }
    consumer.memberId = memberId;
    consumer.epoch = epoch;
    if (state === 'RECONCILING') consumer.toldAt = { at, where };
    const [told] = consumer.revocation ?? [];
    if (state === 'ACKNOWLEDGING' && consumer.revocation) {
      // The coordinator now moves the member to the new epoch, which the consumer does not log.
      consumer.revocation.push({ ...told, at, where, state: null, revoking: [] });
      consumer.revocation = undefined;
    }
  }

  /** A consumer that has stopped polling prints no block, so the line at DEBUG is all that shows what it was told. */
  private reportToldById(consumer: ConsumerState): void {
    const names = this.evidence.topicNamesById;
    const told = consumer.toldById?.map(({ topic, partitions }) => ({ topic: names.get(topic) ?? '', partitions }));
    if (told?.every(({ topic }) => topic !== '') && consumer.held) this.addStep(consumer, told);
    consumer.toldById = undefined;
  }

  /** An id gets a name if exactly one topic without an id has the same partitions. */
  private addTopicNames(byId: Partitions, byName: Partitions): void {
    const names = this.evidence.topicNamesById;
    const keyOf = (partitions: number[]): string => partitions.toSorted((a, b) => a - b).join();
    const named = new Set(byId.map(({ topic }) => names.get(topic)));
    const left = byName.filter(({ topic }) => !named.has(topic));
    if (byId.length !== byName.length || left.length === 0) return;
    const namesByKey = groupBy(left, ({ partitions }) => keyOf(partitions));
    for (const { topic: id, partitions } of byId) {
      const matches = namesByKey.get(keyOf(partitions));
      if (!names.get(id) && matches?.length === 1) this.evidence.addTopicId(id, matches[0].topic);
    }
  }

  private addStep(consumer: ConsumerState, assigned: Partitions): void {
    const { groupId, memberId, epoch: memberEpoch, stepEpoch, toldAt } = consumer;
    const held = consumer.held ?? [];
    Object.assign(consumer, { held: assigned, stepEpoch: memberEpoch, toldAt: undefined, toldById: undefined });
    if (memberId === null || memberEpoch <= 0 || this.hasHeartbeats) return;
    const revoking = difference(held, assigned);
    const { at, where } = toldAt ?? this.evidence;
    const steps: MemberStep[] = [
      { at, where, memberEpoch, state: revoking.length > 0 ? 'unrevoked' : null, assigned, revoking },
    ];
    if (revoking.length > 0 && memberEpoch !== stepEpoch) {
      // The consumer reached this epoch with no change of partitions, and so logged nothing then.
      const member: ObservedKip848Member = { memberId, memberEpoch, assignment: printedAssignment(held) };
      this.evidence.addTarget(groupId, { assignmentEpoch: memberEpoch, at: null, where }, [member]);
    }
    if (revoking.length > 0) consumer.revocation = steps;
    // The steps of one part go to one round, so the end of a revocation stays with its start.
    this.evidence.addTarget(groupId, { at, where }, [{ memberId, steps }]);
  }
}
