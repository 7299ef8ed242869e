// The KIP-848 heartbeats that librdkafka logs with debug=cgrp. It prints a partition as `name(id)[0]`, with `(null)` for
// a name or an id that it lacks, and it cuts a list at 512 characters.
import type { GroupEvent } from '../../core/model/model';
import type { Partitions } from '../../core/model/partitions';
import type { Evidence } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { groupByTopic } from '../from-text';
import { type Heartbeat, HeartbeatReader } from '../kip-848/heartbeats';

const HANDLE = /([^|\s["'=(]{1,300})#consumer-\d+/;
const REQUEST =
  /ConsumerGroupHeartbeat of member id "([^"]*)", group id "(.{1,500}?)", generation id (-?\d+), group instance id "([^"]*)", current assignment "([^"]*)"/;
const RESPONSE = /response received for member id "([^"]*)" with epoch (-?\d+)/;
const ASSIGNMENT = /ConsumerGroupHeartbeat received target assignment "([^"]*)("?)/;
const PARTITION = /(?<![\w.-])([\w.-]+|\(null\))\(([\w+/]{22}|\(null\))\)\[(-?\d+)\]/g;

export const librdkafkaHeartbeatLog: LogForm = {
  marker:
    /ConsumerGroupHeartbeat of member id |ConsumerGroupHeartbeat response received |ConsumerGroupHeartbeat received target |Reconciliation starts with new target | of next target assignment, /,
  start: (evidence) => new HeartbeatLogReader(evidence),
};

/** A heartbeat takes up to three lines: the request, the response, and the assignment if the response has one. */
interface UnfinishedHeartbeat extends Omit<Heartbeat, 'response'> {
  response?: Heartbeat['response'];
  place?: Pick<GroupEvent, 'at' | 'where'>;
}

class HeartbeatLogReader implements LineReader {
  private readonly heartbeats: HeartbeatReader;
  private readonly unfinishedByHandle = new Map<string, UnfinishedHeartbeat>();

  constructor(private readonly evidence: Evidence) {
    this.heartbeats = new HeartbeatReader(evidence);
  }

  read(line: string): void {
    const [handle = '', clientId = null] = HANDLE.exec(line.slice(0, 1000)) ?? [];
    const request = parseRequest(line);
    const [, memberId, epoch] = RESPONSE.exec(line) ?? [];
    const [, list, closingQuote] = ASSIGNMENT.exec(line) ?? [];
    for (const [, name, id] of line.matchAll(PARTITION))
      if (name !== '(null)' && id !== '(null)') this.evidence.addTopicId(toUrlSafe(id), name);

    // A response is finished by its assignment or by any other line, so that heartbeats are reported in order.
    for (const [key, { response }] of this.unfinishedByHandle)
      if (response && (key !== handle || !line.includes('received target'))) this.finish(key);
    const unfinished = this.unfinishedByHandle.get(handle);
    const { at, where } = this.evidence;
    if (request) {
      // The answer to a leave has no member id or epoch, and the consumer may stop before it comes.
      const response = request.memberEpoch < 0 ? { errorCode: 0, memberEpoch: request.memberEpoch } : undefined;
      this.unfinishedByHandle.set(handle, {
        groupId: request.groupId ?? null,
        clientId,
        request,
        response,
        place: { at, where },
      });
    } else if (epoch && Number(epoch) > 0) {
      const memberEpoch = Number(epoch);
      const sent = unfinished ?? { groupId: null, clientId, request: { memberId, memberEpoch } };
      this.unfinishedByHandle.set(handle, {
        ...sent,
        response: { errorCode: 0, memberId, memberEpoch },
        place: { at, where },
      });
    } else if (unfinished?.response && line.includes('received target')) {
      unfinished.response.assignment = closingQuote ? parsePartitions(list) : null;
      unfinished.isAssignmentCut = !unfinished.response.assignment;
      this.finish(handle);
    }
  }

  end(): void {
    for (const handle of this.unfinishedByHandle.keys()) this.finish(handle);
    this.heartbeats.end();
  }

  private finish(handle: string): void {
    const unfinished = this.unfinishedByHandle.get(handle);
    this.unfinishedByHandle.delete(handle);
    if (!unfinished?.response) return;
    const { at, where } = this.evidence;
    Object.assign(this.evidence, unfinished.place);
    this.heartbeats.add({ ...unfinished, response: unfinished.response });
    Object.assign(this.evidence, { at, where });
  }
}

function parseRequest(line: string): Heartbeat['request'] | null {
  const [, memberId, groupId, epoch, instanceId, owned] = REQUEST.exec(line) ?? [];
  if (!groupId) return null;
  const field = (name: string): string | null => {
    const value = new RegExp(`, ${name} "([^"]*)"`).exec(line)?.[1];
    return value === undefined || value === 'NULL' || value === '(null)' || value.endsWith('...') ? null : value;
  };
  const topics = field('subscribed topics');
  return {
    groupId,
    memberId,
    memberEpoch: Number(epoch),
    groupInstanceId: instanceId === 'NULL' || instanceId === '(null)' ? null : instanceId,
    owned: parsePartitions(owned),
    topics: topics === null ? null : [...topics.matchAll(PARTITION)].map(([, name]) => name),
    pattern: field('subscribed topic regex'),
    serverAssignor: field('remote assignor'),
  };
}

/** Lists the partitions by topic id. Null if the heartbeat has no list, or if the list is cut short. */
function parsePartitions(list: string): Partitions | null {
  if (list === 'NULL' || list.endsWith('...')) return null;
  return groupByTopic([...list.matchAll(PARTITION)].map(([, , id, partition]) => [toUrlSafe(id), Number(partition)]));
}

/** librdkafka prints an id in standard Base64, and Kafka in the URL-safe kind. */
function toUrlSafe(id: string): string {
  return id.replaceAll('+', '-').replaceAll('/', '_');
}
