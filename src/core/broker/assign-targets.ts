// Runs a broker's assignor for the library.
import { isPlainObject } from '../assign/input';
import type { PartitionSpace } from '../assign/partition-space';
import { runBrokerAssignor } from '../assign/targets/broker-assignors';
import { readTargetsInput, type TargetsInput } from '../assign/targets/input';
import { UserError } from '../errors';
import type { PartitionsByTopic } from '../model/partitions';
import { printable } from '../words';
import { findBroker } from './brokers';

export interface TargetsOptions {
  /** The broker's version, such as `4.4` or `4.0.0`. The default is the newest. */
  broker?: string;
}

/** Computes the next target assignment of a KIP-848 group, as its broker would. */
export function assignTargets(input: TargetsInput, options: TargetsOptions = {}): TargetPlan {
  if (!isPlainObject(options) || !['string', 'undefined'].includes(typeof options.broker))
    throw new UserError('The options are not an object of names. Give one such as { broker: "4.4" }.');
  const broker = findBroker(options.broker);
  const group = readTargetsInput(input);
  const targets = runBrokerAssignor(input.assignor, group, broker.extras);
  const byMemberId = new Map(group.members.map(({ memberId }, i) => [memberId, targets[i]]));
  return new TargetPlan(group.space, byMemberId, [
    ...(broker.caveat === null ? [] : [broker.caveat]),
    ...group.caveats,
  ]);
}

/** A target assignment. A member's partitions are turned into topic names and lists only when they are asked for. */
export class TargetPlan {
  /** Why the real broker's plan may differ. If there are no caveats, this plan is exact. */
  readonly caveats: string[];
  private readonly space: PartitionSpace;
  private readonly targets: Map<string, Int32Array>;

  /** @internal */
  constructor(space: PartitionSpace, targets: Map<string, Int32Array>, caveats: string[]) {
    this.caveats = caveats;
    this.space = space;
    this.targets = targets;
  }

  /** The member's partitions in ascending order, as `{ orders: [0, 2] }`. */
  partitionsOf(memberId: string): PartitionsByTopic {
    const target = this.targets.get(memberId);
    if (!target) throw new UserError(`${printable(memberId)} is not a member of this plan.`);
    return byTopic(this.space, target) ?? (byTopic(this.space, target.toSorted()) as PartitionsByTopic);
  }

  /** Every member's partitions, by member id. */
  toJSON(): Record<string, PartitionsByTopic> {
    return Object.fromEntries([...this.targets.keys()].map((memberId) => [memberId, this.partitionsOf(memberId)]));
  }
}

/**
 * Lists the partitions by topic. Null if a topic's partitions are not next to each other and ascending. They mostly are,
 * and sorting them first, or going through `space.listOf`, would take as long as the assignor.
 */
function byTopic(space: PartitionSpace, target: Int32Array): PartitionsByTopic | null {
  // An object with no prototype takes any key, even `__proto__`, and is quick to fill with keys that differ each time.
  const record = Object.create(null) as Partial<PartitionsByTopic>;
  for (let start = 0; start < target.length;) {
    const topic = space.topicOf(target[start]);
    const name = space.topicNames[topic];
    if (record[name]) return null;
    const first = space.firstOf(topic);
    const limit = first + space.countOf(topic);
    let end = start + 1;
    while (end < target.length && target[end] < limit && target[end] > target[end - 1]) end++;
    const indexes = new Array<number>(end - start);
    for (let i = 0; i < indexes.length; i++) indexes[i] = target[start + i] - first;
    record[name] = indexes;
    start = end;
  }
  return Object.setPrototypeOf(record, Object.prototype) as PartitionsByTopic;
}
