import type { Group } from '../../src/core/group/model';
import { writeSnapshot } from '../../src/snapshot/write-snapshot';
import { groupOf, roundOf } from './fixtures';
import { taken } from './snapshots';
import * as wire from './wire';

/** A sticky group in which partitions are dealt in turn. All claim what they have, and worker-7 does so with a stale generation. */
export function bigGroup(memberCount: number, topicCount: number, partitionsEach: number): Group {
  const topics = Array.from({ length: topicCount }, (_, i) => `topic-${String(i).padStart(3, '0')}`);
  const held = Array.from({ length: memberCount }, (): Record<string, number[]> => ({}));
  for (let i = 0; i < topicCount * partitionsEach; i++)
    (held[i % memberCount][topics[Math.floor(i / partitionsEach)]] ??= []).push(i % partitionsEach);
  const members = held.map((assigned, i) => [
    `worker-${i}-00000000-0000-0000-0000-000000000000`,
    { topics, assigned, userData: wire.sticky(assigned, i === 7 ? 2 : 4) },
  ]);
  return { ...groupOf(roundOf('sticky', Object.fromEntries(members), { generation: 5 })), groupId: 'big' };
}

export const snapshotOf = (group: Group): string => writeSnapshot(taken([group], false));
