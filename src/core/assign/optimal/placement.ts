import type { Ownership } from '../ownership';
import type { PartitionSpace } from '../partition-space';
import { Dealer } from './dealer';
import { Network } from './network';
import type { Pool, Team } from './pools';
import { roomOf, supplyOf, type Tier } from './tiers';

/** By member. */
export type Claims = readonly (readonly number[])[];

interface TeamNode {
  node: number;
  /** The pools that the team reads. */
  pools: PoolNode[];
  /** Hands what reaches the team to its members. */
  dealer: Dealer<number>;
}

interface PoolNode {
  node: number;
  pool: Pool;
  arcs: { arc: number; team: TeamNode }[];
  /** While members are added: the present team, if it reads this pool, and what the present member claims of it. */
  reader: TeamNode | null;
  claimed: number[];
}

/**
 * One tier's min-cost flow. A partition flows from its pool to a member: for free along that member's claim, or at a cost
 * of one by way of its team. Each member takes the tier's level, and as many as need to take one more.
 */
export class Placement {
  private readonly network = new Network();
  private readonly oneMore = this.network.addNode();
  private readonly teams = new Map<Team, TeamNode>();
  private readonly pools: PoolNode[];
  private readonly poolOfTopic: (PoolNode | undefined)[] = [];
  private readonly keeps: { arc: number; member: number; claimed: number[] }[] = [];
  private readonly takes: { arc: number; member: number; team: TeamNode }[] = [];

  constructor(
    private readonly space: PartitionSpace,
    private readonly ownership: Ownership,
    private readonly tier: Tier,
    claims: Claims,
  ) {
    const supply = supplyOf(tier);
    const toLevel = tier.teams.reduce((sum, team) => sum + roomOf(team, tier.level, ownership.load), 0);
    this.network.addArc(this.oneMore, Network.SINK, supply - toLevel);
    for (const team of tier.teams)
      this.teams.set(team, { node: this.network.addNode(), pools: [], dealer: new Dealer() });
    this.pools = tier.pools.map((pool) => this.addPool(pool));
    for (const [{ members }, team] of this.teams) {
      for (const pool of team.pools) pool.reader = team;
      for (const member of members)
        if (ownership.load[member] <= tier.level) this.addMember(member, team, claims[member]);
    }
  }

  /** Solves the flow, and grants the partitions that it stands for. */
  place(): void {
    const { network, ownership } = this;
    network.maximise();
    // A member that gives some up gives them from all along its claim, and so from every topic.
    for (const { arc, member, claimed } of this.keeps) {
      const count = network.flowOn(arc);
      for (let i = 0; i < count; i++) ownership.grant(claimed[Math.floor((i * claimed.length) / count)], member);
    }
    for (const { arc, member, team } of this.takes) team.dealer.add(member, network.flowOn(arc));
    for (const pool of this.pools) this.dealOut(pool);
  }

  private addPool(pool: Pool): PoolNode {
    const added: PoolNode = { node: this.network.addNode(), pool, arcs: [], reader: null, claimed: [] };
    this.network.addArc(Network.SOURCE, added.node, pool.supply);
    for (const each of pool.teams) {
      const team = this.teams.get(each);
      if (!team) continue;
      added.arcs.push({ arc: this.network.addArc(added.node, team.node, pool.supply, 1), team });
      team.pools.push(added);
    }
    for (const topic of pool.topics) this.poolOfTopic[topic] = added;
    return added;
  }

  private addMember(member: number, team: TeamNode, claim: readonly number[]): void {
    const { network, space, poolOfTopic } = this;
    const node = network.addNode();
    const toLevel = this.tier.level - this.ownership.load[member];
    network.addArc(node, this.oneMore, 1);
    network.addArc(node, Network.SINK, toLevel);
    this.takes.push({ arc: network.addArc(team.node, node, toLevel + 1), member, team });

    const claimedFrom: PoolNode[] = [];
    for (const partition of claim) {
      const pool = partition < space.total ? poolOfTopic[space.topicOf(partition)] : undefined;
      if (pool?.reader === team && pool.claimed.push(partition) === 1) claimedFrom.push(pool);
    }
    for (const pool of claimedFrom) {
      this.keeps.push({ arc: network.addArc(pool.node, node, pool.claimed.length), member, claimed: pool.claimed });
      pool.claimed = [];
    }
  }

  private dealOut({ pool, arcs }: PoolNode): void {
    const { space, ownership } = this;
    const teams = new Dealer<TeamNode>();
    for (const { arc, team } of arcs) teams.add(team, this.network.flowOn(arc));
    for (const topic of pool.topics) {
      for (let partition = space.firstOf(topic), end = space.firstOf(topic + 1); partition < end; partition++) {
        if (ownership.owner[partition] < 0) ownership.grant(partition, teams.next().dealer.next());
      }
    }
  }
}
