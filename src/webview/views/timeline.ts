// The timeline of the History tab.
import type { Severity } from '../../core/diagnose/finding';
import type { Round } from '../../core/model/model';
import { durationInWords, plural } from '../../core/words';
import { mainAlarms } from '../../report/groups';
import { timelineOf } from '../../report/timeline/group-timeline';
import type { Timeline } from '../../report/timeline/timeline';
import { type Viewport, visiblePart, type VisibleTimeline } from '../../report/timeline/visible';
import { filterWords } from './filter';
import type { LoadedGroup } from './loaded-group';
import { allFindingsOf } from './summary';

export interface TimelineView extends VisibleTimeline {
  /** The most severe finding of the whole history, if there is one. */
  alarm: { severity: Severity; title: string } | null;
  summary: string;
  /** False for a snapshot, as the files that it names are on another machine. */
  canOpenLines: boolean;
}

/** Null if the source has no times. A filter that matches no lane, such as a topic's name, leaves all the lanes. */
export function timelineView(
  loaded: LoadedGroup,
  _: Round | undefined,
  filter: string,
  viewport: Viewport,
): TimelineView | null {
  const whole = loaded.remember('timeline', [], () => timelineOf(loaded.group));
  if (!whole) return null;
  const words = filterWords(filter);
  const matching = whole.lanes.filter(({ name }) => words.some((word) => name.toLowerCase().includes(word)));
  const alarm = loaded.remember('gravest finding', [], () => mainAlarms(allFindingsOf(loaded)).at(0));
  return {
    ...visiblePart(matching.length > 0 ? { ...whole, lanes: matching } : whole, viewport),
    alarm: alarm ? { severity: alarm.severity, title: alarm.title } : null,
    summary: summaryOf(whole),
    canOpenLines: !loaded.group.snapshot,
  };
}

/** "5 rebalances and 31 events in 48 s. The longest rebalance took 3 s." */
function summaryOf({ from, to, bands, lanes }: Timeline): string {
  const eventCount = lanes.reduce((sum, { marks }) => sum + marks.length, 0);
  const counts = [bands.length > 0 && plural(bands.length, 'rebalance'), eventCount > 0 && plural(eventCount, 'event')];
  const longest = bands.reduce((most, band) => Math.max(most, band.to - band.from), 0);
  const sentence = `${counts.filter(Boolean).join(' and ')}${to > from ? ` in ${durationInWords(to - from)}` : ''}.`;
  if (longest === 0) return sentence;
  return `${sentence} The ${bands.length > 1 ? 'longest ' : ''}rebalance took ${durationInWords(longest)}.`;
}
