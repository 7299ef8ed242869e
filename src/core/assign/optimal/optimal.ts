// The best plan there is: the least sum of squared loads and, among those, the most partitions kept in place.
import { CLAIM_RULES } from '../claims';
import { type DenseGroup, NONE } from '../dense-group';
import { Ownership } from '../ownership';
import { Dealer } from './dealer';
import { Network } from './network';
import { type Pool, type Team, toPools } from './pools';
import { roomOf, supplyOf, type Tier, toTiers } from './tiers';

type Claims = readonly (readonly number[])[];

export function assignOptimal(group: DenseGroup): Ownership {
  const ownership = new Ownership(group);
  const claims = newestClaims(group);
  for (const tier of toTiers(toPools(group), ownership.load)) placeTier(group, tier, claims, ownership);
  return ownership;
}

/** KIP-54's first alternative: no valid claim ever moves, and the rest is placed as evenly as can be. */
export function assignStickyYetFair(group: DenseGroup): Ownership {
  const { space, members } = group;
  const ownership = new Ownership(group);
  const whole = toPools(group);
  const poolOf = new Map(whole.pools.flatMap((pool) => pool.topics.map((topic) => [topic, pool])));
  newestClaims(group).forEach((claim, member) => {
    const topics = new Set(claim.length > 0 ? members[member].topics : NONE);
    for (const partition of claim) {
      const pool = poolOf.get(space.topicOf(partition));
      if (!pool || partition >= space.total || !topics.has(space.topicOf(partition))) continue;
      ownership.grant(partition, member);
      pool.supply--;
    }
  });
  const none = members.map(() => NONE);
  for (const tier of toTiers(whole, ownership.load)) placeTier(group, tier, none, ownership);
  return ownership;
}

function newestClaims(group: DenseGroup): Claims {
  return CLAIM_RULES['first-of-newest'](group, [...group.members.keys()]).kept;
}

/**
 * A partition flows from its pool to a member: for free along that member's claim, or at a cost of one by way of its team.
 * Each member then takes its tier's level, and some take one more.
 */
function placeTier({ space }: DenseGroup, tier: Tier, claims: Claims, ownership: Ownership): void {
  const { pools, teams, level } = tier;
  const { load, owner } = ownership;
  const supply = supplyOf(tier);
  const network = new Network();
  const oneMore = network.addNode();
  network.addArc(
    oneMore,
    Network.SINK,
    teams.reduce((left, team) => left - roomOf(team, level, load), supply),
  );

  const routes = new Map(
    teams.map((team) => [team, { node: network.addNode(), pools: [] as Source[], dealer: new Dealer<number>() }]),
  );
  const sources = pools.map((pool): Source => {
    const source: Source = { pool, node: network.addNode(), arcs: [], team: null, claimed: [] };
    network.addArc(Network.SOURCE, source.node, pool.supply);
    for (const route of pool.teams.flatMap((team) => routes.get(team) ?? [])) {
      source.arcs.push({ arc: network.addArc(source.node, route.node, pool.supply, 1), dealer: route.dealer });
      route.pools.push(source);
    }
    return source;
  });
  const sourceOfTopic: (Source | undefined)[] = [];
  for (const source of sources) for (const topic of source.pool.topics) sourceOfTopic[topic] = source;

  const keeps: { arc: number; member: number; claimed: number[] }[] = [];
  const takes: { arc: number; member: number; dealer: Dealer<number> }[] = [];
  for (const [team, route] of routes) {
    for (const source of route.pools) source.team = team;
    for (const member of team.members.filter((each) => load[each] <= level)) {
      const node = network.addNode();
      network.addArc(node, oneMore, 1);
      network.addArc(node, Network.SINK, level - load[member]);
      takes.push({ arc: network.addArc(route.node, node, supply), member, dealer: route.dealer });

      const claimedFrom: Source[] = [];
      for (const partition of claims[member]) {
        const source = partition < space.total ? sourceOfTopic[space.topicOf(partition)] : undefined;
        if (source?.team === team && source.claimed.push(partition) === 1) claimedFrom.push(source);
      }
      for (const source of claimedFrom) {
        keeps.push({ arc: network.addArc(source.node, node, source.claimed.length), member, claimed: source.claimed });
        source.claimed = [];
      }
    }
  }
  network.maximise();

  // A member that gives some up gives them from all along its claim, and so from every topic.
  for (const { arc, member, claimed } of keeps) {
    const count = network.flowOn(arc);
    for (let i = 0; i < count; i++) ownership.grant(claimed[Math.floor((i * claimed.length) / count)], member);
  }
  for (const { arc, member, dealer } of takes) dealer.add(member, network.flowOn(arc));
  for (const { pool, arcs } of sources) {
    const dealers = new Dealer<Dealer<number>>();
    for (const { arc, dealer } of arcs) dealers.add(dealer, network.flowOn(arc));
    for (const topic of pool.topics) {
      for (let partition = space.firstOf(topic), end = space.firstOf(topic + 1); partition < end; partition++) {
        if (owner[partition] < 0) ownership.grant(partition, dealers.next().next());
      }
    }
  }
}

/** A pool in the network. */
interface Source {
  pool: Pool;
  node: number;
  /** To the teams that read it. */
  arcs: { arc: number; dealer: Dealer<number> }[];
  /** While the network is built: the present team, if it reads this pool, and what the present member claims of it. */
  team: Team | null;
  claimed: number[];
}
