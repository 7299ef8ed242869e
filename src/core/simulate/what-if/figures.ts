import type { PartitionSpace } from '../../assign/partition-space';
import { balanceOf, type Holdings, NO_PARTITIONS, ownerCounts, without } from '../holdings';
import type { SimulatedMember } from '../simulated-member';
import type { PlayedScenario } from './play';

/** What a plan costs, and how even it is. */
export interface Figures {
  /** Partitions that had an owner and end with another. */
  moved: number;
  /** Changes of owner, added up over the rebalances. It is more than `moved` where a member pauses and returns. */
  moves: number;
  /** Partitions that end with more than one owner. */
  doubled: number;
  /** Partitions that nobody reads for a while: all those of an eager member, and those that change owner. */
  paused: number;
  leastLoad: number;
  mostLoad: number;
  balanceScore: number;
  /** The sum of the squared loads, which the best plan makes least. */
  squaredLoads: number;
  /** The widest gap between two subscribers' shares of one topic. */
  topicSkew: number;
}

export function figuresOf({ simulator, before, after, wasPaused, owners }: PlayedScenario): Figures {
  const { space } = simulator.start;
  const loads = loadsOf(after);
  return {
    moved: movedBetween(space, before, after).length,
    moves: simulator.steps.reduce((sum, { moved }) => sum + moved, 0),
    doubled: owners.doubled,
    paused: wasPaused.reduce((sum, flag) => sum + flag, 0),
    ...balanceOf(loads),
    squaredLoads: loads.reduce((sum, load) => sum + load * load, 0),
    topicSkew: topicSkewOf(space, simulator.coordinator.members()),
  };
}

export function loadsOf(holdings: Holdings): number[] {
  return Array.from(holdings.values(), ({ length }) => length);
}

/** The partitions that had an owner before, and now have an owner that did not have them. */
export function movedBetween(space: PartitionSpace, before: Holdings, after: Holdings): Int32Array {
  const owners = ownerCounts(space, before.values());
  const gains = [...after].map(([memberId, held]) => without(held, before.get(memberId) ?? NO_PARTITIONS));
  return heldByAtLeast(1, space, gains).filter((partition) => owners[partition] > 0);
}

/** The partitions that are in at least this many of the lists. */
export function heldByAtLeast(least: number, space: PartitionSpace, lists: Iterable<Int32Array>): Int32Array {
  const owners = ownerCounts(space, lists);
  // The result overwrites the counts. That is safe, as a partition is never written past its own place.
  let size = 0;
  for (let partition = 0; partition < owners.length; partition++)
    if (owners[partition] >= least) owners[size++] = partition;
  return owners.subarray(0, size);
}

function topicSkewOf(space: PartitionSpace, members: readonly SimulatedMember[]): number {
  const count = space.topicNames.length;
  const [shares, least, most] = [new Int32Array(count), new Int32Array(count).fill(space.total), new Int32Array(count)];
  for (const { topics, held } of members) {
    shares.fill(0);
    for (const partition of held) shares[space.topicOf(partition)]++;
    for (const topic of space.topicsNamed(topics)) {
      least[topic] = Math.min(least[topic], shares[topic]);
      most[topic] = Math.max(most[topic], shares[topic]);
    }
  }
  return most.reduce((skew, share, topic) => Math.max(skew, share - least[topic]), 0);
}
