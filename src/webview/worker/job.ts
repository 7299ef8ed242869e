import type { Group } from '../../core/group/model';
import type { Scenario } from '../../core/whatif/scenario';
import type { Preview } from '../../core/whatif/what-if';

export interface Job {
  /** Left out when the worker has it already. */
  group?: Group;
  roundIndex: number;
  scenario: Scenario;
}

export type Answer = { preview: Preview } | { failure: string };
