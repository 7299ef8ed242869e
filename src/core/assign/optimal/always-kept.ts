// A group often has many best plans. Any two of them differ by chains of swaps that change neither the loads nor the
// number of partitions kept. A member keeps its claim on a topic set in every best plan if no such chain takes from it.
import { groupBy } from '../../collections';
import type { DenseGroup } from '../dense-group';
import type { Ownership } from '../ownership';
import { toMemberAndTopicSets } from './sets';

/** One step of a chain. Its cost is 1 if it takes a claimed partition from its member, and -1 if it gives one back. */
interface Step {
  to: number;
  cost: number;
}

/** By partition: 1 if every best plan leaves it with the member that has it in `claimed`. `best` is one such plan. */
export function keptInEveryBestPlan(group: DenseGroup, claimed: Ownership, best: Ownership): Uint8Array {
  const { space, members } = group;
  // The nodes are the members, then the topic sets, and then one for each load.
  const steps: Step[][] = members.map(() => []);
  const claims: { member: number; topicSetNode: number; partitions: number[] }[] = [];
  for (const { topics, memberSets } of toMemberAndTopicSets(group).topicSets) {
    const topicSetNode = steps.push([]) - 1;
    const partitions = [...space.partitionsOf(topics)];
    const had = groupBy(partitions, (partition) => claimed.owner[partition]);
    const has = groupBy(partitions, (partition) => best.owner[partition]);
    for (const member of memberSets.flatMap((memberSet) => memberSet.members)) {
      const claim = had.get(member) ?? [];
      const count = has.get(member)?.length ?? 0;
      steps[topicSetNode].push({ to: member, cost: count < claim.length ? -1 : 0 });
      if (count > 0) steps[member].push({ to: topicSetNode, cost: count > claim.length ? 0 : 1 });
      if (claim.length > 0 && count >= claim.length) claims.push({ member, topicSetNode, partitions: claim });
    }
  }
  // A member may end with one partition more if a member that has that load now ends with one fewer.
  const byLoad = groupBy(members.keys(), (member) => best.load[member]);
  for (const [load, givers] of byLoad) {
    const loadNode = steps.push(givers.map((member) => ({ to: member, cost: 0 }))) - 1;
    for (const taker of byLoad.get(load - 1) ?? []) steps[taker].push({ to: loadNode, cost: 0 });
  }

  // Taking a claimed partition costs 1, so the rest of a free chain, from the topic set back to the member, costs -1. No
  // path between the two can cost less than the difference of their distances.
  const distances = distancesFromAnywhere(steps);
  const isKept = new Uint8Array(space.size);
  for (const { member, topicSetNode, partitions } of claims) {
    if (distances[member] >= distances[topicSetNode]) for (const partition of partitions) isKept[partition] = 1;
  }
  return isKept;
}

/** For each node: the least cost of any path that ends there. */
function distancesFromAnywhere(steps: readonly Step[][]): Int32Array {
  const distances = new Int32Array(steps.length);
  const waiting = new Set(steps.keys());
  for (const node of waiting) {
    waiting.delete(node);
    for (const { to, cost } of steps[node]) {
      if (distances[node] + cost >= distances[to]) continue;
      distances[to] = distances[node] + cost;
      // No step costs less than -1, so a path this cheap goes round a chain of swaps that would improve the plan.
      if (distances[to] < -steps.length) throw new Error('The plan that was given as a best plan is not one.');
      waiting.add(to);
    }
  }
  return distances;
}
