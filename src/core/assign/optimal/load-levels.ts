// Splits a group into load levels. A load level is a part of the group whose members end with `load` or `load + 1`
// partitions, all from that part's own topics. The most even plans are exactly those that respect the levels. Once
// the levels are known, each member's load is fixed to within one, and choosing the partitions is a min-cost flow.
import { FlowNetwork } from './flow-network';
import type { GroupPart, MemberSet } from './sets';

export interface LoadLevel extends GroupPart {
  load: number;
}

/** `base` has, by member, the number of partitions that the member already has. */
export function toLoadLevels(whole: GroupPart, base: Int32Array): LoadLevel[] {
  const levels: LoadLevel[] = [];
  // In the most even plans, every load in a part is from `least` to `most`, unless its base alone is higher.
  const parts = [{ ...whole, topicSets: whole.topicSets.filter(({ supply }) => supply > 0), least: 0, most: Infinity }];
  for (const { topicSets, memberSets, least, most } of parts) {
    if (topicSets.length === 0) continue;
    if (most - least === 1) {
      levels.push({ topicSets, memberSets, load: least });
      continue;
    }
    const limit = Math.min(Math.max(evenLoad({ topicSets, memberSets }, base), least + 1), most - 1);
    const [heavy, light] = splitAtLoadLimit(limit, { topicSets, memberSets }, base);
    parts.push({ ...heavy, least: limit, most }, { ...light, least, most: limit });
  }
  return levels;
}

/** How many more partitions these members can take before any of them goes over the limit. */
export function roomBelowLimit({ members }: MemberSet, limit: number, base: Int32Array): number {
  let room = 0;
  for (const member of members) room += Math.max(limit - base[member], 0);
  return room;
}

export function partitionsToPlace({ topicSets }: GroupPart): number {
  return topicSets.reduce((sum, { supply }) => sum + supply, 0);
}

/** The highest load that every member could reach if subscriptions did not matter. Most groups need no other split. */
function evenLoad(part: GroupPart, base: Int32Array): number {
  const supply = partitionsToPlace(part);
  const needAt = (level: number): number =>
    part.memberSets.reduce((sum, memberSet) => sum + roomBelowLimit(memberSet, level, base), 0);
  let step = 1;
  while (needAt(2 * step) <= supply) step *= 2;
  let level = 0;
  for (; step >= 1; step /= 2) if (needAt(level + step) <= supply) level += step;
  return level;
}

/**
 * The heavy part is the topics that do not fit if no load may pass the limit, with their subscribers. In the most even
 * plans, those subscribers get no partition of the light part.
 */
function splitAtLoadLimit(
  limit: number,
  { topicSets, memberSets }: GroupPart,
  base: Int32Array,
): [heavy: GroupPart, light: GroupPart] {
  const network = new FlowNetwork();
  const nodes = new Map([...topicSets, ...memberSets].map((each) => [each, network.addNode()]));
  const nodeOf = (each: GroupPart['topicSets' | 'memberSets'][number]): number => nodes.get(each) ?? -1;
  for (const memberSet of memberSets)
    network.addArc(nodeOf(memberSet), FlowNetwork.SINK, roomBelowLimit(memberSet, limit, base));
  for (const topicSet of topicSets) {
    network.addArc(FlowNetwork.SOURCE, nodeOf(topicSet), topicSet.supply);
    // These arcs have more capacity than they can use, so that the minimum cut never goes through them.
    for (const memberSet of topicSet.memberSets)
      if (nodes.has(memberSet)) network.addArc(nodeOf(topicSet), nodeOf(memberSet), topicSet.supply + 1);
  }
  const isHeavy = network.maximise();
  const side = (wanted: boolean): GroupPart => ({
    topicSets: topicSets.filter((topicSet) => isHeavy(nodeOf(topicSet)) === wanted),
    memberSets: memberSets.filter((memberSet) => isHeavy(nodeOf(memberSet)) === wanted),
  });
  return [side(true), side(false)];
}
