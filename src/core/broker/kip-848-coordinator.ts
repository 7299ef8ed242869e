import { capacityOfCopy, sortByBucket, stringHash } from '../assign/java-hash';
import type { PartitionSpace } from '../assign/partition-space';
import { runBrokerAssignor } from '../assign/targets/broker-assignors';
import { ascending, hasEqualSubscriptions, type TargetGroup, TopicNumbers } from '../assign/targets/target-group';
import { orderAfterUniform, orderFromRecord } from '../assign/targets/target-order';
import { madeUpTopicId, parseTopicId } from '../assign/targets/topic-id';
import { listOf } from '../words';
import { type BrokerModel, NEWEST_BROKER } from './brokers';
import type { CoordinatedMember, Coordinator } from './coordinator';
import { type MemberHistory, MemberTable } from './member-table';

export interface Kip848Options {
  /** `uniform` or `range`. For a custom assignor, `uniform` stands in, with a caveat. */
  assignor: string;
  /** The default is the newest. */
  broker?: BrokerModel;
  /** In Base64, as Kafka prints them. An id that is not given is made up, with a caveat. */
  topicIds?: readonly (readonly [topic: string, id: string])[];
  /** By default, the members joined in the order in which they are added. */
  history?: MemberHistory;
}

/** All that the coordinator of a KIP-848 group needs to know of a member. */
export interface SubscribedMember extends CoordinatedMember {
  readonly groupInstanceId: string | null;
  readonly topics: readonly string[];
}

type Topics = Pick<TargetGroup, 'space' | 'counts' | 'topicIds'> & { numbers: TopicNumbers };

interface Target {
  sorted: Int32Array;
  /** The same partitions. They are in the broker's order, or else in that of the target's record. */
  listed: Int32Array;
  isInBrokerOrder: boolean;
}

const NO_TARGET: Target = { sorted: new Int32Array(), listed: new Int32Array(), isInBrokerOrder: true };

/** The coordinator of a KIP-848 group. It runs the assignor itself, so there is no leader and no vote. */
export class Kip848Coordinator<M extends SubscribedMember> implements Coordinator<M> {
  readonly type = 'kip-848';
  readonly leader = undefined;
  readonly broker: BrokerModel;
  /** The assignor for the next target. */
  assignor: string;
  private readonly table: MemberTable<M>;
  private readonly targets = new Map<M, Target>();
  private readonly knownIds: Map<string, string>;
  private topics: Topics | undefined;
  private readonly topicLists = new WeakMap<readonly string[], number[]>();
  /** The member whose join starts the computation of the next target. */
  private newcomer: M | undefined;
  /** Whether a target has been computed whose order in the broker is not modelled. */
  private hasUnorderedTargets = false;

  constructor({ assignor, broker = NEWEST_BROKER, topicIds, history }: Kip848Options) {
    this.assignor = assignor;
    this.broker = broker;
    this.knownIds = new Map(topicIds);
    this.table = new MemberTable(history ?? { joinOrder: [], mostMembers: 0 });
  }

  get size(): number {
    return this.table.size;
  }

  members(): M[] {
    return this.table.inAssignorOrder(this.newcomer, new Set());
  }

  add(member: M): void {
    this.table.add(member);
    this.newcomer = member;
  }

  remove(member: M): void {
    this.table.delete(member);
    this.targets.delete(member);
  }

  /** The new process of a static member takes over its target. */
  replace(former: M, member: M): void {
    const target = this.targets.get(former) ?? NO_TARGET;
    this.remove(former);
    this.table.add(member);
    this.targets.set(member, target);
  }

  commonAssignors(): null {
    return null;
  }

  chooseAssignor(): string {
    return this.assignor;
  }

  /** The member's target, sorted. It is the same array until the target changes. */
  targetOf(member: M): Int32Array {
    return (this.targets.get(member) ?? NO_TARGET).sorted;
  }

  /**
   * Gives a member that has been added the target that it already had, such as its classic assignment when the group
   * is converted. The partitions are in the order in which they were sent or recorded, if that is known.
   */
  setTarget(member: M, partitions: Int32Array): void {
    this.targets.set(member, { sorted: ascending(partitions), listed: partitions, isInBrokerOrder: false });
    if (this.newcomer === member) this.newcomer = undefined;
  }

