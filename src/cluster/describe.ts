import { groupBy, inBatches } from '../core/collections';
import { UserError } from '../core/errors';
import type { Group } from '../core/model/model';
import type { Address } from './address';
import { type Brokers, orFailure } from './brokers';
import { groupFromKip848Response, groupFromClassicResponse, groupFromListing, unreadGroup } from './to-group';
import { explainErrorCode } from './error-codes';
import type { GroupWithCoordinator } from './listing';
import { consumerGroupDescribe, describeGroups } from './requests/groups';
import { type CommittedOffsets, offsetFetch, type PartitionOffset } from './requests/topics';

/** A larger batch could make a huge response, or keep the coordinator busy for long. */
const GROUPS_PER_REQUEST = 500;

/** What a group's coordinator says about the group at one moment. */
export interface GroupDescription {
  /** The group's entry in the ListGroups response. */
  listed: GroupWithCoordinator;
  group: Group;
  /** The group's committed offsets, or a sentence that says why they are not known. */
  committed: PartitionOffset[] | string;
  isCoordinatorUnreachable?: boolean;
}

/**
 * Asks all coordinators in parallel, each for its own groups in batches. An error in one group affects no other group.
 */
export async function describeListedGroups(
  brokers: Brokers,
  groups: readonly GroupWithCoordinator[],
): Promise<GroupDescription[]> {
  const descriptions = new Map<GroupWithCoordinator, GroupDescription>();
  const askCoordinator = async ([coordinator, itsGroups]: [Address, GroupWithCoordinator[]]): Promise<void> => {
    let failure: UserError | undefined;
    for (const batch of inBatches(itsGroups, GROUPS_PER_REQUEST)) {
      // After one failure the coordinator is not asked again, because each batch would wait for the same timeout.
      const result = failure ?? (await orFailure(describeBatchWithOffsets(brokers, coordinator, batch)));
      if (result instanceof UserError) {
        failure = result;
        for (const listed of batch) {
          const group = unreadGroup(listed.groupId, result.message);
          descriptions.set(listed, { listed, group, committed: [], isCoordinatorUnreachable: true });
        }
      } else {
        for (const description of result) descriptions.set(description.listed, description);
      }
    }
  };
  await Promise.all([...groupBy(groups, ({ coordinator }) => coordinator)].map(askCoordinator));
  return groups.flatMap((listed) => descriptions.get(listed) ?? []);
}

async function describeBatchWithOffsets(
  brokers: Brokers,
  coordinator: Address,
  batch: GroupWithCoordinator[],
): Promise<GroupDescription[]> {
  const idsOf = (...types: string[]): string[] =>
    batch.filter(({ type }) => types.includes(type ?? '')).map(({ groupId }) => groupId);
  const classic = idsOf('classic');
  const consumer = idsOf('consumer');
  const described = [
    ...(classic.length > 0 ? await brokers.send(coordinator, describeGroups(classic)) : []).map(
      groupFromClassicResponse,
    ),
    ...(consumer.length > 0 ? await brokers.send(coordinator, consumerGroupDescribe(consumer)) : []).map(
      groupFromKip848Response,
    ),
  ];
  const groups = new Map(described.map((group) => [group.groupId, group]));
  const offsets = await committedOffsets(brokers, coordinator, idsOf('classic', 'consumer', 'streams'));
  return batch.map((listed) => {
    const answer = offsets.get(listed.groupId);
    return {
      listed,
      group: groups.get(listed.groupId) ?? groupFromListing(listed),
      committed: answer?.errorCode ? explainErrorCode(answer.errorCode) : (answer?.offsets ?? []),
    };
  });
}

/** An older broker answers for only one group at a time, so this asks until every group has its offsets. */
async function committedOffsets(
  brokers: Brokers,
  coordinator: Address,
  groupIds: string[],
): Promise<Map<string, CommittedOffsets>> {
  const answers: CommittedOffsets[] = [];
  while (answers.length < groupIds.length) {
    const more = await brokers.send(coordinator, offsetFetch(groupIds.slice(answers.length)));
    if (more.length === 0) break;
    answers.push(...more);
  }
  return new Map(answers.map((answer) => [answer.groupId, answer]));
}
