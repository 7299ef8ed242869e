import type { Ownership } from '../ownership';
import type { PartitionSpace } from '../partition-space';
import { Rotation } from './rotation';
import { FlowNetwork } from './flow-network';
import type { TopicSet, MemberSet } from './sets';
import { roomBelowLimit, partitionsToPlace, type LoadLevel } from './load-levels';

/** For each member: the partitions of its accepted claim. */
export type Claims = readonly (readonly number[])[];

interface MemberSetNode {
  node: number;
  /** The topics to which these members subscribe. */
  topicSets: TopicSetNode[];
  /** Shares out the partitions that flow to this node among its members. */
  rotation: Rotation<number>;
}

interface TopicSetNode {
  node: number;
  topicSet: TopicSet;
  arcs: { arc: number; memberSet: MemberSetNode }[];
  /**
   * Used while members are added: the last member set that subscribes to these topics, and the current member's claim
   * on them.
   */
  subscriber: MemberSetNode | null;
  claimed: number[];
}

/**
 * Places the partitions of one load level, as a min-cost flow. A partition flows from its topic set to a member. That
 * is free if the member claims the partition, and otherwise costs one and goes through the member's set. Each member
 * takes the level's load, and the partitions that are left over go to members that take one more.
 */
export class Placement {
  private readonly network = new FlowNetwork();
  /** A member that ends with one partition more than the level's load sends that partition through this node. */
  private readonly extraPartitionNode = this.network.addNode();
  private readonly memberSets = new Map<MemberSet, MemberSetNode>();
  private readonly topicSets: TopicSetNode[];
  private readonly topicSetOfTopic: (TopicSetNode | undefined)[] = [];
  /** The flow on each of these arcs is how many of the `claimed` partitions the member keeps. */
  private readonly keepArcs: { arc: number; member: number; claimed: readonly number[] }[] = [];
  /** The flow on each of these arcs is how many partitions the member gets besides those that it keeps. */
  private readonly takeArcs: { arc: number; member: number; memberSet: MemberSetNode }[] = [];

  constructor(
    private readonly space: PartitionSpace,
    private readonly ownership: Ownership,
    private readonly level: LoadLevel,
    claims: Claims,
  ) {
    const supply = partitionsToPlace(level);
    const toLevel = level.memberSets.reduce(
      (sum, memberSet) => sum + roomBelowLimit(memberSet, level.load, ownership.load),
      0,
    );
    this.network.addArc(this.extraPartitionNode, FlowNetwork.SINK, supply - toLevel);
    for (const memberSet of level.memberSets)
      this.memberSets.set(memberSet, { node: this.network.addNode(), topicSets: [], rotation: new Rotation() });
    this.topicSets = level.topicSets.map((topicSet) => this.addTopicSet(topicSet));
    for (const [{ members }, memberSet] of this.memberSets) {
      for (const topicSet of memberSet.topicSets) topicSet.subscriber = memberSet;
      for (const member of members)
        if (ownership.load[member] <= level.load) this.addMember(member, memberSet, claims[member]);
    }
  }

  /** Solves the flow, and grants the partitions that it stands for. */
  place(): void {
    const { network, ownership } = this;
    network.maximise();
    // A member that keeps only part of its claim keeps evenly spaced partitions, so that it keeps some of every topic.
    for (const { arc, member, claimed } of this.keepArcs) {
      const count = network.flowOn(arc);
      if (count === claimed.length) for (let i = 0; i < count; i++) ownership.grant(claimed[i], member);
      else for (let i = 0; i < count; i++) ownership.grant(claimed[Math.floor((i * claimed.length) / count)], member);
    }
    for (const { arc, member, memberSet } of this.takeArcs) memberSet.rotation.add(member, network.flowOn(arc));
    for (const topicSet of this.topicSets) this.assignRest(topicSet);
  }

  private addTopicSet(topicSet: TopicSet): TopicSetNode {
    const added: TopicSetNode = { node: this.network.addNode(), topicSet, arcs: [], subscriber: null, claimed: [] };
    this.network.addArc(FlowNetwork.SOURCE, added.node, topicSet.supply);
    for (const each of topicSet.memberSets) {
      const memberSet = this.memberSets.get(each);
      if (!memberSet) continue;
      added.arcs.push({ arc: this.network.addArc(added.node, memberSet.node, topicSet.supply, 1), memberSet });
      memberSet.topicSets.push(added);
    }
    for (const topic of topicSet.topics) this.topicSetOfTopic[topic] = added;
    return added;
  }

  private addMember(member: number, memberSet: MemberSetNode, claim: readonly number[]): void {
    const { network, space, topicSetOfTopic } = this;
    const node = network.addNode();
    const toLevel = this.level.load - this.ownership.load[member];
    network.addArc(node, this.extraPartitionNode, 1);
    network.addArc(node, FlowNetwork.SINK, toLevel);
    this.takeArcs.push({ arc: network.addArc(memberSet.node, node, toLevel + 1), member, memberSet });

    // In most groups one set has all the topics, so a claim need not be split.
    const [firstSet] = memberSet.topicSets;
    if (firstSet?.topicSet.supply === space.size) {
      if (claim.length > 0)
        this.keepArcs.push({ arc: network.addArc(firstSet.node, node, claim.length), member, claimed: claim });
      return;
    }
    const claimedFrom: TopicSetNode[] = [];
    for (const partition of claim) {
      const topicSet = partition < space.total ? topicSetOfTopic[space.topicOf(partition)] : undefined;
      if (topicSet?.subscriber === memberSet && topicSet.claimed.push(partition) === 1) claimedFrom.push(topicSet);
    }
    for (const topicSet of claimedFrom) {
      this.keepArcs.push({
        arc: network.addArc(topicSet.node, node, topicSet.claimed.length),
        member,
        claimed: topicSet.claimed,
      });
      topicSet.claimed = [];
    }
  }

  /** Gives out the partitions that no member keeps, as the flow says. */
  private assignRest({ topicSet, arcs }: TopicSetNode): void {
    const { space, ownership } = this;
    const memberSets = new Rotation<MemberSetNode>();
    for (const { arc, memberSet } of arcs) memberSets.add(memberSet, this.network.flowOn(arc));
    for (const topic of topicSet.topics) {
      for (let partition = space.firstOf(topic), end = space.firstOf(topic + 1); partition < end; partition++) {
        if (ownership.owner[partition] < 0) ownership.grant(partition, memberSets.next().rotation.next());
      }
    }
  }
}
