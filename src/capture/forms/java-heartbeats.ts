// The KIP-848 heartbeats in a Java consumer's log, which its NetworkClient prints at DEBUG.
import type { Partitions } from '../../core/model/partitions';
import type { LogForm } from '../form';
import { type Heartbeat, HeartbeatReader } from '../kip-848/heartbeats';
import { consumerIdsIn } from './java-context';

export const HEARTBEAT_RESPONSE_DUMP = 'ConsumerGroupHeartbeatResponseData(';
const REQUEST_DUMP = 'ConsumerGroupHeartbeatRequestData(';
const TOPIC_DUMP = 'MetadataResponseTopic(';

export const javaHeartbeatLog: LogForm = {
  marker: /ConsumerGroupHeartbeatRequestData\(|ConsumerGroupHeartbeatResponseData\(|MetadataResponseTopic\(/,
  start(evidence) {
    const partitionCounts = new Map<string, number>();
    const heartbeats = new HeartbeatReader(evidence, (topic) => partitionCounts.get(topic), false);
    const unanswered = new Map<string, Heartbeat['request']>();
    return {
      read(line) {
        for (const dump of line.split(TOPIC_DUMP).slice(1)) {
          const [, name, id] = /^errorCode=0, name='([\w.-]+)', topicId=([\w-]{22})/.exec(dump) ?? [];
          if (!name) continue;
          evidence.addTopicId(id, name);
          if (dump.includes('topicAuthorizedOperations='))
            partitionCounts.set(name, dump.split('MetadataResponsePartition(').length - 1);
        }
        const { clientId, groupId } = consumerIdsIn(line);
        const key = JSON.stringify([clientId, groupId, /correlationId=(\d+)/.exec(line)?.[1]]);
        const request = parseRequest(line.split(REQUEST_DUMP).at(1) ?? '');
        if (request) unanswered.set(key, request);
        const answer = parseResponse(line.split(HEARTBEAT_RESPONSE_DUMP).at(1) ?? '');
        const answered = answer && unanswered.get(key);
        if (!answered) return;
        unanswered.delete(key);
        heartbeats.add({ groupId: answered.groupId ?? groupId, clientId, request: answered, ...answer });
      },
      end: () => heartbeats.end(),
    };
  },
};

function parseRequest(dump: string): Heartbeat['request'] | null {
  const memberId = stringIn(dump, 'memberId');
  const memberEpoch = numberIn(dump, 'memberEpoch');
  if (memberId === null || memberEpoch === undefined) return null;
  const rebalanceTimeoutMs = numberIn(dump, 'rebalanceTimeoutMs') ?? -1;
  return {
    groupId: stringIn(dump, 'groupId') ?? undefined,
    memberId,
    memberEpoch,
    groupInstanceId: stringIn(dump, 'instanceId'),
    rack: stringIn(dump, 'rackId'),
    rebalanceTimeoutMs: rebalanceTimeoutMs < 0 ? null : rebalanceTimeoutMs,
    topics: /subscribedTopicNames=\[([^\]]*)\]/.exec(dump)?.[1].split(', ').filter(Boolean),
    pattern: stringIn(dump, 'subscribedTopicRegex'),
    serverAssignor: stringIn(dump, 'serverAssignor'),
    owned: partitionsIn(dump),
  };
}

function parseResponse(dump: string): Pick<Heartbeat, 'response' | 'isAssignmentCut'> | null {
  const errorCode = numberIn(dump, 'errorCode');
  const memberEpoch = numberIn(dump, 'memberEpoch');
  if (errorCode === undefined || memberEpoch === undefined) return null;
  const assignment = partitionsIn(dump);
  const heartbeatIntervalMs = numberIn(dump, 'heartbeatIntervalMs');
  return {
    response: { errorCode, memberId: stringIn(dump, 'memberId'), memberEpoch, heartbeatIntervalMs, assignment },
    isAssignmentCut: !assignment && !dump.includes('assignment=null'),
  };
}

function stringIn(dump: string, field: string): string | null {
  return new RegExp(String.raw`\b${field}='([^]{0,2000}?)', \w+=`).exec(dump)?.[1] ?? null;
}

function numberIn(dump: string, field: string): number | undefined {
  const digits = new RegExp(String.raw`\b${field}=(-?\d+),`).exec(dump)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Null if the dump has no list of partitions, or if the list is cut short. */
function partitionsIn(dump: string): Partitions | null {
  if (!/topicPartitions=\[\]|\]\)\]\)/.test(dump)) return null;
  return [...dump.matchAll(/topicId=([\w-]{22}), partitions=\[([\d, ]*)\]/g)].map(([, topic, list]) => ({
    topic,
    partitions: list.match(/\d+/g)?.map(Number) ?? [],
  }));
}
