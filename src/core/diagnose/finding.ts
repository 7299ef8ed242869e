import type { NameOf } from '../group/member';
import type { Claim, Member, Round, Where } from '../group/model';
import type { Partitions } from '../group/partitions';

export type Severity = 'error' | 'warning' | 'info';

export const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info'];

export interface Finding {
  code: string;
  severity: Severity;
  generation: number | null;
  round: Round;
  /** The ids of the members at fault. */
  members: string[];
  partitions: Partitions;
  /** What happened, and to whom. */
  title: string;
  /** What it costs, and what to do. */
  details: string[];
  where: Where | null;
}

export interface Claimant {
  member: Member;
  claim: Claim;
}

/** A round, with what several rules need worked out once. */
export interface Scene {
  round: Round;
  nameOf: NameOf;
  /** Sorted by name. */
  claimants: Claimant[];
  claimantsOf: (topic: string, partition: number) => readonly Claimant[];
}

export type Rule = (scene: Scene) => Omit<Finding, 'generation' | 'round' | 'where'>[];
