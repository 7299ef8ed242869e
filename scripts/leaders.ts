// `npm run leaders` runs real client libraries on seeded rounds, and prints how often each model agrees. Names choose
// among the libraries. After `--`, the flag `--record` writes the answers to test/fixtures/leaders, and `--seed=N` runs
// the rounds from seed N on instead of the recorded ones.
import { compareWithModel, roundsOf, undefinedRounds } from '../test/leaders/harness/compare';
import { allLibraries, type Answer, type Library } from '../test/leaders/harness/library';
import { record, type Run } from '../test/leaders/harness/recordings';

export async function main(args: string[]): Promise<void> {
  const flags = args.filter((word) => word.startsWith('-'));
  const names = args.filter((word) => !word.startsWith('-'));
  if (flags.length > 1 || flags.some((flag) => !/^--(record|seed=\d+)$/.test(flag)))
    return fail('Give --record or --seed=N, or no flag at all.');
  const firstSeed = Number(flags[0]?.split('=')[1] ?? 0);

  const all = allLibraries();
  const known = all.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) return fail(`There is no library "${unknown}". The libraries are:`, known);
  const libraries = all.filter(({ name }) => names.length === 0 || names.includes(name));
  const missing = new Set(libraries.flatMap((library) => library.missingTools()));
  if (missing.size > 0) return fail('Some tools are missing.', [...missing]);

  for (const library of libraries) {
    const runs = await runLibrary(library, firstSeed);
    if (flags[0] === '--record') record(library, runs);
    for (const run of runs) report(library, run, firstSeed);
    await library.runManyTimes?.(firstSeed, flags[0] === '--record');
  }
}

async function runLibrary(library: Library, firstSeed: number): Promise<Run[]> {
  const oracle = await library.start();
  try {
    const runs: Run[] = [];
    for (const protocol of Object.keys(library.assignors)) {
      const rounds = roundsOf(library, protocol, firstSeed);
      const answers: Answer[] = [];
      for (const round of rounds) answers.push(await oracle.assign(round));
      runs.push({ protocol, rounds, answers });
    }
    return runs;
  } finally {
    await oracle.stop();
  }
}

function report(library: Library, { protocol, rounds, answers }: Run, firstSeed: number): void {
  const { plans, loads, moves, realPlans, differing } = compareWithModel(library.leader, rounds, answers);
  console.log(
    `${library.name} ${library.version}, ${protocol} (${library.assignors[protocol]}): of ${rounds.length} rounds, ` +
      `${plans} have the same plan, ${loads} the same loads and ${moves} as many moves. ` +
      `The library made no plan in ${rounds.length - realPlans}.`,
  );
  const excused = undefinedRounds(library, rounds);
  if (excused.length > 0)
    console.log(`  The model says that the library’s behaviour is undefined in ${excused.length}.`);
  const wrong = differing.filter((position) => !excused.includes(position));
  if (library.assignors[protocol] === 'exact' && wrong.length > 0) {
    const seeds = wrong.slice(0, 10).map((position) => firstSeed + position);
    fail(`  The first seeds that differ: ${seeds.join(', ')}`);
  }
}

function fail(reason: string, details: string[] = []): void {
  console.error([reason, ...details].join('\n  '));
  process.exitCode = 1;
}
