// A timeline: things that happened, in lanes along one time axis. These types do not depend on Group.
import type { FileLine } from '../../core/model/model';

/**
 * The kinds of event that a lane draws, the most severe first. Each kind has its own shape, so that colour is never the
 * only difference.
 */
export const MARK_KINDS = ['trouble', 'leave', 'join', 'other'] as const;

export type MarkKind = (typeof MARK_KINDS)[number];

/** Both ends are in milliseconds. The axis shows them as UTC. */
export interface Period {
  from: number;
  to: number;
}

/** Something that happened. If it took no time, or its length is unknown, both of its ends are the same. */
export interface TimelineItem extends Period {
  /** "Member left (poll timeout)" */
  title: string;
  /** The time as the source wrote it. */
  time: string;
  detail: string | null;
  where: FileLine | null;
}

/** An event, drawn as an icon in a lane. */
export interface Mark extends TimelineItem {
  kind: MarkKind;
}

/** A rebalance, drawn as a stripe across all the lanes. */
export interface Band extends TimelineItem {
  /** The few characters that are drawn beside the band. */
  label: string;
}

/** A row of the timeline, for one member or for the coordinator. */
export interface Lane {
  name: string;
  marks: Mark[];
  /** When the lane's member was in the group. An end that the source does not show is infinite. */
  periods: Period[];
}

export type CurvePoint = [at: number, count: number];

/** The bands, and each lane's marks and periods, are sorted by their start. */
export interface Timeline extends Period {
  /** One for each rebalance. A band is drawn across all the lanes. */
  bands: Band[];
  lanes: Lane[];
  /** False if the source has only times of day. The milliseconds then count from a midnight whose date is unknown. */
  hasDates: boolean;
  isUtc: boolean;
  /** True if the milliseconds count from the start of a simulation, and are no time of day. */
  isElapsed?: boolean;
  /** Only for a simulation: how many partitions are unread from each time on. */
  unread?: CurvePoint[];
  /** What the reader must know so as not to misread the picture. */
  caveats: string[];
}