  /**
   * Computes the next target from the previous one, and returns the members. `counts` has each topic's number of
   * partitions. It and `space` must be the same in every call. Reasons why the real target may differ go into `caveats`.
   */
  computeTargets(space: PartitionSpace, counts: Readonly<Record<string, number>>, caveats: Set<string>): M[] {
    const assignor = this.assignor === 'range' ? 'range' : 'uniform';
    const isUniform = assignor === 'uniform';
    const members = this.table.inAssignorOrder(this.newcomer, isUniform ? caveats : new Set());
    this.newcomer = undefined;
    const topics = (this.topics ??= this.readTopics(space, counts));
    const subscriptions = members.map((member) => ({ topics: this.inBrokerOrder(member.topics, topics.numbers) }));
    const usesOrder = isUniform && hasEqualSubscriptions(subscriptions);
    const group: TargetGroup = {
      ...topics,
      caveats,
      members: members.map((member, i) => ({
        memberId: member.memberId,
        groupInstanceId: member.groupInstanceId,
        topics: subscriptions[i].topics,
        target: this.previousTarget(member, topics, usesOrder),
      })),
    };

    runBrokerAssignor(assignor, group, this.broker.extras).forEach((next, i) => {
      const { sorted, listed } = this.targets.get(members[i]) ?? NO_TARGET;
      if (next === listed || (!usesOrder && areEqual(next, sorted))) return;
      const ordered = usesOrder ? orderAfterUniform(topics, listed, next) : next.slice();
      this.targets.set(members[i], { sorted: ascending(ordered), listed: ordered, isInBrokerOrder: usesOrder });
      this.hasUnorderedTargets ||= !usesOrder;
    });
    for (const caveat of this.caveatsOf(group, usesOrder)) caveats.add(caveat);
    return members;
  }

  private readTopics(space: PartitionSpace, byName: Readonly<Record<string, number>>): Topics {
    const counts = Int32Array.from(space.topicNames, (topic) => byName[topic]);
    // Kafka cannot shrink a topic. One that has fewer partitions was created again, so it has a new id and is in no target.
    const isRecreated = (topic: number): boolean => counts[topic] < space.countOf(topic);
    for (const topic of space.nonEmptyTopics().filter(isRecreated)) {
      this.knownIds.delete(space.topicNames[topic]);
      for (const [member, { listed }] of this.targets) {
        const rest = listed.filter((partition) => space.topicOf(partition) !== topic);
        this.setTarget(member, rest);
      }
    }
    const topicIds = space.topicNames.map((name) => parseTopicId(this.knownIds.get(name) ?? '') ?? madeUpTopicId(name));
    return { space, counts, topicIds, numbers: new TopicNumbers(space) };
  }

  private previousTarget(member: M, topics: Topics, usesOrder: boolean): Int32Array {
    const target = this.targets.get(member) ?? NO_TARGET;
    if (usesOrder && !target.isInBrokerOrder) {
      target.listed = orderFromRecord(topics, target.listed);
      target.isInBrokerOrder = true;
    }
    return target.listed;
  }

  /** The broker keeps a member's topics in a hash set of their names. Most members share one list, so the result is kept. */
  private inBrokerOrder(topics: readonly string[], numbers: TopicNumbers): number[] {
    let ordered = this.topicLists.get(topics);
    if (!ordered) {
      const names = [...new Set(topics)].sort();
      ordered = numbers.of(sortByBucket(names, names.map(stringHash), capacityOfCopy(names.length)));
      this.topicLists.set(topics, ordered);
    }
    return ordered;
  }

  private caveatsOf({ space, counts }: TargetGroup, usesOrder: boolean): string[] {
    const caveats = this.broker.caveat === null ? [] : [this.broker.caveat];
    if (this.assignor === 'range') return caveats;
    if (this.assignor !== 'uniform') {
      caveats.push(
        `The custom server assignor "${this.assignor}" has no model, so uniform stands in for it. The real plan may differ in every way.`,
      );
    }
    const topics = space.topicNames.filter((_, topic) => counts[topic] > 0);
    const unknown = topics.filter((topic) => !this.knownIds.has(topic));
    // An id only decides how its topic ranks among the others.
    if (topics.length > 1 && unknown.length > 0) {
      const ids = unknown.length === 1 ? `id of ${unknown[0]} is` : `ids of ${listOf(unknown)} are`;
      caveats.push(`The topic ${ids} not known, and ids decide ties. Who gets which partition may differ.`);
    }
    if (usesOrder && this.hasUnorderedTargets) {
      caveats.push(
        'The order in which the broker keeps the targets of an earlier step is not modelled. Who gets which partition may differ.',
      );
    }
    return caveats;
  }
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  return a.length === b.length && a.every((partition, i) => partition === b[i]);
}
