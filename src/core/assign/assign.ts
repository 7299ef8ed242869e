import { findAssignor } from './assignors';
import { type AssignInput, toDenseGroup } from './dense-group';
import { findLeader } from './leaders';
import { Plan } from './plan';

export interface AssignOptions {
  /** The leader's client, such as `java-4.4`. The default is the newest Java. */
  leader?: string;
  /** The default is the input's protocol. */
  assignor?: string;
}

/** One round of a rebalance, from what its leader receives. */
export function assign(input: AssignInput, options: AssignOptions = {}): Plan {
  const assignor = findAssignor(options.assignor ?? input.protocol);
  const leader = findLeader(options.leader);
  const group = toDenseGroup(input, leader);
  return new Plan(group, assignor.assign(group, leader));
}
