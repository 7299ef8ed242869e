import { readCapture } from '../capture/read-capture';
import { type Source, sourcesAt } from '../capture/sources';
import type { Cluster } from '../cluster/cluster';
import { UserError } from '../core/errors';
import type { Group } from '../core/group/model';
import { groupName } from '../core/group/round';
import { listOf, printable } from '../core/words';
import { connectionOf, type ConnectOptions, namesCluster } from './connect';
import { progressLine } from './terminal';

const STANDARD_INPUT: Source = { name: 'Standard input', id: '-', size: 0, chunks: () => process.stdin };

export interface SourceOptions extends ConnectOptions {
  group?: string;
  json?: boolean;
}

/** How to reach the cluster, or null if the source is files. */
export function clusterOf(files: string[], options: SourceOptions): ConnectOptions | null {
  if (files.length > 0 && (namesCluster(options) || options.mapAddress))
    throw new UserError(
      'Give files or --bootstrap-server, not both. --command-config and --map-address are for a cluster.',
    );
  if (files.length === 0 && !namesCluster(options)) {
    throw new UserError(
      'There is nothing to read. Name a file, - for standard input, or --bootstrap-server HOST:PORT.',
    );
  }
  return files.length === 0 ? options : null;
}

/** KafkaJS is loaded only when it is needed, as that takes a good part of the command's start-up. */
export async function withBrokers<T>(options: ConnectOptions, work: (cluster: Cluster) => Promise<T>): Promise<T> {
  const { withCluster } = await import('../cluster/cluster');
  return withCluster(await connectionOf(options), work);
}

export async function loadGroups(files: string[], options: SourceOptions): Promise<Group[]> {
  if (clusterOf(files, options)) return withBrokers(options, (cluster) => cluster.describeGroups(options.group));

  const sources = (
    await Promise.all(files.map(async (path) => (path === '-' ? STANDARD_INPUT : sourcesAt(path))))
  ).flat();
  const progress = progressLine(sources.reduce((sum, { size }) => sum + size, 0));
  const groups = await readCapture(sources, progress.show).finally(progress.clear);
  if (options.group === undefined) return groups;
  // A lone response does not name its group, so it is whichever the user says.
  const group =
    groups.find(({ groupId }) => groupId === options.group) ??
    groups.find(({ groupId }) => groupId === null && groups.length === 1);
  if (group) return [{ ...group, groupId: options.group }];
  throw new UserError(
    `The capture has no group "${options.group}". It has ${listOf(groups.map(groupName))}: give one of those.`,
  );
}

interface Answers<T> {
  answers: { group: Group; answer: T }[];
  skipped: { groupId: string | null; reason: string }[];
}

/** A group that has no answer is left out with a warning, unless none has one. */
export async function forEachGroup<T>(
  files: string[],
  options: SourceOptions,
  ask: (group: Group) => T,
): Promise<Answers<T>> {
  const { answers, skipped }: Answers<T> = { answers: [], skipped: [] };
  for (const group of await loadGroups(files, options)) {
    try {
      answers.push({ group, answer: ask(group) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      skipped.push({ groupId: group.groupId, reason: error.message });
    }
  }
  if (answers.length === 0)
    throw new UserError(skipped.at(0)?.reason ?? 'The cluster has no groups yet. Start a consumer first.');
  for (const { groupId, reason } of skipped) console.error(printable(`warning: ${groupId} is left out. ${reason}`));
  return { answers, skipped };
}
