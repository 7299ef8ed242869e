import assert from 'node:assert/strict';
import { newEvent } from '../../src/core/model/events';
import type { GroupEvent } from '../../src/core/model/model';
import { fromEpoch, parseTime } from '../../src/core/model/time';
import { timelineOf } from '../../src/report/timeline/group-timeline';
import { visiblePart } from '../../src/report/timeline/visible';
import { LoadedGroup } from '../../src/webview/views/loaded-group';
import { QUESTIONS } from '../../src/webview/worker/questions';
import { fixtureText, groupOf, open } from '../support/fixtures';

const withEvents = (events: GroupEvent[]) => ({ ...groupOf(), events });
const joinAt = (time: string, file: string) =>
  newEvent({ kind: 'member-joined', reportedBy: 'coordinator', clientId: 'a', at: parseTime(time, file) });

describe('the timeline', () => {
  const log = fixtureText('rebalance-loop/server.log');
  const [group] = open(log);

  it('has a band for each rebalance, from "Preparing" to "Stabilized"', () => {
    const { bands, caveats } = timelineOf(group)!;
    assert.equal(bands.length, log.match(/Stabilized group/g)!.length);
    // The log has 20:12:37,609 to 37,629 and 20:12:41,321 to 41,874.
    assert.deepEqual(
      bands.slice(0, 2).map(({ from, to }) => to - from),
      [20, 553],
    );
    assert.deepEqual(caveats, []);
  });

  it('keeps a member in one lane through all its ids, with a gap for each absence', () => {
    const lanes = timelineOf(group)!.lanes.filter(({ name }) => name.startsWith('thumb-slow'));
    assert.equal(lanes.length, 1);
    assert.equal(lanes[0].periods.length, log.match(/Adding new member thumb-slow/g)!.length);
    const first = lanes[0].marks.find(({ kind }) => kind === 'trouble')!;
    assert.match(log.split('\n')[first.where!.line - 1], /LeaveGroup.*thumb-slow|thumb-slow.*LeaveGroup/);
  });

  it('says so if its times are on different clocks', () => {
    const caveatsOf = (zone: string) =>
      timelineOf(withEvents([joinAt(`2026-01-01 10:00:00${zone}`, 'x'), joinAt('2026-01-01 10:00:05Z', 'y')]))!.caveats;
    assert.match(caveatsOf('').join(), /cannot be compared/);
    assert.deepEqual(caveatsOf('+02:00'), []);
  });

  it('runs past midnight in a log with no dates', () => {
    const { from, to } = timelineOf(withEvents([joinAt('23:59:59.000', 'x'), joinAt('00:00:01.000', 'x')]))!;
    assert.equal(to - from, 2000);
  });

  it('is absent with no times, and opens no line of a snapshot', () => {
    assert.equal(timelineOf(withEvents([joinAt('', 'x')])), null);
    const canOpen = (each) =>
      QUESTIONS.timelineView(new LoadedGroup(each), undefined, '', { pixels: 800, page: 0 })!.canOpenLines;
    assert.deepEqual([canOpen(group), canOpen({ ...group, snapshot: {} })], [true, false]);
  });

  it('draws a bounded part of 100,000 events and 1,000 members, and counts every event', () => {
    const events = Array.from({ length: 100_000 }, (_, i) =>
      newEvent({
        kind: Math.floor(i / 1000) % 2 ? 'member-left' : 'member-joined',
        reportedBy: 'coordinator',
        clientId: `pod-${i % 1000}`,
        at: fromEpoch(1e12 + 100 * i),
      }),
    );
    const timeline = timelineOf(withEvents(events))!;
    const { lanes, laneCount } = visiblePart(timeline, { pixels: 960, page: 39 });
    assert.deepEqual([laneCount, lanes.length, lanes.at(-1)!.name], [1000, 25, 'pod-999']);
    for (const { stacks } of lanes) {
      assert.ok(stacks.length <= 30);
      assert.equal(
        stacks.reduce((sum, { count }) => sum + count, 0),
        100,
      );
    }
    const zoomed = visiblePart(timeline, { pixels: 960, page: 0, period: { from: 1e12, to: 1e12 + 250_000 } });
    assert.deepEqual(
      zoomed.lanes[0].stacks.map(({ count }) => count),
      [1, 1, 1],
    );
  });
});
