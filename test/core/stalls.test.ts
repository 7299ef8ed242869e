import assert from 'node:assert/strict';
import { AlarmTracker } from '../../src/core/diagnose/alarms';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { StallTracker } from '../../src/core/diagnose/history/stalls';
import type { Group } from '../../src/core/model/model';
import { groupOf, roundOf } from '../support/fixtures';

interface Reading {
  committed: number;
  end: number;
  owner?: string;
  isOutdated?: boolean;
}

/** Watches one partition for some minutes, and gives the group as it is shown after each minute. */
function watch(minutes: number, readingAt: (minute: number) => Reading): Group[] {
  const tracker = new StallTracker();
  return Array.from({ length: minutes + 1 }, (_, minute) => {
    const { committed, end, owner = 'a', isOutdated } = readingAt(minute);
    const group = {
      ...groupOf(roundOf('range', { [owner]: { topics: ['t'], assigned: { t: [0] } } })),
      state: 'Stable',
      isOutdated,
      offsets: [{ topic: 't', committed: BigInt64Array.of(BigInt(committed)), end: BigInt64Array.of(BigInt(end)) }],
    };
    return { ...group, stalls: tracker.stallsIn(group, minute * 60_000) };
  });
}

const stallsOf = (group: Group) => diagnose(group).filter(({ code }) => code === 'stalled-partition');
const minutesStalled = (groups: Group[]) => groups.flatMap((group, minute) => (stallsOf(group).length ? minute : []));

describe('stalled-partition', () => {
  it('is raised after ten minutes with lag and no commit, and ends with the next commit', () => {
    const groups = watch(14, (minute) => ({ committed: minute < 13 ? 100 : 150, end: 200 + minute }));
    assert.deepEqual(minutesStalled(groups), [11, 12]);
    const [{ severity, title, members, partitions }] = stallsOf(groups[11]);
    assert.deepEqual([severity, members, partitions], ['warning', ['a'], [{ topic: 't', partitions: [0] }]]);
    assert.equal(title, 't-0 has lag, but a has committed nothing for it in over 10 min.');
  });

  it('notifies once, even if the group rebalances for a moment', () => {
    const alarms = new AlarmTracker();
    const groups = watch(20, (minute) => ({ committed: 100, end: 200 + minute, isOutdated: minute === 15 }));
    assert.deepEqual(
      groups.flatMap((group, minute) => alarms.newAlarmsIn(group).map(({ code }) => [minute, code])),
      [[11, 'stalled-partition']],
    );
  });

  const healthy: Record<string, (minute: number) => Reading> = {
    'batches of five minutes': (minute) => ({ committed: 500 * Math.floor(minute / 5), end: 9000 }),
    'a transaction marker at the end': () => ({ committed: 100, end: 101 }),
    'records that arrive after a long quiet': (minute) => ({ committed: 100, end: minute < 25 ? 101 : 900 }),
    'a partition with no commit': () => ({ committed: -1, end: 900 }),
    'owners that each have under ten minutes': (minute) => ({ committed: 1, end: 900, owner: `m${minute >> 3}` }),
  };
  for (const [name, readingAt] of Object.entries(healthy))
    it(`is not raised by ${name}`, () => assert.deepEqual(minutesStalled(watch(30, readingAt)), []));
});
