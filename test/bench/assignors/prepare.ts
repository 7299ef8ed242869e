import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { inCache } from '../cache';
import { buildGroup, type Group } from './group';
import { writeInput } from './input-file';
import type { Shape } from './shapes';
import { subscriptionsOf } from './subscriptions';

export interface Prepared extends Group {
  /** See input-file.ts. */
  inputPath: string;
}

/** Encoding a million claims takes seconds, so the files stay until the group or its encoding changes. */
export function prepare(shape: Shape): Prepared {
  const group = buildGroup(shape);
  const { topics, members, claimants } = group;
  const hash = createHash('sha256').update(JSON.stringify([topics, members]));
  hash.update(claimants).update(readFileSync(require.resolve('./subscriptions')));
  const inputPath = inCache(`${shape.name}-${hash.digest('hex').slice(0, 12)}`);
  if (!existsSync(`${inputPath}.json`)) {
    writeInput(inputPath, {
      protocol: 'sticky',
      topics: Object.fromEntries(topics.map((topic) => [topic, shape.partitions])),
      members: subscriptionsOf(group).map((metadata, member) => ({ memberId: members[member].id, metadata })),
    });
  }
  return { ...group, inputPath };
}
