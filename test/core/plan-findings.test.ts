// For each finding about a plan or a mix of clients: a group that raises it, and a near miss.
import assert from 'node:assert/strict';
import { newEvent } from '../../src/core/model/events';
import { parseTime } from '../../src/core/model/time';
import { currentAlarms, diagnose } from '../../src/core/diagnose/diagnose';
import { mergeRounds } from '../../src/core/model/merge';
import type { Group, Round } from '../../src/core/model/model';
import { toRecord } from '../../src/core/model/partitions';
import { newRound } from '../../src/core/model/round';
import { groupOf, roundOf } from '../support/fixtures';
import * as wire from '../support/wire';

const has = (assigned: wire.ByTopic, more = {}) => ({ topics: Object.keys(assigned), assigned, ...more });
const t = (...indexes: number[]) => has({ t: indexes });
const found = (code: string, ...rounds: Round[]) =>
  diagnose(groupOf(...rounds))
    .filter((finding) => finding.code === code)
    .map(({ severity, members, partitions }) => [severity, members.join(), toRecord(partitions)]);
const offering = (round: Round, ...lists: string[][]): Round => ({
  ...round,
  members: round.members.map((member, i) => ({ ...member, protocols: lists[i] })),
});

describe('unassigned-partition', () => {
  const check = (...rounds: Round[]) => found('unassigned-partition', ...rounds);
  const counted = (count: number, more = {}) => ({ partitionCounts: [['t', count]], ...more });

  it('a hole in the plan, but not in a follower’s part of it', () => {
    const members = { a: t(0), b: t(2) };
    assert.deepEqual(check(roundOf('sticky', members, { leader: 'a' })), [['warning', 'a', { t: [1] }]]);
    assert.deepEqual(check(roundOf('sticky', members, { hasAllMembers: false })), []);
  });

  it('not in a cooperative handover, unless nobody held it', () => {
    const holding = (owned) => roundOf('cooperative-sticky', { a: has({ t: [0, 2] }, { owned }), b: t() });
    assert.deepEqual(check(holding({ t: [0, 1, 2] })), []);
    assert.deepEqual(check(holding({ t: [0, 2] })), [['warning', '', { t: [1] }]]);
  });

  it('the last partition if the round before had it, but not if the topic grew', () => {
    const now = () => roundOf('range', { a: t(0), b: t(1) }, counted(4));
    assert.deepEqual(check(roundOf('range', { a: t(0, 1, 2) }), now()), [['warning', '', { t: [2] }]]);
    assert.deepEqual(check(roundOf('range', { a: t(0, 1) }), now()), []);
  });

  it('a topic that nobody has, but not one that may not exist', () => {
    const members = { a: has({ u: [0] }), b: { topics: ['t', 'u'], assigned: { u: [1] } } };
    assert.deepEqual(check(roundOf('range', members, counted(2))), [['warning', '', { t: [0, 1] }]]);
    assert.deepEqual(check(roundOf('range', members)), []);
  });

  it('a topic that a static member restarted with, but not the same topics again', () => {
    const [first, second] = ['1', '2'].map((digit) => `pod-${digit.repeat(8)}-0000-0000-0000-000000000000`);
    const record = (memberId: string, topics: string[]) =>
      roundOf(
        'sticky',
        { [memberId]: { topics, groupInstanceId: 'pod', assigned: { u: [0] } } },
        counted(1, { generation: 3 }),
      );
    const restartedWith = (...topics: string[]) =>
      check(...mergeRounds([record(first, ['u']), record(second, topics)]));
    assert.deepEqual(restartedWith('u', 't'), [['warning', first, { t: [0] }]]);
    assert.deepEqual(restartedWith('u'), []);
  });

  it('not in Streams, and damaged numbers cost nothing', () => {
    assert.deepEqual(check(roundOf('stream', { a: t(0), b: t(2) })), []);
    assert.deepEqual(check(roundOf('sticky', { a: t(0), b: t(2 ** 31 - 1) })), []);
  });
});

