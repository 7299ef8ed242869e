import type { Listing } from '../cluster/cluster';
import { printable } from '../core/words';
import { clusterOf, loadGroups, type SourceOptions, withBrokers } from './source';
import { print, printJson, table } from './terminal';

export async function groups(files: string[], options: SourceOptions): Promise<void> {
  const { groups: listed, problems } = await list(files, options);
  for (const problem of problems) console.error(`warning: ${printable(problem)}`);
  if (options.json) return printJson({ groups: listed });
  if (listed.length === 0) return print('The cluster has no groups yet. Start a consumer, and look again.');
  table(
    ['Group', 'State', 'Type', 'Protocol type'],
    listed.map(({ groupId, state, type, protocolType }) =>
      [groupId, state, type, protocolType].map((cell) => cell ?? '?'),
    ),
  );
}

type Row = Record<keyof Listing['groups'][number], string | null>;

async function list(files: string[], options: SourceOptions): Promise<{ groups: Row[]; problems: string[] }> {
  const bootstrapServers = clusterOf(files, options);
  if (bootstrapServers !== null) return withBrokers(bootstrapServers, (cluster) => cluster.listGroups());
  const rows = (await loadGroups(files, options)).map(({ groupId, state, rounds }) => {
    return {
      groupId,
      state,
      type: rounds.some(({ generation }) => generation !== null) ? 'classic' : null,
      protocolType: rounds.at(-1)?.protocolType ?? null,
    };
  });
  return { groups: rows, problems: [] };
}
