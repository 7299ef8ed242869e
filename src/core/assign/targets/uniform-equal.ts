// The broker's `uniform` for members with equal subscriptions. Each member has a quota, and keeps the start of its
// previous target up to that quota. Members that are below their quotas then take runs from a pool of the rest.
import { capacityOfCopy, sortByBucket } from '../java-hash';
import type { TargetGroup } from './target-group';

/**
 * If the partitions do not divide evenly, some members get one extra partition. `first-members` gives the extras to the
 * first members, whatever they had. `current-owners` leaves them where they are if it can, and so moves fewer.
 */
export type ExtrasRule = 'first-members' | 'current-owners';

/** Each result lists the partitions that the member keeps, and then those that it takes, in the order of taking. */
export function assignUniformEqual(group: TargetGroup, rule: ExtrasRule): Int32Array[] {
  const { space, counts, members } = group;
  const topics = topicsInPoolOrder(group);
  const total = topics.reduce((sum, topic) => sum + counts[topic], 0);

  const isFree = new Uint8Array(space.total);
  for (const topic of topics) isFree.fill(1, space.firstOf(topic), space.firstOf(topic) + counts[topic]);
  const kept = members.map(({ target }) => takeFree(target, isFree));
  const quotas = quotasOf(kept, total, rule);

  const pool = new Int32Array(kept.reduce((rest, { length }, i) => rest - Math.min(length, quotas[i]), total));
  let size = 0;
  for (const topic of topics) {
    const free = isFree.subarray(space.firstOf(topic), space.firstOf(topic) + counts[topic]);
    for (let i = free.indexOf(1); i >= 0 && i < free.length; i++) if (free[i]) pool[size++] = space.firstOf(topic) + i;
  }
  kept.forEach((partitions, member) => {
    for (let i = quotas[member]; i < partitions.length; i++) pool[size++] = partitions[i];
  });

  let taken = 0;
  return kept.map((partitions, member) => {
    const missing = quotas[member] - partitions.length;
    if (missing === 0) return partitions;
    if (missing < 0) return partitions.subarray(0, quotas[member]);
    const target = new Int32Array(quotas[member]);
    target.set(partitions);
    target.set(pool.subarray(taken, taken + missing), partitions.length);
    taken += missing;
    return target;
  });
}

/** The broker copies the first member's topics into a hash set of ids, which it sizes for those that do not exist too. */
function topicsInPoolOrder({ counts, topicIds, members, caveats }: TargetGroup): number[] {
  const subscribed = members[0].topics;
  const topics = subscribed.filter((topic) => topic < counts.length);
  const hashes = topics.map((topic) => topicIds[topic].hash);
  return sortByBucket(topics, hashes, capacityOfCopy(subscribed.length), caveats);
}

/** The partitions of the target that are still free, which are then marked as taken. Gives the same array if all are. */
function takeFree(target: Int32Array, isFree: Uint8Array): Int32Array {
  let count = 0;
  while (count < target.length && isFree[target[count]]) isFree[target[count++]] = 0;
  if (count === target.length) return target;
  const kept = target.slice();
  for (let i = count; i < target.length; i++) {
    if (isFree[target[i]]) kept[count++] = target[i];
    isFree[target[i]] = 0;
  }
  return kept.subarray(0, count);
}

function quotasOf(kept: readonly Int32Array[], total: number, rule: ExtrasRule): number[] {
  const share = Math.floor(total / kept.length);
  let extras = total % kept.length;
  return kept.map(({ length }, member) => {
    const isAmongLast = kept.length - member <= extras;
    const getsExtra = extras > 0 && (rule === 'first-members' || length > share || isAmongLast);
    if (!getsExtra) return share;
    extras--;
    return share + 1;
  });
}
