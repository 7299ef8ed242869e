// One rollout of real consumers, in real time. A pod is a few threads of a host, one for each of its consumers.
import { setTimeout as sleep } from 'node:timers/promises';
import { startBroker, type Broker } from '../rig/kafka/broker';
import type { ConsumerHost, ConsumerOptions, HostedConsumer } from '../rig/kafka/consumer-host';
import { generationOf } from '../rig/kafka/coordinator-log';
import { LIGHT_JVM } from '../rig/kafka/java';
import { reconcile, type Pod } from './controller';
import { measure, toSeconds, type Figures } from './figures';
import type { RolloutOptions } from './options';

export interface Run extends Figures {
  /** The longest time for which a busy machine held up the controller or the consumers. */
  stallSeconds?: number;
}

/** The rig shortens these two for quick tests. It leaves the other timings at Kafka's defaults. */
export const DEFAULT_TIMINGS = { 'group.initial.rebalance.delay.ms': '3000', 'group.min.session.timeout.ms': '6000' };

const TICK_MILLIS = 50;
const LIMIT_MILLIS = 600_000;

export function startRolloutBroker(): Promise<Broker> {
  return startBroker({ properties: DEFAULT_TIMINGS, isUnderLoad: true, javaOptions: LIGHT_JVM });
}

/** The broker must not have `groupId` yet. The run creates topics of its own, whose names end with that id. */
export async function runRollout(
  broker: Broker,
  host: ConsumerHost,
  groupId: string,
  options: RolloutOptions,
): Promise<Required<Run>> {
  const topics = Object.fromEntries(
    Object.entries(options.partitions).map(([topic, count]) => [`${topic}.${groupId}`, count]),
  );
  await broker.createTopics(topics);
  const newPod = (ordinal: number, startupSeconds: number, version: RolloutOptions): RealPod => {
    const consumers = Array.from({ length: options.consumers ?? 1 }, (_, index) => ({
      topics: Object.keys(topics),
      assignors: version.protocol === 'consumer' ? undefined : version.assignors,
      batchMillis: options.batch * 1000,
      settings: { 'bootstrap.servers': broker.bootstrap, 'group.id': groupId, ...settingsOf(version, ordinal, index) },
    }));
    return new RealPod(host, consumers, startupSeconds, options);
  };
  const oldPods = Array.from({ length: options.replicas }, (_, ordinal) => newPod(ordinal, 0, options));
  const newPods: RealPod[] = [];
  const create = (ordinal: number): void => {
    newPods.push(
      newPod(ordinal, options.startup + (2 * Math.random() - 1) * options.startupJitter, newVersionOf(options)),
    );
  };
  const allPods = (): RealPod[] => [...oldPods, ...newPods];

  let hostOutput: string | undefined;
  void host.ended.then((output) => (hostOutput = output));
  /** Returns the longest time by which a tick was late. */
  async function tickUntil(what: string, isDone: () => boolean, act?: () => void): Promise<number> {
    let longestStall = 0;
    for (const deadline = Date.now() + LIMIT_MILLIS; !isDone();) {
      if (hostOutput !== undefined) throw new Error(`The host of ${groupId} ended:\n${hostOutput}`);
      if (Date.now() > deadline) throw new Error(`Waited ${LIMIT_MILLIS / 1000} s for ${what} of ${groupId}.`);
      act?.();
      for (const pod of allPods()) pod.tick();
      const due = Date.now() + TICK_MILLIS;
      await sleep(TICK_MILLIS);
      longestStall = Math.max(longestStall, Date.now() - due);
    }
    return longestStall;
  }

  try {
    await tickUntil('the old pods', () => isSettled(oldPods, options));
    // A real rollout begins at any moment between two heartbeats.
    await sleep(Math.random() * heartbeatSeconds(options) * 1000);
    const firstGeneration = generationOf(broker, groupId);
    if (firstGeneration === 0) throw new Error(`The broker's log does not show a generation of ${groupId}.`);
    const startedAt = Date.now();
    const controllerStall = await tickUntil(
      'the rollout',
      () =>
        oldPods.every((pod) => pod.hasEnded()) &&
        newPods.length === options.replicas &&
        newPods.every((pod) => pod.isAvailable()) &&
        isSettled(newPods, newVersionOf(options)),
      () => reconcile({ oldPods, newPods, create }, options),
    );
    const histories = allPods().flatMap((pod, podIndex) =>
      pod.consumers.map(({ events }, index) => ({
        owner: String(pod.consumerOptions[index].settings['group.instance.id'] ?? `${podIndex}-${index}`),
        events,
      })),
    );
    const startDelays = newPods.flatMap((pod) => pod.consumers.map(({ events }) => events[0].at - pod.joinsAt));
    return {
      rebalances: generationOf(broker, groupId) - firstGeneration,
      ...measure(histories, startedAt, Math.max(...newPods.map((pod) => pod.availableAt))),
      stallSeconds: toSeconds(Math.max(controllerStall, host.longestStall(startedAt), ...startDelays)),
    };
  } finally {
    for (const consumer of allPods().flatMap((pod) => pod.consumers)) consumer.end();
  }
}

