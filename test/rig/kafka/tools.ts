import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Broker } from './broker';
import { LATEST_KAFKA, toolsClassPath } from './jars';

/** Runs one of Kafka's own consumer tools, without the shell script around it, and gives its output. */
export async function runTool({ bootstrap }: Broker, name: string, ...args: string[]): Promise<string> {
  const java = ['-Xmx256m', '-cp', await toolsClassPath(LATEST_KAFKA), `org.apache.kafka.tools.consumer.${name}`];
  const options = { maxBuffer: 1 << 28, timeout: 120_000 };
  return (await promisify(execFile)('java', [...java, '--bootstrap-server', bootstrap, ...args], options)).stdout;
}
