// The typical run of a deploy, as a timeline with a lane for each consumer.
import { groupBy } from '../../core/collections';
import type { Deploy, DeployClock } from '../../core/simulate/deploy/deploy';
import type { RunEvent } from '../../core/simulate/timed/run';
import { printable } from '../../core/words';
import { elapsedInWords, stepTitles } from '../deploy';
import type { Band, Lane, Mark, MarkKind, Period, Timeline } from './timeline';

const MARKS: Record<RunEvent['kind'], [MarkKind, title: string]> = {
  created: ['other', 'Its pod is created'],
  joined: ['join', 'Joins'],
  restarted: ['join', 'Takes the place of its former self'],
  rejoined: ['other', 'Joins again'],
  refused: ['trouble', 'Is refused'],
  left: ['leave', 'Leaves'],
  stopped: ['leave', 'Stops, but stays in the group as a static member'],
  killed: ['trouble', 'Ends with no LeaveGroup, so it stays in the group'],
  expired: ['trouble', 'Is removed, as its session has ended'],
};

export function deployTimeline(deploy: Deploy, { events, unread, seconds }: DeployClock): Timeline {
  const titles = stepTitles(deploy);
  const bands = deploy.steps.flatMap(({ generation, period }, step): Band | [] => {
    if (generation === null || !period) return [];
    const detail = `${titles[step]}.`;
    return {
      ...inMillis(period),
      label: String(step),
      title: `Step ${step}`,
      time: elapsedInWords(period.from),
      detail,
      where: null,
    };
  });
  const presentAtStart = new Set(deploy.members.slice(0, deploy.steps[0].members).map(({ name }) => name));
  const lanes = [...groupBy(events, ({ name }) => name)].map(([name, own]) =>
    laneOf(name, own, presentAtStart.has(name)),
  );
  return {
    ...inMillis({ from: 0, to: seconds }),
    bands,
    // Old members come first, in the order in which they stop.
    lanes: lanes.toSorted((a, b) => Number(presentAtStart.has(b.name)) - Number(presentAtStart.has(a.name))),
    unread: unread.map(([at, count]) => [1000 * at, count]),
    hasDates: false,
    isUtc: false,
    isElapsed: true,
    caveats: [],
  };
}

function laneOf(name: string, events: readonly RunEvent[], isPresentAtStart: boolean): Lane {
  const marks: Mark[] = [];
  const periods: Period[] = isPresentAtStart ? [{ from: -Infinity, to: Infinity }] : [];
  for (const { at, kind } of events) {
    const millis = 1000 * at;
    if (kind === 'joined') periods.push({ from: millis, to: Infinity });
    if (kind === 'left' || kind === 'expired') periods[periods.length - 1].to = millis;
    const [markKind, title] = MARKS[kind];
    marks.push({
      from: millis,
      to: millis,
      kind: markKind,
      title,
      time: elapsedInWords(at),
      detail: null,
      where: null,
    });
  }
  return { name: printable(name), marks, periods };
}

function inMillis({ from, to }: Period): Period {
  return { from: 1000 * from, to: 1000 * to };
}
