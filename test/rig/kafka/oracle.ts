import { createInterface } from 'node:readline';
import { LATEST_KAFKA, programClassPath } from './jars';
import { ASSIGNOR_CLASSES, jvmOptions, type Assignor } from './java';
import { launch } from './process';

interface OracleInput {
  protocol: Assignor;
  /** Topic → partition count. */
  topics: Record<string, number>;
  /** Topic → partition → the racks of its replicas. */
  replicaRacks?: Record<string, string[][]>;
  /** In JoinGroup order. */
  members: { memberId: string; groupInstanceId?: string | null; metadata: Uint8Array }[];
}

/** Member id → topic → partitions, ascending. Every member is there; a topic of which it got nothing is not. */
export type OraclePlan = Record<string, Record<string, number[]>>;

type Failure = { error: string } | { timedOut: true };

/** `millis` runs from the subscription bytes to the finished plan. */
type OracleAnswer = { plan: OraclePlan; millis: number } | Failure;

type ApiName = `${'JoinGroup' | 'SyncGroup'}${'Request' | 'Response'}`;

/** Kafka's own Java code, in one long-lived JVM. Calls that overlap are answered in turn. */
export interface Oracle {
  /** The limit is there because some inputs make the real assignors loop for ever. */
  assign(input: OracleInput, limitMillis?: number): Promise<OracleAnswer>;
  /** A message body, without size or header, from Kafka's JSON form of it (bytes in base64). Needs Kafka 4. */
  serialize(apiName: ApiName, version: number, json: object): Promise<Uint8Array>;
  stop(): Promise<void>;
}

interface Jvm {
  ask<Answer>(request: object, limitMillis: number): Promise<Answer | Failure>;
  kill(): Promise<void>;
}

/** One member that reads topic `t`. */
const WARM_UP: OracleInput = {
  protocol: 'sticky',
  topics: { t: 1 },
  members: [{ memberId: 'm', metadata: Buffer.from('000000000001000174' + '00000000', 'hex') }],
};

export async function startOracle(version = LATEST_KAFKA): Promise<Oracle> {
  const classPath = await programClassPath('Oracle', version);
  let jvm = await startJvm(classPath);
  let queue: Promise<unknown> = Promise.resolve();

  function ask<Answer extends object>(request: object, limitMillis = 10_000): Promise<Answer | Failure> {
    const turn = queue.then(async () => {
      const answer = await jvm.ask<Answer>(request, limitMillis);
      if ('timedOut' in answer) {
        // Java has no safe way to stop a thread that spins.
        await jvm.kill();
        jvm = await startJvm(classPath);
      }
      return answer;
    });
    queue = turn.catch(() => undefined);
    return turn;
  }

  return {
    assign: (input, limitMillis) => ask(assignRequest(input), limitMillis),
    async serialize(apiName, apiVersion, json) {
      const answer = await ask<{ body: string }>({ apiName, version: apiVersion, json });
      if ('body' in answer) return new Uint8Array(Buffer.from(answer.body, 'base64'));
      throw new Error(`Kafka could not write ${apiName} v${apiVersion}: ${JSON.stringify(answer)}`);
    },
    stop: () => queue.then(() => jvm.kill()),
  };
}

function assignRequest({ protocol, topics, replicaRacks, members }: OracleInput): object {
  return {
    assignorClass: ASSIGNOR_CLASSES[protocol],
    topics,
    replicaRacks,
    members: members.map((member) => ({ ...member, metadata: Buffer.from(member.metadata).toString('base64') })),
  };
}

async function startJvm(classPath: string): Promise<Jvm> {
  // The compiler and the heap keep their defaults, so that timings are fair to Java.
  const { child, ended, kill } = launch('java', [...jvmOptions(classPath, { defaultLogLevel: 'off' }), 'Oracle']);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  async function ask<Answer>(request: object, limitMillis: number): Promise<Answer | Failure> {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    let timer: NodeJS.Timeout | undefined;
    const limit = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), limitMillis)));
    const line = await Promise.race([lines.next(), limit]);
    clearTimeout(timer);
    if (!line) return { timedOut: true };
    if (line.done) throw new Error(`The oracle has ended:\n${await ended}`);
    // JSON.parse makes `__proto__`, a legal topic name, an ordinary key.
    return JSON.parse(line.value) as Answer | Failure;
  }

  // Start-up and class loading must not count against the first call's limit.
  const answer = await ask<OracleAnswer>(assignRequest(WARM_UP), 60_000);
  if ('plan' in answer) return { ask, kill };
  await kill();
  throw new Error(`The oracle did not start: ${JSON.stringify(answer)}`);
}
