// Checks that the settings of a deploy are ones that its clients can run.
import type { ClientModel } from '../../clients/client-model';
import { UserError } from '../../errors';
import { checkTopicNames } from '../../protocol/topics';
import { listOf, printable } from '../../words';

export const COOPERATIVE = 'cooperative-sticky';

export function isMixed(assignors: readonly string[]): boolean {
  return assignors.includes(COOPERATIVE) && assignors.length > 1;
}

/** The assignors that a new client offers, if it is set up as nearly as it can be like the old client. */
export function inheritedAssignors(assignors: readonly string[], client: ClientModel): readonly string[] {
  const keepsEager = isMixed(assignors) && (!client.acceptsMixedAssignors || !client.assignors.includes(COOPERATIVE));
  return keepsEager ? assignors.filter((name) => name !== COOPERATIVE) : assignors;
}

export function checkStatic(client: ClientModel): void {
  if (!client.hasStaticMembership)
    throw new UserError(`${client.name} has no static membership. Choose another client, or dynamic membership.`);
}

/** Running members must have a list that their client accepts. For the new version, a bad list is reported as a hazard. */
export function checkRunning(assignors: readonly string[], client: ClientModel): readonly string[] {
  checkAssignors('The list of assignors', assignors, client);
  if (isMixed(assignors) && !client.acceptsMixedAssignors)
    throw new UserError(`${client.name} does not take eager and cooperative assignors in one list. Give one kind.`);
  return assignors;
}

export function checkAssignors(field: string, assignors: readonly string[], client: ClientModel): readonly string[] {
  if (assignors.length === 0) throw new UserError(`${field} is empty. Give at least one.`);
  const lacking = assignors.find((name) => !client.assignors.includes(name));
  if (lacking === undefined) return assignors;
  throw new UserError(
    `${field} has "${printable(lacking)}", but the models of ${client.name} are ${listOf(client.assignors)}. Choose from those.`,
  );
}

export function checkTopics(topics: readonly string[]): readonly string[] {
  checkTopicNames(topics);
  if (topics.length === 0) throw new UserError('There are no topics. Give at least one.');
  // Java sends its topics sorted.
  return [...new Set(topics)].sort();
}

/** Runs `find`, and puts the field's name before the message of any error that the user caused. */
export function withFieldName<T>(field: string, find: () => T): T {
  try {
    return find();
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${field}: ${error.message}`) : error;
  }
}
