// A host is one process that runs many consumers of one client library, which costs far less CPU than a process each.
//
// It reads these commands, one on each line:
//   start ID BATCH_MILLIS TOPIC,TOPIC KEY=VALUE…    the settings have the names that Java and librdkafka share
//   stop ID                                         closes the consumer, after the batch in hand
//   kill ID                                         the same with no LeaveGroup; only the Java host can do this
// It prints `EPOCH_MILLIS ID KIND DETAIL` for each event.
import { createInterface } from 'node:readline';
import { LATEST_KAFKA, programClassPath } from './jars';
import { ASSIGNOR_CLASSES, jvmOptions, LIGHT_JVM, type Assignor } from './java';
import { launch } from './process';
import { waitFor } from './wait';

export interface ConsumerEvent {
  /** Milliseconds since 1970. */
  at: number;
  /** `closing` is the end of the poll loop, and `ended` the return from `close`. `read` means that records arrived. */
  kind: 'started' | 'assigned' | 'revoked' | 'read' | 'failed' | 'closing' | 'ended';
  /** For `failed` the error, and otherwise partitions such as `orders-0`, with spaces between them. */
  detail: string;
}

export interface ConsumerOptions {
  topics: string[];
  /** In order of preference. Under KIP-848 the broker assigns, and the list is left out. */
  assignors?: string[];
  /** After each poll, a consumer that has partitions sleeps for 0 to twice this time. */
  batchMillis?: number;
  /**
   * No value may contain a space. Undefined values are left out. With `test.revocation.ms`, a Java consumer blocks for
   * that long in its rebalance listener whenever it revokes.
   */
  settings: Record<string, string | number | undefined>;
}

export interface HostedConsumer {
  /** Oldest first. The list grows while the consumer runs. */
  events: ConsumerEvent[];
  /** What the consumer itself believes that it holds now, sorted. */
  partitions(): string[];
  hasEnded(): boolean;
  /** Does nothing if the consumer has been asked to end already. */
  end(how?: 'stop' | 'kill'): void;
}

export interface ConsumerHost {
  start(options: ConsumerOptions): HostedConsumer;
  /** The longest time since `from` for which the host did not get to run, in milliseconds. */
  longestStall(from: number): number;
  /** Resolves with the last of the host's output, if the process ends. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

export async function startJavaHost(version = LATEST_KAFKA): Promise<ConsumerHost> {
  const classPath = await programClassPath('ConsumerHost', version);
  const args = [...LIGHT_JVM, '-Xmx512m', ...jvmOptions(classPath, { defaultLogLevel: 'error' }), 'ConsumerHost'];
  return startHost('java', args, (assignor) => ASSIGNOR_CLASSES[assignor as Assignor]);
}

/** `nameAssignor` turns an assignor's protocol name into the name that the client's settings use. */
export async function startHost(
  command: string,
  args: string[],
  nameAssignor = (assignor: string): string => assignor,
): Promise<ConsumerHost> {
  const { child, ended, kill } = launch(command, args);
  const eventsById = new Map<string, ConsumerEvent[]>();
  const stalls: { at: number; millis: number }[] = [];
  let hasStarted = false;
  createInterface(child.stdout).on('line', (line) => {
    const [at, id, kind, ...words] = line.trim().split(' ');
    if (id !== 'host') eventsById.get(id)?.push({ at: Number(at), kind, detail: words.join(' ') } as ConsumerEvent);
    else if (kind === 'stalled') stalls.push({ at: Number(at), millis: Number(words[0]) });
    else hasStarted = true;
  });
  await waitFor(`the ${command} host to start`, () => hasStarted, Boolean, ended);

  function start({ topics, assignors, batchMillis = 0, settings }: ConsumerOptions): HostedConsumer {
    const id = String(eventsById.size);
    const events: ConsumerEvent[] = [];
    eventsById.set(id, events);
    const pairs = Object.entries({ ...settings, 'partition.assignment.strategy': assignors?.map(nameAssignor).join() })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key}=${value}`);
    child.stdin.write(`start ${id} ${batchMillis} ${topics.join()} ${pairs.join(' ')}\n`);
    let isEnding = false;
    return {
      events,
      partitions: () => heldAfter(events),
      hasEnded: () => events.some(({ kind }) => kind === 'ended'),
      end(how = 'stop') {
        if (!isEnding) child.stdin.write(`${how} ${id}\n`);
        isEnding = true;
      },
    };
  }

  return {
    start,
    longestStall: (from) => Math.max(0, ...stalls.filter(({ at }) => at >= from).map(({ millis }) => millis)),
    ended,
    stop: kill,
  };
}

export function partitionsIn({ detail }: ConsumerEvent): string[] {
  return detail.split(' ').filter(Boolean);
}

function heldAfter(events: ConsumerEvent[]): string[] {
  const held = new Set<string>();
  for (const event of events) {
    if (event.kind === 'assigned') partitionsIn(event).forEach((partition) => held.add(partition));
    if (event.kind === 'revoked') partitionsIn(event).forEach((partition) => held.delete(partition));
    if (event.kind === 'closing') held.clear();
  }
  return [...held].sort();
}
