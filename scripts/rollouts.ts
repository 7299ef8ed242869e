// `npm run rollouts` runs real rollouts at real timings, and prints them beside the preview. Names choose among them.
// `npm run rollouts faults` restarts static members in ways that go wrong, and prints what happened.
// After `--`, the flag `--record` writes the results to test/fixtures/rollouts, and `--recorded` prints what is there.
import { readFileSync } from 'node:fs';
import { missingGo } from '../test/bench/assignors/franz-go';
import { missingJavaTools } from '../test/rig/kafka/jars';
import { describeFaults, FAULTS_FILE, recordFaults, runFaults, type Faults } from '../test/rollouts/faults';
import { missingPython } from '../test/rollouts/hosts';
import { allRecordings, record } from '../test/rollouts/recordings';
import { runShapes } from '../test/rollouts/run-shapes';
import { SHAPES } from '../test/rollouts/shapes';
import { compareWithPreview } from '../test/rollouts/table';
import { build } from './build';

const FLAGS = ['--record', '--recorded'];

export async function main(args: string[]): Promise<void> {
  const flags = args.filter((word) => word.startsWith('-'));
  const names = args.filter((word) => !word.startsWith('-'));
  if (flags.length > 1 || flags.some((flag) => !FLAGS.includes(flag))) {
    return fail(`Give ${FLAGS.join(' or ')}, or no flag at all.`);
  }
  if (!names.includes('faults')) return rollouts(names, flags[0]);
  return names.length === 1 ? faults(flags[0]) : fail('The faults run by themselves. Name no rollout beside them.');
}

async function rollouts(names: string[], flag?: string): Promise<void> {
  const known = Object.keys(flag === '--recorded' ? allRecordings() : SHAPES);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) return fail(`There is no rollout "${unknown}". The rollouts are:`, known);
  const chosen = <T>(all: Record<string, T>): Record<string, T> =>
    names.length > 0 ? Object.fromEntries(names.map((name) => [name, all[name]])) : all;

  if (flag === '--recorded') {
    await build();
    return console.log(await compareWithPreview(chosen(allRecordings())));
  }
  const shapes = chosen(SHAPES);
  const needsPython = Object.values(shapes).some(({ leader }) => leader === 'librdkafka');
  const missing = [...missingJavaTools(), ...(needsPython ? missingPython() : [])];
  if (missing.length > 0) return fail('Some tools are missing. `--recorded` needs only Node.', missing);
  await build();
  console.log(await compareWithPreview(await runShapes(shapes, flag === '--record' ? record : undefined)));
}

async function faults(flag?: string): Promise<void> {
  if (flag === '--recorded')
    return console.log(describeFaults(JSON.parse(readFileSync(FAULTS_FILE, 'utf8')) as Faults));
  const missing = [...missingJavaTools(), ...missingPython(), ...missingGo()];
  if (missing.length > 0) return fail('Some tools are missing. `--recorded` needs only Node.', missing);
  const results = await runFaults();
  if (flag === '--record') recordFaults(results);
  console.log(describeFaults(results));
}

function fail(reason: string, details: string[] = []): void {
  console.error([reason, ...details].join('\n  '));
  process.exitCode = 1;
}
