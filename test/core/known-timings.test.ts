import assert from 'node:assert/strict';
import { newEvent } from '../../src/core/model/events';
import type { Group, GroupEvent, Timeouts } from '../../src/core/model/model';
import { fromEpoch } from '../../src/core/model/time';
import { deploy } from '../../src/core/simulate/deploy/deploy';
import { describedGroup } from '../../src/core/simulate/deploy/described';
import type { DeploySpec } from '../../src/core/simulate/deploy/spec';
import { knownTimings } from '../../src/core/simulate/timed/known-timings';
import { SHAPES } from '../rollouts/shapes';
import { filesOf, fixtureBytes, fixtureText, FOLDERS, groupOf, open, recordsOf, roundOf } from '../support/fixtures';

const groupIn = (...paths: string[]) => open(...paths.map(fixtureBytes))[0];
const timeAt = (seconds: number) => fromEpoch(Date.UTC(2026, 0, 31) + 1000 * seconds);
const assertNear = (actual: number | undefined, expected: number, margin: number, what = '') =>
  assert.ok(Math.abs(actual! - expected) <= margin, `${what} ${actual} is not within ${margin} of ${expected}`);

describe('the timeouts that a source shows', () => {
  const OLD_BROKER = 'sticky-v0-double-assignment';
  for (const folder of FOLDERS.filter((name) => name !== OLD_BROKER && filesOf(name).includes('formatter.txt'))) {
    it(`${folder}: records, packets and requests give those of the broker’s last record`, () => {
      const { members } = recordsOf(folder).findLast((record) => record.members?.length > 0);
      const longest = (field: string) => Math.max(...members.map((member) => member[field]));
      const expected = {
        sessionMs: longest('sessionTimeout'),
        rebalanceMs: longest('rebalanceTimeout'),
        heartbeatMs: null,
      };
      for (const file of filesOf(folder).filter((name) => /formatter|0000|pcap|request/.test(name)))
        assert.deepEqual(groupIn(`${folder}/${file}`).timeouts, expected, file);
    });
  }

  const CASES: [string, string[], object][] = [
    ['an old formatter', [`${OLD_BROKER}/formatter.txt`], { sessionTimeout: 4, rebalanceTimeout: 300 }],
    ['kafka-dump-log', ['static-restart/dump-log.txt'], { sessionTimeout: 30, rebalanceTimeout: 300 }],
    ['Java’s settings', ['default-range/app-1.log'], { sessionTimeout: 4, rebalanceTimeout: 300, heartbeat: 0.7 }],
    ['Java’s JoinGroup', ['cooperative-fenced/enricher-a.log'], { sessionTimeout: 4, rebalanceTimeout: 300 }],
    ['kafka-python 2', ['mixed-sticky/py2-1.log'], { sessionTimeout: 4, rebalanceTimeout: 300, heartbeat: 0.7 }],
    ['kafka-python 3', ['mixed-sticky/py3-1.log'], { sessionTimeout: 4, rebalanceTimeout: 300 }],
    [
      'one member’s own',
      ['rebalance-loop/thumb-slow.log'],
      { sessionTimeout: 4, rebalanceTimeout: 2.5, heartbeat: 0.7 },
    ],
    [
      'records and a log together',
      ['static-restart/formatter.txt', 'static-restart/pod-0.log'],
      { sessionTimeout: 30, rebalanceTimeout: 300, heartbeat: 0.7 },
    ],
    [
      'KIP-848: the broker’s heartbeat, and not the unused settings',
      ['kip-848/modern-1.log'],
      { rebalanceTimeout: 300, heartbeat: 0.7 },
    ],
    ['librdkafka’s poll timeout', ['incidents/librdkafka-slow-handler/invoice-c.log'], { rebalanceTimeout: 5 }],
    ['not the time for which librdkafka was frozen', ['incidents/librdkafka-frozen/invoice-c.log'], {}],
    ['not a session that the broker refused', ['incidents/java-bad-session-timeout/invoice-c.log'], {}],
  ];
  for (const [name, paths, expected] of CASES)
    it(name, () => assert.deepEqual(knownTimings(groupIn(...paths)), expected));

  it('takes the newest generation, in any order of files, and the longest among its members', () => {
    const member = (session: number, i: number) =>
      `m${i} -> MemberMetadata(memberId=m${i}, groupInstanceId=None, clientId=c, clientHost=/10.0.0.1, sessionTimeoutMs=${session}, rebalanceTimeoutMs=60000, supportedProtocols=List(range))`;
    const record = (generation: number, ...sessions: number[]) =>
      `g::GroupMetadata(groupId=g, generation=${generation}, protocolType=Some(consumer), currentState=Stable, members=HashMap(${sessions.map(member).join(', ')}))\n`;
    const files = [record(7, 45_000), record(8, 10_000, 20_000, 6000)];
    for (const order of [files, files.toReversed()])
      assert.deepEqual(open(...order)[0].timeouts, { sessionMs: 20_000, rebalanceMs: 60_000, heartbeatMs: null });
  });

  it('forgets the classic timeouts of a group that has moved to KIP-848', () =>
    assert.equal(groupIn('reports/migrated-dump-log.txt').timeouts, undefined));

  it('gives a preview only values that it can play', () => {
    const timeouts: Timeouts = { sessionMs: 6000, rebalanceMs: 2 ** 31 - 1, heartbeatMs: 10_000 };
    const group = { ...describedGroup({ topics: [['t', 6]], replicas: 2, assignors: ['range'] }), timeouts };
    const { timings, sources } = deploy(group, group.rounds[0], { runs: 1 }).clock!;
    assert.deepEqual([timings.sessionTimeout, timings.rebalanceTimeout, timings.heartbeat], [6, 86_400, 3]);
    assert.deepEqual([sources.sessionTimeout, sources.heartbeat], ['source', 'default']);
  });
});

