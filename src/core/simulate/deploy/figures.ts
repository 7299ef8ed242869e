import type { OwnershipTracker } from '../ownership-tracker';
import type { Simulator } from '../simulator';
import type { PauseTimes } from '../timed/pause-tracker';

export interface DeployCounts {
  /** How far the generation or the epoch rises, so a cooperative handover counts too. */
  rebalances: number;
  /** Changes of owner, added up. */
  moved: number;
  /** How often a partition stops being read. All the partitions of an eager member do so in every rebalance. */
  pauses: number;
  /** The most changes of owner that any one partition has. */
  mostMoves: number;
  /** The most partitions that any one member holds at any step. */
  peakLoad: number;
}

export interface DeployTimes extends PauseTimes {
  /** Until the last new replica is available, and the group has settled. */
  durationSeconds: number;
}

/** A deploy that is played one replica at a time has no clock, and so no times. */
export type DeployFigures = DeployCounts & Partial<DeployTimes>;

export function countsOf({ steps, peakLoad }: Simulator, owners: OwnershipTracker): DeployCounts {
  return {
    rebalances: steps.filter(({ generation }) => generation !== null).length,
    moved: steps.reduce((sum, { moved }) => sum + moved, 0),
    pauses: steps.reduce((sum, { paused }) => sum + paused, 0),
    mostMoves: owners.moves.reduce((most, moves) => Math.max(most, moves), 0),
    peakLoad,
  };
}
