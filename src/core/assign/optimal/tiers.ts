// Which plans are the most even? Exactly those that keep each pool inside its tier, and each load at its tier's level or
// one above. So balance becomes bounds on loads, and what is left is a plain min-cost flow.
import { Network } from './network';
import type { Pools, Team } from './pools';

export interface Tier extends Pools {
  level: number;
}

/** `base` is by member: the load that it has already. */
export function toTiers(whole: Pools, base: Int32Array): Tier[] {
  const tiers: Tier[] = [];
  // In the most even plans, every load in a part is from `least` to `most`, unless its base alone is higher.
  const parts = [{ ...whole, pools: whole.pools.filter(({ supply }) => supply > 0), least: 0, most: Infinity }];
  for (const { pools, teams, least, most } of parts) {
    if (pools.length === 0) continue;
    if (most - least === 1) {
      tiers.push({ pools, teams, level: least });
      continue;
    }
    const limit = Math.min(Math.max(waterLevel({ pools, teams }, base), least + 1), most - 1);
    const [heavy, light] = splitAt(limit, { pools, teams }, base);
    parts.push({ ...heavy, least: limit, most }, { ...light, least, most: limit });
  }
  return tiers;
}

/** How many more partitions the team can take before any of its members goes over the limit. */
export function roomOf({ members }: Team, limit: number, base: Int32Array): number {
  let room = 0;
  for (const member of members) room += Math.max(limit - base[member], 0);
  return room;
}

export function supplyOf({ pools }: Pools): number {
  return pools.reduce((sum, { supply }) => sum + supply, 0);
}

/** The highest load that every member could reach if subscriptions did not matter. Most groups settle there at once. */
function waterLevel(part: Pools, base: Int32Array): number {
  const supply = supplyOf(part);
  const needAt = (level: number): number => part.teams.reduce((sum, team) => sum + roomOf(team, level, base), 0);
  let step = 1;
  while (needAt(2 * step) <= supply) step *= 2;
  let level = 0;
  for (; step >= 1; step /= 2) if (needAt(level + step) <= supply) level += step;
  return level;
}

/** Pools that do not fit under the limit, with their subscribers, are heavy. No even plan gives those any other pool. */
function splitAt(limit: number, { pools, teams }: Pools, base: Int32Array): [heavy: Pools, light: Pools] {
  const network = new Network();
  const nodes = new Map([...pools, ...teams].map((each) => [each, network.addNode()]));
  const nodeOf = (each: Pools['pools' | 'teams'][number]): number => nodes.get(each) ?? -1;
  for (const team of teams) network.addArc(nodeOf(team), Network.SINK, roomOf(team, limit, base));
  for (const pool of pools) {
    network.addArc(Network.SOURCE, nodeOf(pool), pool.supply);
    // One more than it can carry, so that the cut never falls here.
    for (const team of pool.teams) if (nodes.has(team)) network.addArc(nodeOf(pool), nodeOf(team), pool.supply + 1);
  }
  const isHeavy = network.maximise();
  const side = (wanted: boolean): Pools => ({
    pools: pools.filter((pool) => isHeavy(nodeOf(pool)) === wanted),
    teams: teams.filter((team) => isHeavy(nodeOf(team)) === wanted),
  });
  return [side(true), side(false)];
}
