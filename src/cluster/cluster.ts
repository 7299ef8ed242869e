// Reads everything about a cluster's groups: members, history, topics and lag.
import type { Group } from '../core/model/model';
import type { Brokers } from './brokers';
import { type GroupDescription, describeListedGroups } from './describe';
import { HistoryReader } from './history';
import type { GroupWithCoordinator } from './listing';
import type { ReadBudget } from './offsets-partition';
import { KnownRounds } from './known-rounds';
import { withTopicDetails } from './topics';

/** A group that was read from a cluster. `listed` is its entry in the ListGroups response. */
export type ClusterGroup = Group & { listed: GroupWithCoordinator };

/** Reads history too when a read budget is given. */
export async function readGroups(
  brokers: Brokers,
  listed: readonly GroupWithCoordinator[],
  budget?: ReadBudget,
): Promise<ClusterGroup[]> {
  const descriptions = await describeListedGroups(brokers, listed);
  const classic = descriptions.filter(hasReadableHistory).map((description) => description.listed.groupId);
  const histories = budget && classic.length > 0 ? await new HistoryReader().read(brokers, classic, budget) : undefined;
  const groups = await withTopicDetails(
    brokers,
    descriptions.map((description) => ({
      ...description,
      group: new KnownRounds().add(description.group, histories?.get(description.listed.groupId)),
    })),
  );
  return groups.map((group, i) => ({ ...group, listed: listed[i] }));
}

/**
 * Whether the group's past rounds can be read from __consumer_offsets. No record of a KIP-848 group holds a whole
 * round.
 */
export function hasReadableHistory({ listed, group }: GroupDescription): boolean {
  return listed.type === 'classic' && !group.isUnread;
}
