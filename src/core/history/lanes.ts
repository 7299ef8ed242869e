import { holdersOf, type Partitions, union } from '../group/partitions';
import { compareNames } from '../words';

/** One column of the picture: a recorded round, or a step of a deploy. */
export interface Step {
  title: string;
  subtitle: string;
  hint: string;
  /** By the owner's name. Null where the assignment is not known. */
  plan: [name: string, partitions: Partitions][] | null;
}

export interface Lane {
  topic: string;
  partition: number;
  /** Steps in a row with the same owners. Null is unknown. */
  runs: { names: string[] | null; length: number }[];
}

/** `owners` numbers the names in order of appearance. */
export function lanesOf(steps: readonly Step[]): { lanes: Lane[]; owners: Map<string, number> } {
  const plans = steps.flatMap(({ plan }) => plan?.toSorted(([a], [b]) => compareNames(a, b)) ?? []);
  const holders = steps.map(({ plan }) => plan && holdersOf(plan, ([, partitions]) => partitions));
  const lanes = union(plans.map(([, partitions]) => partitions)).flatMap(({ topic, partitions }) =>
    partitions.map((partition) => {
      const runs: Lane['runs'] = [];
      for (const ownersOf of holders) {
        const names = ownersOf && ownersOf(topic, partition).map(([name]) => name);
        const last = runs.at(-1);
        if (last && last.names?.join() === names?.join()) last.length++;
        else runs.push({ names, length: 1 });
      }
      return { topic, partition, runs };
    }),
  );
  return { lanes, owners: new Map([...new Set(plans.map(([name]) => name))].map((name, i) => [name, i])) };
}