describe('imbalance', () => {
  const check = (...args: Parameters<typeof roundOf>) => found('imbalance', roundOf(...args));

  it('a gap of two is a warning under sticky and an info under range, and a gap of one is nothing', () => {
    const members = { a: t(0, 1, 2), b: t(3) };
    assert.deepEqual(check('sticky', members), [['warning', 'a,b', {}]]);
    assert.deepEqual(check('range', members), [['info', 'a,b', {}]]);
    assert.deepEqual(check('sticky', { a: t(0, 1), b: t(2) }), []);
  });

  it('not where the subscriptions force it, as in KIP-54’s second example', () => {
    const members = {
      c0: has({ t0: [0] }),
      c1: { topics: ['t0', 't1'], assigned: { t1: [0, 1] } },
      c2: { topics: ['t0', 't1', 't2'], assigned: { t2: [0, 1, 2] } },
    };
    assert.deepEqual(check('sticky', members), []);
  });

  it('an info where only a chain of moves evens it out', () => {
    const members = { a: has({ t: [0, 1, 2] }), b: has({ t: [3], u: [0] }), c: has({ u: [1] }) };
    assert.deepEqual(check('sticky', members), [['info', 'a,c', {}]]);
  });

  it('not during a handover, nor while KIP-848 reconciles', () => {
    assert.deepEqual(
      check('cooperative-sticky', { a: has({ t: [0, 1] }, { owned: { t: [0, 1, 2, 3] } }), b: t() }),
      [],
    );
    const at = (assignmentEpoch: number) =>
      check('uniform', { a: t(0, 1), b: t() }, { type: 'kip-848', groupEpoch: 2, assignmentEpoch });
    assert.deepEqual([at(1), at(2)], [[], [['info', 'a,b', {}]]]);
  });
});

describe('infos about a plan', () => {
  it('idle-member, but not one that waits for a handover', () => {
    assert.deepEqual(found('idle-member', roundOf('sticky', { a: t(0), b: t() })), [['info', 'b', {}]]);
    const waiting = roundOf('cooperative-sticky', { a: has({ t: [0] }, { owned: { t: [0, 1] } }), b: t() });
    assert.deepEqual(found('idle-member', waiting), []);
  });

  it('subscription-mismatch names the few, and the order of topics is nothing', () => {
    const check = (...topics: string[]) =>
      found(
        'subscription-mismatch',
        roundOf('sticky', { a: { topics }, b: { topics: ['t', 'u'] }, c: { topics: ['t', 'u'] } }),
      );
    assert.deepEqual([check('t'), check('u', 't')], [[['info', 'a', {}]], []]);
  });

  it('topic-skew, but not where each topic is spread', () => {
    const check = (a, b) =>
      found(
        'topic-skew',
        roundOf('sticky', { a: { topics: ['t', 'u'], assigned: a }, b: { topics: ['t', 'u'], assigned: b } }),
      );
    assert.deepEqual(check({ t: [0, 1, 2, 3] }, { u: [0, 1, 2] }), [['info', 'a', { t: [0, 1, 2, 3] }]]);
    assert.deepEqual(check({ t: [0, 1, 2], u: [0] }, { t: [3], u: [1, 2] }), []);
  });

  it('needless-moves, but not for the least, nor across rounds that are missing', () => {
    const check = (members, generation = 2) =>
      found(
        'needless-moves',
        roundOf('range', { a: t(0, 1, 2), b: t(3, 4, 5) }, { generation: 1 }),
        roundOf('range', members, { generation }),
      );
    const ranged = { a: t(0, 1), b: t(2, 3), c: t(4, 5) };
    assert.deepEqual(check(ranged), [['info', '', {}]]);
    assert.deepEqual(check({ a: t(0, 1), b: t(3, 4), c: t(2, 5) }), []);
    assert.deepEqual(check(ranged, 4), []);
  });

  it('sticky-not-in-use names who stands in the way, and needs a sticky offer', () => {
    const check = (...lists: string[][]) =>
      found('sticky-not-in-use', offering(roundOf('range', { a: t(0), b: t(1) }, { generation: 1 }), ...lists));
    assert.deepEqual(check(['sticky', 'range'], ['range']), [['info', 'b', {}]]);
    assert.deepEqual(check(['range', 'roundrobin'], ['range']), []);
  });
});

