// The hosts of the clients that need more than Java. See test/rig/kafka/consumer-host.ts for what a host is.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pipInstall } from '../leaders/harness/programs';
import { startHost, type ConsumerHost } from '../rig/kafka/consumer-host';
import { run } from '../rig/kafka/process';

/** This release of the Python package contains the librdkafka with the same number. */
export const CONFLUENT_KAFKA = '2.15.0';

export function missingPython(): string[] {
  const hasPip = spawnSync('python3', ['-m', 'pip', '--version']).status === 0;
  return hasPip ? [] : ['python3 with pip is not on PATH: install Python 3 (Debian: python3-pip; Homebrew: python)'];
}

export async function startLibrdkafkaHost(): Promise<ConsumerHost> {
  const packages = await pipInstall('confluent-kafka', CONFLUENT_KAFKA);
  return startHost('python3', [join(__dirname, 'librdkafka_host.py'), packages]);
}

export async function startFranzGoHost(): Promise<ConsumerHost> {
  const program = join(__dirname, '../../.cache/franz-go-host');
  // Go keeps its own cache, so only the first build takes time.
  await run('go', ['build', '-C', join(__dirname, 'franz-go'), '-buildvcs=false', '-o', program]);
  return startHost(program, []);
}
