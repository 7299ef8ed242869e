// Checks on plans, written apart from src/ so that the two cannot share a mistake.
import type { OraclePlan } from '../../rig/kafka/oracle';
import { type Group, NOBODY } from './group';

export interface CheckedPlan {
  /** By partition. */
  owners: Int32Array;
  squaredLoads: number;
  kept: number;
}

/** Throws unless each partition has exactly one owner, which subscribes to it. */
export function checkPlan(group: Group, plan: OraclePlan): CheckedPlan {
  const { shape, topics, members, claimants } = group;
  const memberNumbers = new Map(members.map(({ id }, member) => [id, member]));
  const owners = new Int32Array(claimants.length).fill(NOBODY);
  let [squaredLoads, kept] = [0, 0];
  for (const [id, byTopic] of Object.entries(plan)) {
    const member = memberNumbers.get(id);
    if (member === undefined) throw new Error(`${id} is not a member.`);
    const reads = new Map(members[member].reads.map((topic) => [topics[topic], topic]));
    let load = 0;
    for (const [name, indexes] of Object.entries(byTopic)) {
      const topic = reads.get(name);
      for (const index of indexes) {
        if (topic === undefined) throw new Error(`${id} gets ${name}, to which it does not subscribe.`);
        if (!(index >= 0 && index < shape.partitions)) throw new Error(`${name} has no partition ${index}.`);
        const partition = topic * shape.partitions + index;
        if (owners[partition] !== NOBODY) throw new Error(`${nameOf(group, partition)} is assigned twice.`);
        owners[partition] = member;
        if (claimants[partition] === member) kept++;
      }
      load += indexes.length;
    }
    squaredLoads += load ** 2;
  }
  if (owners.includes(NOBODY)) throw new Error(`${nameOf(group, owners.indexOf(NOBODY))} has no owner.`);
  return { owners, squaredLoads, kept };
}

export function checkSame(group: Group, plan: CheckedPlan, expected: CheckedPlan): void {
  const partition = plan.owners.findIndex((owner, each) => owner !== expected.owners[each]);
  if (partition < 0) return;
  const [is, should] = [plan, expected].map(({ owners }) => group.members[owners[partition]].id);
  throw new Error(`${nameOf(group, partition)} goes to ${is}, not to ${should}.`);
}

export function checkAsGood(plan: CheckedPlan, rival: CheckedPlan): void {
  const isAsGood =
    plan.squaredLoads === rival.squaredLoads ? plan.kept >= rival.kept : plan.squaredLoads < rival.squaredLoads;
  if (!isAsGood) throw new Error(`Its squared loads / kept are ${formatPlan(plan)}, against ${formatPlan(rival)}.`);
}

export const formatPlan = (plan: CheckedPlan | undefined): string =>
  plan ? [plan.squaredLoads, plan.kept].map((count) => count.toLocaleString('en-US')).join(' / ') : '–';

const nameOf = ({ shape, topics }: Group, partition: number): string =>
  `Partition ${partition % shape.partitions} of ${topics[Math.floor(partition / shape.partitions)]}`;