describe('lost-stickiness', () => {
  const java = { topics: ['t'], userData: wire.sticky({ t: [0] }, 4), generation: 4, assigned: { t: [0] } };
  const python3 = (index: number) => ({
    ...t(index),
    version: 0,
    userData: wire.cat(wire.int16(1), wire.sticky({ t: [index] }, 4)),
  });
  const losers = (protocol: string, a, b, leaderClient: string | null = null) =>
    found('lost-stickiness', roundOf(protocol, { a, b }, { leader: 'a', leaderClient })).map(([, member]) => member);

  it('kafka-python 3 and Java drop each other’s claims, but not their own', () => {
    assert.deepEqual(losers('sticky', java, python3(1)), ['b']);
    assert.deepEqual(losers('sticky', python3(1), java), ['b']);
    const [a, b] = [0, 1].map((index) => ({ ...python3(index), assignmentVersion: 0 }));
    assert.deepEqual(losers('sticky', a, b), []);
  });

  it('Sarama under Java, from its first round, but not a new Java member', () => {
    assert.deepEqual(losers('sticky', java, { ...t(1), version: 2 }), ['b']);
    for (const version of [0, 1, 3]) assert.deepEqual(losers('sticky', java, { ...t(1), version }), []);
  });

  it('a claim with no generation under Java 3.3, but not under 3.5', () => {
    const undated = { ...t(1), version: 0, userData: wire.sticky({ t: [1] }, -1) };
    assert.deepEqual(
      ['java-3.3.2', 'java-3.5.0'].map((client) => losers('sticky', java, undated, client)),
      [['b'], []],
    );
  });

  it('an old librdkafka under cooperative Java 3.3, and an old Java under franz-go', () => {
    const old = (userData) => ({ ...t(1), version: 1, owned: { t: [1] }, userData });
    const check = (b, client) => losers('cooperative-sticky', t(0), b, client);
    const [librdkafka, oldJava] = [old(wire.sticky({ t: [1] }, 4)), old(wire.int32(4))];
    assert.deepEqual([check(librdkafka, 'java-3.3.2'), check(oldJava, 'franz-go')], [['b'], ['b']]);
    assert.deepEqual([check(librdkafka, 'java-4.4.0'), check(oldJava, 'java-3.3.2')], [[], []]);
  });
});

describe('no-common-assignor', () => {
  it('a request that the others leave nothing, but not one with a fallback', () => {
    const requests = roundOf('sticky', { a: { topics: [] }, b: { topics: [] } }, { hasAllMembers: false });
    assert.deepEqual(found('no-common-assignor', offering(requests, ['range'], ['sticky'])), [['error', 'b', {}]]);
    assert.deepEqual(found('no-common-assignor', offering(requests, ['range'], ['sticky', 'range'])), []);
  });

  it('a refusal stands until that client has joined', () => {
    const member = (clientId: string) => ({ ...roundOf('range', { [`${clientId}-id`]: t() }).members[0], clientId });
    const timeAt = (text: string) => parseTime(`${text}:00.0`, 'file 1');
    const refusal = { kind: 'join-refused', cause: 'no-common-assignor', reportedBy: 'coordinator' } as const;
    const after = (clientId: string): Group => ({
      ...groupOf(
        newRound({ generation: 1, at: timeAt('10:00'), members: [member('old')] }),
        newRound({ generation: 2, at: timeAt('10:02'), members: [member('old'), member(clientId)] }),
      ),
      events: [newEvent({ ...refusal, clientId: 'new', protocols: ['sticky'], at: timeAt('10:01') })],
    });
    assert.deepEqual(
      currentAlarms(after('other')).map(({ code, members }) => [code, members]),
      [['no-common-assignor', ['new']]],
    );
    assert.deepEqual(
      diagnose(after('new')).map(({ generation, isPast }) => [generation, isPast]),
      [[1, true]],
    );
    const early = after('new');
    early.events[0].at = timeAt('09:00');
    assert.deepEqual(currentAlarms(early), []);
  });
});
