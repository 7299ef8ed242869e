import { UserError } from '../errors';
import { listOf, printable } from '../words';
import type { DenseGroup } from './dense-group';
import type { Leader } from './leaders';
import type { Ownership } from './ownership';
import { assignRange, assignRoundRobin } from './stateless';
import { assignSticky } from './sticky';

export interface Assignor {
  name: string;
  /** Members keep their partitions through a rebalance, so one that moves takes two rounds. */
  isCooperative: boolean;
  assign(group: DenseGroup, leader: Leader): Ownership;
}

export const ASSIGNORS: readonly Assignor[] = [
  { name: 'sticky', isCooperative: false, assign: (group, leader) => assignSticky(group, leader, false) },
  { name: 'cooperative-sticky', isCooperative: true, assign: (group, leader) => assignSticky(group, leader, true) },
  { name: 'range', isCooperative: false, assign: assignRange },
  { name: 'roundrobin', isCooperative: false, assign: assignRoundRobin },
];

export function findAssignor(name: string): Assignor {
  const assignor = ASSIGNORS.find((each) => each.name === name);
  if (assignor) return assignor;
  const names = listOf(
    ASSIGNORS.map((each) => each.name),
    Infinity,
  );
  throw new UserError(`There is no model of the assignor "${printable(name)}". Choose one of ${names}.`);
}
