import { cliJson } from '../support/cli';
import { isClose, median, type Figures } from './figures';
import { flagsOf, type RolloutOptions } from './options';
import type { Recordings } from './recordings';

const COLUMNS: Record<keyof Figures, string> = {
  rebalances: 'Rebalances',
  moved: 'Moves',
  pauses: 'Pauses',
  pausedSeconds: 'Unread partition-seconds',
  longestPauseSeconds: 'Longest pause, s',
  durationSeconds: 'Duration, s',
};
const FIGURES = Object.keys(COLUMNS) as (keyof Figures)[];

/** A Markdown table with the real runs beside the preview of the built command, and a sentence that sums it up. */
export async function compareWithPreview(recordings: Recordings): Promise<string> {
  const rows = [['Rollout', ...Object.values(COLUMNS)], Array<string>(FIGURES.length + 1).fill('---')];
  let figureCount = 0;
  let closeCount = 0;
  for (const [name, { options, runs }] of Object.entries(recordings)) {
    const preview = await previewOf(options);
    const cells = FIGURES.map((figure) => {
      const real = runs.flatMap((run) => run[figure] ?? []);
      if (real.length === 0) return 'not recorded';
      const value = preview[figure];
      figureCount++;
      if (value === undefined) return `${describeRuns(real)} / none ✗`;
      const isWithinBound = isClose(figure, value, real);
      if (isWithinBound) closeCount++;
      return `${describeRuns(real)} / ${format(value)} ${isWithinBound ? '✓' : '✗'}`;
    });
    rows.push([`\`${name}\`: ${describeShape(options)}`, ...cells]);
  }
  return [
    ...rows.map((cells) => `| ${cells.join(' | ')} |`),
    '',
    'Each cell has the median of the real runs, their range in brackets, and then the median of the preview.',
    'A ✓ means that the preview is inside that range, or within 20% of the real median (30% for seconds).',
    `That holds for ${closeCount} of ${figureCount} figures.`,
  ].join('\n');
}

/** A preview that fails has no figures. The real runs took minutes, so they are still worth printing. */
async function previewOf(options: RolloutOptions): Promise<Partial<Figures>> {
  const args = ['deploy', '--no-compare', ...flagsOf(options)];
  try {
    const { groups } = (await cliJson(args)) as { groups: Partial<Figures>[] };
    return groups[0];
  } catch (error) {
    console.error(`rebalance-lens ${args.join(' ')}\n  ${String(error).trim()}`);
    process.exitCode = 1;
    return {};
  }
}

function describeRuns(values: number[]): string {
  const low = format(Math.min(...values));
  const high = format(Math.max(...values));
  return low === high ? low : `${format(median(values))} (${low}–${high})`;
}

function format(value: number): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 });
}

function describeShape(options: RolloutOptions): string {
  const { replicas, consumers, leader, protocol, assignors, batch, heartbeat, sessionTimeout } = options;
  const counts = Object.values(options.partitions);
  const parts = [
    consumers ? `${replicas} pods of ${consumers} consumers` : `${replicas} pods`,
    `${counts.join(' + ')} partitions`,
    leader,
    protocol && 'KIP-848',
    `\`${assignors[0]}\``,
    options.newProtocol &&
      `to ${options.newProtocol === 'consumer' ? 'KIP-848' : 'classic'} with \`${options.newAssignors}\``,
    options.static && 'static',
    describeStrategy(options),
    batch && `batches of ${batch} s`,
    heartbeat && `heartbeat ${heartbeat} s`,
    sessionTimeout && `session ${sessionTimeout} s`,
    options.killed && 'killed',
  ];
  return parts.filter(Boolean).join(', ');
}

function describeStrategy(options: RolloutOptions): string {
  if (options.recreate) return 'Recreate';
  if (options.static) return 'StatefulSet';
  return `surge ${options.maxSurge ?? '25%'}, unavailable ${options.maxUnavailable ?? '25%'}`;
}
