import { buffer } from 'node:stream/consumers';
import { loadFile, readCapture } from '../capture/read-capture';
import { withCluster } from '../cluster/cluster';
import { UserError } from '../core/errors';
import type { Group } from '../core/group/model';
import { groupName } from '../core/group/round';
import { listOf } from '../core/words';

export interface SourceOptions {
  bootstrapServer?: string;
  group?: string;
  json?: boolean;
}

/** The cluster's address, or null if the source is files. */
export function clusterOf(files: string[], { bootstrapServer }: SourceOptions): string | null {
  if (files.length > 0 && bootstrapServer !== undefined)
    throw new UserError('Give files or --bootstrap-server, not both.');
  if (files.length === 0 && bootstrapServer === undefined) {
    throw new UserError(
      'There is nothing to read. Name a file, - for standard input, or --bootstrap-server HOST:PORT.',
    );
  }
  return bootstrapServer ?? null;
}

export async function loadGroups(files: string[], options: SourceOptions): Promise<Group[]> {
  const bootstrapServers = clusterOf(files, options);
  if (bootstrapServers !== null)
    return withCluster({ bootstrapServers }, (cluster) => cluster.describeGroups(options.group));

  const loaded = files.map(async (path) =>
    path === '-' ? { name: 'Standard input', bytes: await buffer(process.stdin) } : loadFile(path),
  );
  const groups = readCapture(await Promise.all(loaded));
  if (options.group === undefined) return groups;
  // A lone response does not name its group, so it is whichever the user says.
  const group =
    groups.find(({ groupId }) => groupId === options.group) ?? groups.find(({ groupId }) => groupId === null);
  if (group) return [{ ...group, groupId: options.group }];
  throw new UserError(
    `The capture has no group "${options.group}". It has ${listOf(groups.map(groupName))}: give one of those.`,
  );
}
