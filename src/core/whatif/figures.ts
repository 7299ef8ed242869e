import { balanceScore } from '../assign/ownership';
import { difference, holdersOf, type Partitions, select, sizeOf, union } from '../group/partitions';
import type { Consumer } from './consumer';
import type { Play } from './play';
import { assignmentsOf } from './rebalance';
import type { Assignments } from './replay';

/** What a plan costs, and how even it is. */
export interface Figures {
  /** Partitions that had an owner and end with another. */
  moved: number;
  /** Changes of owner, added up over the rebalances. It is more than `moved` where a member pauses and returns. */
  moves: number;
  /** Partitions that end with more than one owner. */
  doubled: number;
  /** Partitions that nobody reads for a while: all under an eager assignor, and else those that change hands. */
  paused: number;
  leastLoad: number;
  mostLoad: number;
  balanceScore: number;
  /** The sum of the squared loads, which the best plan makes least. */
  squaredLoads: number;
  /** The widest gap between two subscribers' shares of one topic. */
  topicSkew: number;
}

export function figuresOf({ before, rebalances, after, setting }: Play): Figures {
  const assignments = assignmentsOf(after);
  const loads = loadsOf(assignments).sort((a, b) => a - b);
  const ends = [before, ...rebalances.map((each) => assignmentsOf(each.after))];
  const steps = [before, ...rebalances.flatMap(({ rounds }) => rounds)];
  const paused = steps.slice(1).flatMap((step, i) => {
    const stillHas = new Map(setting.assignor.isCooperative ? step : []);
    return steps[i].map(([memberId, had]) => difference(had, stillHas.get(memberId) ?? []));
  });
  return {
    moved: countMoved(before, assignments),
    moves: ends.slice(1).reduce((sum, end, i) => sum + countMoved(ends[i], end), 0),
    doubled: sizeOf(doublyOwned(assignments)),
    paused: sizeOf(union(paused)),
    leastLoad: loads[0],
    mostLoad: loads[loads.length - 1],
    balanceScore: balanceScore(loads),
    squaredLoads: loads.reduce((sum, load) => sum + load * load, 0),
    topicSkew: topicSkewOf(after),
  };
}

export function loadsOf(assignments: Assignments): number[] {
  return assignments.map(([, partitions]) => sizeOf(partitions));
}

export function countMoved(before: Assignments, after: Assignments): number {
  const ownersOf = holdersOf(before, ([, partitions]) => partitions);
  const gains = after.map(([memberId, partitions]) =>
    select(partitions, (topic, partition) => {
      const owners = ownersOf(topic, partition);
      return owners.length > 0 && !owners.some(([owner]) => owner === memberId);
    }),
  );
  return sizeOf(union(gains));
}

export function doublyOwned(assignments: Assignments): Partitions {
  const ownersOf = holdersOf(assignments, ([, partitions]) => partitions);
  return union(
    assignments.map(([, partitions]) =>
      select(partitions, (topic, partition) => ownersOf(topic, partition).length > 1),
    ),
  );
}

function topicSkewOf(consumers: readonly Consumer[]): number {
  const ranges = new Map<string, { least: number; most: number }>();
  for (const { topics, assignment } of consumers) {
    const shares = new Map(assignment?.map(({ topic, partitions }) => [topic, partitions.length]));
    for (const topic of topics) {
      const share = shares.get(topic) ?? 0;
      const { least = share, most = share } = ranges.get(topic) ?? {};
      ranges.set(topic, { least: Math.min(least, share), most: Math.max(most, share) });
    }
  }
  return [...ranges.values()].reduce((skew, { least, most }) => Math.max(skew, most - least), 0);
}
