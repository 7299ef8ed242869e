// Runs an assignor as a named client would.
import { type Assignor, findAssignor } from '../assign/assignors';
import { type ClaimOutcome, claimOutcomes } from '../assign/claim-outcomes';
import type { DenseGroup } from '../assign/dense-group';
import { type AssignInput, checkInput } from '../assign/input';
import { Plan } from '../assign/plan';
import { readGroup } from '../assign/read-group';
import { type ClientModel, wasCompared } from './client-model';
import { findClient } from './clients';
import { NEWEST_JAVA } from './java';

export interface AssignOptions {
  /** The leader's client, such as `java-4.4`. The default is the newest Java. */
  leader?: string;
  /** The default is the input's protocol. */
  assignor?: string;
}

/** @internal */
export const RANDOM_PLAN =
  'This leader’s plan differs from run to run. Other partitions may move than those shown, and at times more or fewer.';

/** Makes the plan for one round of a rebalance, from what the group's leader receives. */
export function assign(input: AssignInput, options: AssignOptions = {}): Plan {
  const { assignor, client, group } = prepare(input, options);
  const algorithm = client.algorithms?.[assignor.name];
  const ownership = algorithm ? algorithm(group) : assignor.assign(group);
  if (ownership.isRandom) group.caveats.add(RANDOM_PLAN);
  return new Plan(group, ownership, assignor.isShipped ? caveatsOf(input, group, assignor, client) : []);
}

/**
 * What the leader makes of each claim on one partition.
 * @internal
 */
export function explainClaims(
  input: AssignInput,
  options: AssignOptions,
  topic: string,
  partition: number,
): ClaimOutcome[] {
  const { assignor, group } = prepare(input, options);
  return claimOutcomes(group, assignor, topic, partition);
}

function prepare(
  input: AssignInput,
  options: AssignOptions,
): { assignor: Assignor; client: ClientModel; group: DenseGroup } {
  checkInput(input, options);
  const assignor = findAssignor(options.assignor ?? input.protocol);
  const client = findClient(options.leader);
  // An assignor that no client ships gives the same plan whichever leader is named.
  const leader = assignor.isShipped ? client : NEWEST_JAVA;
  return { assignor, client, group: readGroup(withoutRefusedSubscriptions(input, leader), leader.leaderRules) };
}

/** Version 0 of a subscription, with no topics and no user data. */
const NO_TOPICS = new Uint8Array(10);

/** A member whose subscription the leader refuses stays in the group, and gets nothing. */
function withoutRefusedSubscriptions(input: AssignInput, { refusesSubscription }: ClientModel): AssignInput {
  if (!refusesSubscription) return input;
  const members = input.members.map((member) =>
    refusesSubscription(member.metadata) ? { ...member, metadata: NO_TOPICS, memo: undefined } : member,
  );
  return { ...input, members };
}

function caveatsOf(input: AssignInput, group: DenseGroup, assignor: Assignor, client: ClientModel): string[] {
  const caveats: string[] = [];
  if (!wasCompared(client, assignor.name)) {
    caveats.push(
      assignor.readsClaims
        ? `Claims are ranked as ${client.name} ranks them, but where it places partitions is only approximated.`
        : `The ${assignor.name} assignor of ${client.name} is approximated by Java’s.`,
    );
  }
  const { racks } = client.leaderRules;
  const usesRacks =
    assignor.name !== 'roundrobin' && racks !== 'none' && group.members.some(({ rack }) => rack !== null);
  if (usesRacks && racks === 'optional')
    caveats.push(`Members have racks, and ${client.name} can be set up to place by rack, which is not modelled.`);
  else if (usesRacks && !input.replicaRacks)
    caveats.push('Members have racks, but the replicas’ racks are not known. The real leader may place by rack.');
  else if (usesRacks && racks === 'approximate')
    caveats.push(`${client.name} has faults in placing by rack, which are not modelled.`);
  return [...caveats, ...group.caveats];
}
