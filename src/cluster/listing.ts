// Which groups there are, and which broker coordinates each.
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../core/errors';
import type { GroupListing } from '../core/model/model';
import { compareNames, listOf, printable } from '../core/words';
import { type Address, formatAddress } from './address';
import { type Brokers, orFailure } from './brokers';
import { explainErrorCode } from './error-codes';
import { describeGroups, listGroups as listGroupsRequest } from './requests/groups';
import { ErrorCode } from './requests/request';

export interface GroupWithCoordinator extends GroupListing {
  coordinator: Address;
}

export interface GroupList {
  groups: GroupWithCoordinator[];
  /** One message for each broker that could not be asked. That broker's groups are missing from `groups`. */
  problems: string[];
}

export async function listGroups(brokers: Brokers): Promise<GroupList> {
  return mergeLists(await listAtEveryBroker(brokers));
}

/** Finds one group, without waiting for the other brokers once one broker has listed it. */
export async function findGroup(brokers: Brokers, groupId: string): Promise<GroupWithCoordinator> {
  const answers = await listAtEveryBroker(brokers);
  const matches = answers.map(async (answer) => {
    const groups = await answer;
    const found = Array.isArray(groups) && groups.find((group) => group.groupId === groupId);
    if (!found) throw new Error('This broker does not list the group.');
    return found;
  });
  return Promise.any(matches).catch(async () => {
    throw new UserError(printable(await explainMissingGroup(brokers, groupId, answers)));
  });
}

/** One broker's groups, or the reason why the broker could not list them. */
type PendingList = Promise<GroupWithCoordinator[] | UserError>;

async function listAtEveryBroker(brokers: Brokers): Promise<PendingList[]> {
  return (await brokers.metadata()).brokers.map((address) => orFailure(listGroupsAtBroker(brokers, address)));
}

async function mergeLists(pending: PendingList[]): Promise<GroupList> {
  const answers = await Promise.all(pending);
  const failures = answers.filter((answer) => answer instanceof UserError);
  if (failures.length === answers.length)
    throw failures.at(0) ?? new UserError('The cluster has no brokers yet. Try again in a moment.');
  // While a coordinator moves, two brokers can list one group.
  const groups = new Map(
    answers.flatMap((answer) => (Array.isArray(answer) ? answer : [])).map((group) => [group.groupId, group]),
  );
  return {
    groups: [...groups.values()].sort((a, b) => compareNames(a.groupId, b.groupId)),
    problems: failures.map(({ message }) => message),
  };
}

async function listGroupsAtBroker(brokers: Brokers, coordinator: Address): Promise<GroupWithCoordinator[]> {
  let answer = await brokers.send(coordinator, listGroupsRequest);
  for (let tries = 1; tries < 10 && answer.errorCode === ErrorCode.COORDINATOR_LOAD_IN_PROGRESS; tries++) {
    await sleep(300);
    answer = await brokers.send(coordinator, listGroupsRequest);
  }
  if (answer.errorCode !== ErrorCode.NONE)
    throw new UserError(`${formatAddress(coordinator)} cannot list its groups. ${explainErrorCode(answer.errorCode)}`);
  return answer.groups.map((group) => ({ ...group, coordinator }));
}

/**
 * ListGroups also leaves out a group that the user may not describe, and a group whose coordinator is moving.
 * DescribeGroups tells those two cases apart from a group that does not exist.
 */
async function explainMissingGroup(brokers: Brokers, groupId: string, answers: PendingList[]): Promise<string> {
  const { groups, problems } = await mergeLists(answers);
  const prefix = `${groupId} cannot be read.`;
  if (problems.length > 0) return `${prefix} No broker that answers has such a group. ${problems[0]}`;
  const described = await Promise.all(
    (await brokers.metadata()).brokers.map((address) => brokers.send(address, describeGroups([groupId]))),
  );
  const unauthorized = described.flat().find(({ errorCode }) => errorCode === ErrorCode.GROUP_AUTHORIZATION_FAILED);
  if (unauthorized) return `${prefix} ${explainErrorCode(unauthorized.errorCode)}`;
  if (!described.flat().some(({ errorCode, state }) => errorCode === ErrorCode.NONE && state === 'Dead'))
    return `${prefix} No broker coordinates it. Its coordinator is down or moving, or the cluster has never had a group. Try again in a moment.`;
  const names = listOf(
    groups.map((group) => group.groupId),
    8,
  );
  return `The cluster has no group "${groupId}". ${names ? `Its groups are ${names}.` : 'It lists no groups at all.'} Check the name. The group may also have been deleted, or have expired.`;
}