function newVersionOf(options: RolloutOptions): RolloutOptions {
  const { newProtocol, newAssignors = options.assignors } = options;
  if (!newProtocol) return options;
  return { ...options, protocol: newProtocol === 'consumer' ? newProtocol : undefined, assignors: newAssignors };
}

function settingsOf(options: RolloutOptions, ordinal: number, index: number): ConsumerOptions['settings'] {
  return {
    // Java numbers the consumers of each process, so real pods all have the same client ids. Member ids sort by them.
    'client.id': options.leader === 'librdkafka' ? undefined : `consumer-app-${index + 1}`,
    'group.instance.id': options.static ? `app-${ordinal}-${index}` : undefined,
    'group.protocol': options.protocol,
    'group.remote.assignor': options.protocol && options.assignors[0],
    'heartbeat.interval.ms': options.heartbeat && options.heartbeat * 1000,
    'session.timeout.ms': options.sessionTimeout && options.sessionTimeout * 1000,
  };
}

function heartbeatSeconds({ heartbeat, protocol }: RolloutOptions): number {
  return heartbeat ?? (protocol === 'consumer' ? 5 : 3);
}

/** Every partition is read, every consumer has some, and nothing has changed for as long as a handover can take to begin. */
function isSettled(pods: RealPod[], options: RolloutOptions): boolean {
  if (pods.some((pod) => pod.consumers.length === 0)) return false;
  const consumers = pods.flatMap((pod) => pod.consumers);
  const quietMillis = (2 * heartbeatSeconds(options) + 4 * options.batch + 1) * 1000;
  if (consumers.some(({ events }) => Date.now() - (events.at(-1)?.at ?? Infinity) < quietMillis)) return false;
  const held = consumers.map((consumer) => consumer.partitions());
  const partitionCount = Object.values(options.partitions).reduce((sum, count) => sum + count);
  return held.every((partitions) => partitions.length > 0) && new Set(held.flat()).size === partitionCount;
}

class RealPod implements Pod {
  /** Empty until the pod has started up. */
  consumers: HostedConsumer[] = [];
  readonly joinsAt: number;
  readonly availableAt: number;
  private closesAt = Infinity;

  constructor(
    private readonly host: ConsumerHost,
    readonly consumerOptions: ConsumerOptions[],
    startupSeconds: number,
    private readonly options: RolloutOptions,
  ) {
    this.joinsAt = Date.now() + startupSeconds * 1000;
    this.availableAt = this.joinsAt + options.ready * 1000;
  }

  tick(): void {
    if (this.consumers.length === 0 && Date.now() >= this.joinsAt) {
      this.consumers = this.consumerOptions.map((each) => this.host.start(each));
    }
    for (const consumer of this.consumers) {
      const failure = consumer.events.find(({ kind }) => kind === 'failed');
      if (failure) throw new Error(`A consumer failed: ${failure.detail}`);
      if (Date.now() >= this.closesAt) consumer.end(this.options.killed ? 'kill' : 'stop');
    }
  }

  isAvailable(): boolean {
    return Date.now() >= this.availableAt;
  }

  isTerminating(): boolean {
    return this.closesAt !== Infinity;
  }

  hasEnded(): boolean {
    return this.isTerminating() && this.consumers.every((consumer) => consumer.hasEnded());
  }

  terminate(): void {
    this.closesAt = Math.min(this.closesAt, Date.now() + this.options.shutdown * 1000);
  }
}
