import { setTimeout as sleep } from 'node:timers/promises';
import { startJavaHost, type ConsumerHost } from '../rig/kafka/consumer-host';
import { startLibrdkafkaHost } from './hosts';
import type { RolloutOptions } from './options';
import { runRollout, startRolloutBroker, type Run } from './real-rollout';
import type { Recordings } from './recordings';

const RUNS = 5;
/** The groups are idle most of the time, so they can share a broker. */
const GROUPS_AT_ONCE = 10;
const LONGEST_STALL_SECONDS = 0.5;
const ATTEMPTS = 5;

/** Runs each shape five times. `onShapeDone` gets a shape's runs as soon as they are complete. */
export async function runShapes(
  shapes: Record<string, RolloutOptions>,
  onShapeDone?: (recordings: Recordings) => void,
): Promise<Recordings> {
  const recordings: Recordings = {};
  for (const [name, options] of Object.entries(shapes)) recordings[name] = { options, runs: [] };
  const hosts = new Map<RolloutOptions['leader'], ConsumerHost>();
  const broker = await startRolloutBroker();
  let groupCount = 0;

  async function runWithoutStall(name: string): Promise<Run> {
    const options = shapes[name];
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const run = await runRollout(broker, hosts.get(options.leader)!, `${name}-run${++groupCount}`, options);
      if (run.stallSeconds <= LONGEST_STALL_SECONDS) return run;
      console.error(`${name}: the machine held up a run for ${run.stallSeconds} s, so it does not count.`);
    }
    throw new Error(`The machine held up ${ATTEMPTS} runs of ${name} in a row. Try again when it is less busy.`);
  }

  const waiting = Object.keys(shapes).flatMap((name) => Array<string>(RUNS).fill(name));
  async function work(delayMillis: number): Promise<void> {
    await sleep(delayMillis);
    for (let name = waiting.shift(); name; name = waiting.shift()) {
      const { runs } = recordings[name];
      runs.push(await runWithoutStall(name));
      console.error(`${name}: ${runs.length} of ${RUNS} runs done.`);
      if (runs.length === RUNS) onShapeDone?.({ [name]: recordings[name] });
    }
  }

  try {
    for (const leader of new Set(Object.values(shapes).map((shape) => shape.leader))) {
      hosts.set(leader, await (leader === 'librdkafka' ? startLibrdkafkaHost() : startJavaHost()));
    }
    // The groups start a little apart, because creating topics and consumers is what takes CPU.
    await Promise.all(Array.from({ length: GROUPS_AT_ONCE }, (_, index) => work(index * 2000)));
    return recordings;
  } finally {
    await Promise.all([...hosts.values()].map((host) => host.stop()));
    await broker.stop();
  }
}
