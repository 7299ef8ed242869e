// Restarts real static members with other topics or another assignor, and reports what the group then does.
import { setTimeout as sleep } from 'node:timers/promises';
import { startBroker, type Broker } from '../rig/kafka/broker';
import { produce } from '../rig/kafka/client';
import { partitionsIn, type ConsumerHost, type HostedConsumer } from '../rig/kafka/consumer-host';
import { loggedGenerations, type Generation } from '../rig/kafka/coordinator-log';
import { waitFor } from '../rig/kafka/wait';
import { toSeconds } from './figures';

export const PARTITIONS = { orders: 6, payments: 3 };
export const SESSION_SECONDS = 8;
const HEARTBEAT_MILLIS = 500;
/** A group is watched for longer than a session, to see whether the end of the old sessions changes anything. */
const WATCH_SECONDS = SESSION_SECONDS + 3;

export interface Restart {
  /** As `--leader` names it, such as `java-2.8.2`. Every member runs this client. */
  client: string;
  /** Their instance ids are `app-0` and up, and `app-0` is the leader. */
  replicas: number;
  /** `all` is a Recreate: all members stop, and then all start. `follower` is the member with the highest number. */
  who: 'leader' | 'follower' | 'all';
  /** The new members start only after the sessions of the old ones have ended. */
  late?: boolean;
  assignor: string;
  newAssignor?: string;
  topics: string[];
  newTopics?: string[];
}

export interface Outcome {
  /** How far the generation rose. A group's becoming empty counts as one. */
  rebalances: number;
  /** By instance id. */
  members: Record<string, MemberOutcome>;
  /** The partitions that some member subscribes to in the end, and that no running member reads. */
  unread: string[];
  /** The generations and the restarted members' events, each with the seconds since the old members began to stop. */
  timeline: string[];
}

export interface MemberOutcome {
  before: string[];
  after: string[];
  /** The partitions from which the new process got records. Only a restarted member has this field and the next two. */
  read?: string[];
  joinRequests?: number;
  /** The first error that the new process got from its poll. */
  error?: string | null;
}

interface PlayedRestart {
  stoppedAt: number;
  endedAt: number;
  members: { instanceId: string; before: string[]; after: string[]; replacement?: HostedConsumer }[];
}

/** Plays all the restarts at once on a broker of their own. A restart's name is also the id of its group. */
export async function observeRestarts(
  restarts: Record<string, Restart>,
  startHost: (client: string) => Promise<ConsumerHost>,
  brokerVersion?: string,
): Promise<Record<string, Outcome>> {
  const broker = await startBroker({ version: brokerVersion });
  const hosts = new Map<string, ConsumerHost>();
  try {
    await broker.createTopics(PARTITIONS);
    // Nobody commits, so a member reads a partition's only record whenever it gets that partition.
    for (const [topic, count] of Object.entries(PARTITIONS)) {
      await produce(broker.bootstrap, topic, Array<number>(count).fill(1));
    }
    for (const { client } of Object.values(restarts)) hosts.set(client, hosts.get(client) ?? (await startHost(client)));
    const entries = Object.entries(restarts);
    const played = await Promise.all(
      entries.map(([groupId, restart]) => play(broker, hosts.get(restart.client)!, groupId, restart)),
    );
    const generations = loggedGenerations(broker);
    const joiners = (await broker.requests()).filter(({ api }) => api === 'JOIN_GROUP').map(({ clientId }) => clientId);
    return Object.fromEntries(
      entries.map(([groupId, restart], i) => [groupId, outcomeOf(groupId, restart, played[i], generations, joiners)]),
    );
  } finally {
    await Promise.all([...hosts.values()].map((host) => host.stop()));
    await broker.stop();
  }
}