describe('the start-up of an earlier deploy', () => {
  /** "-a@1 +b@9" means that a leaves at 1 s, and b joins at 9 s. "!a@1" means that a times out. */
  const logged = (story: string): Group => ({
    ...groupOf(),
    events: story.split(' ').map((word) => {
      const [memberId, seconds] = word.slice(1).split('@');
      const kind = { '+': 'member-joined', '-': 'member-left', '!': 'member-removed' }[word[0]] as GroupEvent['kind'];
      return newEvent({ kind, reportedBy: 'coordinator', memberId, at: timeAt(Number(seconds)) });
    }),
  });

  it('is near the truth in real rollouts of a Deployment, and unknown for static members', () => {
    const groups = open(fixtureText('rollouts/server.log'));
    assert.equal(groups.length, 4);
    for (const group of groups) {
      const shape = SHAPES[group.groupId!.replace(/-run\d$/, '')];
      const known = knownTimings(group, shape.shutdown);
      if (shape.static) assert.deepEqual(known, {});
      else {
        assertNear(known.startup, shape.startup, 0.15 * shape.startup);
        assertNear(known.startupJitter, shape.startupJitter, 0.5 * shape.startupJitter);
      }
    }
  });

  it('is the mean of the gaps of 3.7 and 4.1 s in a real log, plus the shutdown', () => {
    const group = groupIn('incidents/java-healthy-deploy/server.log');
    assert.deepEqual([knownTimings(group), knownTimings(group, 5)], [{ startup: 4.9 }, { startup: 8.9 }]);
  });

  it('is unknown in real logs of crashes, loops and scaling', () => {
    const folders = ['rebalance-loop', 'cooperative-scale', 'rolling-deploy-new-topic', 'static-restart', 'kip-848'];
    const incidents = ['java-all-crash', 'java-slow-handler', 'kafkajs-healthy-scale', 'kip-848-slow-handler'];
    for (const folder of [...folders, ...incidents.map((name) => `incidents/${name}`)])
      assert.equal(knownTimings(groupIn(`${folder}/server.log`)).startup, undefined, folder);
  });

  const STORIES: [string, string, number | undefined][] = [
    ['Recreate counts from the last leave', '-a@0 -b@4 +c@23 +d@25', 20],
    ['a StatefulSet adds no shutdown', '-a@0 +c@20 -b@30 +d@50', 20],
    ['the newest deploy counts', '-a@0 -b@0 +c@20 +d@20 -c@60 -d@60 +e@68 +f@68', 8],
    ['a later restart of one member is passed over', '-a@0 -b@0 +c@20 +d@20 -c@900 +e@903', 20],
    ['a minority is no deploy', '+a@0 +b@0 +c@0 +d@0 +e@0 -a@900 -b@900 +f@920 +g@920', undefined],
    ['a stop of an hour is no start-up', '-a@0 -b@0 +c@3600 +d@3600', undefined],
    ['killed pods do not show when they stopped', '!a@0 !b@0 +c@20 +d@20', undefined],
    ['members that come back under their ids did not restart', '-a@0 -b@0 +a@20 +b@20', undefined],
    ['gaps that differ widely show nothing', '-a@0 +d@5 -b@10 +e@40 -c@50 +f@150', undefined],
    ['a surge of all pods shows no gap', '+c@10 +d@11 -a@16 -b@17', undefined],
  ];
  for (const [name, story, startup] of STORIES)
    it(name, () => assert.equal(knownTimings(logged(story)).startup, startup));

  it('comes from the rounds of a history, if the gaps are long beside a heartbeat', () => {
    const history = (gap: number) => {
      const times = [0, 1000, 1000 + gap, 1100, 1100 + gap, 1200, 1200 + gap];
      const rounds = ['abc', 'bc', 'bcd', 'cd', 'cde', 'de', 'def'].map((ids, i) => {
        const members = Object.fromEntries([...ids].map((id) => [id, { topics: ['t'] }]));
        return roundOf('range', members, { generation: i + 1, at: timeAt(times[i]) });
      });
      return groupOf(...rounds);
    };
    assert.deepEqual([knownTimings(history(30)), knownTimings(history(8))], [{ startup: 30 }, {}]);
  });

  /** What the coordinator would log of one simulated run. */
  function simulated(replicas: number, spec: DeploySpec): Group {
    const group = describedGroup({ topics: [['t', replicas]], replicas, assignors: ['range'] });
    const { events } = deploy(group, group.rounds[0], { ...spec, runs: 1 }).clock!;
    const signs = { joined: '+new-', left: '-old-', expired: '!old-' };
    return logged(events.flatMap(({ kind, name, at }) => (signs[kind] ? `${signs[kind]}${name}@${at}` : [])).join(' '));
  }

  const ROLLOUTS: DeploySpec[] = [
    {},
    { maxSurge: '1', maxUnavailable: '0' },
    { maxSurge: '2', maxUnavailable: '1' },
    { recreate: true },
    { statefulSet: true },
  ];

  it('recovers the start-up of seeded runs, with the default shutdown', () => {
    for (const rollout of ROLLOUTS) {
      for (let seed = 1; seed <= 10; seed++) {
        const known = knownTimings(simulated(12, { ...rollout, startup: 20, startupJitter: 3, seed }));
        assertNear(known.startup, 20, 2, JSON.stringify({ rollout, seed }));
      }
      assert.equal(knownTimings(simulated(12, { ...rollout, startup: 20, startupJitter: 0 })).startup, 20);
    }
  });

  it('gives no wrong figure for killed pods, or for pods that stop more slowly than they start', () => {
    for (const rollout of ROLLOUTS) {
      for (let seed = 1; seed <= 10; seed++) {
        const what = JSON.stringify({ rollout, seed });
        assert.deepEqual(knownTimings(simulated(12, { ...rollout, killed: true, seed })), {}, what);
        const { startup = 8 } = knownTimings(simulated(12, { ...rollout, startup: 8, shutdown: 15, seed }), 15);
        assertNear(startup, 8, 2, what);
      }
    }
  });
});