async function play(broker: Broker, host: ConsumerHost, groupId: string, restart: Restart): Promise<PlayedRestart> {
  const instanceIds = Array.from({ length: restart.replicas }, (_, ordinal) => `app-${ordinal}`);
  const start = (instanceId: string, clientId: string, topics: string[], assignor: string): HostedConsumer =>
    host.start({
      topics,
      assignors: [assignor],
      settings: {
        'bootstrap.servers': broker.bootstrap,
        'group.id': groupId,
        'client.id': clientId,
        'group.instance.id': instanceId,
        'session.timeout.ms': SESSION_SECONDS * 1000,
        'heartbeat.interval.ms': HEARTBEAT_MILLIS,
        'enable.auto.commit': 'false',
        'auto.offset.reset': 'earliest',
      },
    });

  // The first member to join leads the group, so it settles alone before the others start.
  const old: HostedConsumer[] = [];
  for (const wave of [instanceIds.slice(0, 1), instanceIds.slice(1)]) {
    old.push(...wave.map((id) => start(id, `${groupId}.${id}.old`, restart.topics, restart.assignor)));
    await waitFor(`${groupId} to settle`, () => isSettled(old, restart.topics), Boolean, host.ended);
  }
  const before = old.map((consumer) => consumer.partitions());

  const ordinals = { leader: [0], follower: [restart.replicas - 1], all: [...old.keys()] }[restart.who];
  const stoppedAt = Date.now();
  for (const ordinal of ordinals) old[ordinal].end();
  const haveEnded = (): boolean => ordinals.every((ordinal) => old[ordinal].hasEnded());
  await waitFor(`the old members of ${groupId} to end`, haveEnded, Boolean, host.ended);
  if (restart.late) await broker.waitForGroup(groupId, ({ state }) => state === 'Empty', 'the sessions to end');

  const { newTopics = restart.topics, newAssignor = restart.assignor } = restart;
  const replacements = instanceIds.map((id, ordinal) =>
    ordinals.includes(ordinal) ? start(id, newClientId(groupId, id), newTopics, newAssignor) : undefined,
  );
  await sleep(WATCH_SECONDS * 1000);
  const running = replacements.map((replacement, ordinal) => replacement ?? old[ordinal]);
  const members = instanceIds.map((instanceId, ordinal) => ({
    instanceId,
    before: before[ordinal],
    after: running[ordinal].partitions(),
    replacement: replacements[ordinal],
  }));
  const endedAt = Date.now();
  for (const consumer of running) consumer.end();
  return { stoppedAt, endedAt, members };
}

function isSettled(consumers: HostedConsumer[], topics: string[]): boolean {
  const held = consumers.map((consumer) => consumer.partitions());
  return (
    held.every((partitions) => partitions.length > 0) &&
    held.flat().sort().join() === partitionsOf(topics).join() &&
    consumers.every(({ events }) => Date.now() - events[events.length - 1].at > 4 * HEARTBEAT_MILLIS)
  );
}

function outcomeOf(
  groupId: string,
  restart: Restart,
  { stoppedAt, endedAt, members }: PlayedRestart,
  allGenerations: Generation[],
  joiners: string[],
): Outcome {
  const generations = allGenerations.filter(
    (each) => each.groupId === groupId && each.at >= stoppedAt && each.at < endedAt,
  );
  const timeline = generations.map(({ at, generation, isEmpty, reason }) => ({
    at,
    text: `generation ${generation}${isEmpty ? ', with no members' : ''} (${reason})`,
  }));
  const outcomes: Outcome['members'] = {};
  for (const { instanceId, before, after, replacement } of members) {
    outcomes[instanceId] = { before, after };
    if (!replacement) continue;
    const events = replacement.events.filter(({ at }) => at < endedAt);
    Object.assign(outcomes[instanceId], {
      read: [...new Set(events.filter(({ kind }) => kind === 'read').flatMap(partitionsIn))].sort(),
      joinRequests: joiners.filter((clientId) => clientId === newClientId(groupId, instanceId)).length,
      error: events.find(({ kind }) => kind === 'failed')?.detail ?? null,
    });
    for (const { at, kind, detail } of events) {
      // A member that turns its assignment down again and again revokes nothing thousands of times.
      if (kind === 'read' || kind === 'closing' || (kind === 'revoked' && detail === '')) continue;
      timeline.push({ at, text: `${instanceId} ${kind} ${detail}`.trim() });
    }
  }
  const subscribed = members.flatMap(({ replacement }) => (replacement && restart.newTopics) ?? restart.topics);
  const beingRead = Object.values(outcomes).flatMap(({ after, read = after }) =>
    after.filter((each) => read.includes(each)),
  );
  return {
    rebalances: generations.length,
    members: outcomes,
    unread: partitionsOf(subscribed).filter((partition) => !beingRead.includes(partition)),
    timeline: timeline.sort((a, b) => a.at - b.at).map(({ at, text }) => `${toSeconds(at - stoppedAt)} s: ${text}`),
  };
}

function newClientId(groupId: string, instanceId: string): string {
  return `${groupId}.${instanceId}.new`;
}

/** Sorted, such as `['orders-0', 'orders-1']`. */
export function partitionsOf(topics: string[]): string[] {
  return Object.entries(PARTITIONS)
    .filter(([topic]) => topics.includes(topic))
    .flatMap(([topic, count]) => Array.from({ length: count }, (_, partition) => `${topic}-${partition}`));
}
