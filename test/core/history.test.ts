import assert from 'node:assert/strict';
import fc from 'fast-check';
import { eventsFromCoordinatorReason } from '../../src/core/protocol/reasons';
import { fromEpoch } from '../../src/core/model/time';
import { currentAlarms, diagnose } from '../../src/core/diagnose/diagnose';
import { arrangeFindings } from '../../src/report/findings';
import type { Round } from '../../src/core/model/model';
import { toRecord } from '../../src/core/model/partitions';
import { newRound } from '../../src/core/model/round';
import { changesOf } from '../../src/core/diagnose/history/changes';
import { compareRounds } from '../../src/core/diagnose/history/compare';
import { comparisonInWords } from '../../src/report/history';
import { groupOf, recordedGroup, roundOf } from '../support/fixtures';
import * as wire from '../support/wire';

/** "app.2" is the second process to be called app. */
const idOf = (word: string) => {
  const [name, life = '0'] = word.split('.');
  return `${name}-${life.padStart(8, '0')}-0000-0000-0000-000000000000`;
};
const timeAt = (minutes: number) => fromEpoch(1 + minutes * 60_000);

/** A round for each list of members, so many minutes apart. */
const history = (lists: string[], minutes = 1, protocol = 'range'): Round[] =>
  lists.map((list, i) => {
    const members = list.split(' ').map((word, index) => [idOf(word), { topics: ['t'], assigned: { t: [index] } }]);
    return roundOf(protocol, Object.fromEntries(members), { generation: i + 1, at: timeAt(i * minutes) });
  });
const loopsOf = (rounds: Round[], events = []) =>
  diagnose({ ...groupOf(...rounds), events }).filter(({ code }) => code === 'rebalance-loop');

describe('rebalance-loop', () => {
  const CRASHING = ['a b', 'a', 'a b.1', 'a', 'a b.2', 'a', 'a b.3'];

  it('a member that is replaced three times while another stays, but not twice, nor over days', () => {
    const [{ title, members, isPast }] = loopsOf(history(CRASHING));
    assert.match(title, /b left and was replaced 3 times/);
    assert.deepEqual([members[0], isPast], [idOf('b.3'), false]);
    assert.deepEqual(loopsOf(history(CRASHING.slice(0, 5))), []);
    assert.deepEqual(loopsOf(history(CRASHING, 24 * 60)), []);
  });

  it('is past once the group has moved on, and stands while the group is rebalancing', () => {
    assert.equal(loopsOf(history([...CRASHING, 'a b.3 c', 'a b.3 c d']))[0].isPast, true);
    const rebalancing = { ...groupOf(...history(CRASHING)), state: 'PreparingRebalance', isOutdated: true };
    assert.deepEqual(
      currentAlarms(rebalancing).map(({ code }) => code),
      ['rebalance-loop'],
    );
  });

  it('is seen in looks that have no generation', () => {
    assert.equal(loopsOf(history(CRASHING).map((round) => ({ ...round, generation: null }))).length, 1);
  });

  it('not an autoscaler that adds a member long after it took one away', () =>
    assert.deepEqual(loopsOf(history(CRASHING, 14)), []));

  it('not the same members in generations far apart', () => {
    const sparse = history(Array(6).fill('a b')).map((round, i) => ({ ...round, generation: 100 * i, at: null }));
    assert.deepEqual(loopsOf(sparse), []);
  });

  it('not a scale-out, nor a scale-in', () => {
    const growing = Array.from({ length: 8 }, (_, i) => Array.from({ length: i + 1 }, (_, n) => `app.${n}`).join(' '));
    assert.deepEqual(loopsOf(history([...growing, ...growing.toReversed().slice(1)])), []);
  });

  for (const [kind, nameOf] of Object.entries({
    'one client id': () => 'app',
    'a StatefulSet': (pod) => `pod-${pod}`,
  })) {
    for (const surges of [false, true]) {
      it(`not four deploys in a row, with ${kind}${surges ? ' and a surge' : ''}`, () => {
        let lives = 0;
        const pods = [0, 1, 2, 3].map((pod) => `${nameOf(pod)}.${lives++}`);
        const lists = [pods.join(' ')];
        // Each deploy begins with the pod that the last one ended with.
        for (const pod of [0, 1, 2, 3, 3, 2, 1, 0, 0, 1, 2, 3, 3, 2, 1, 0]) {
          const fresh = `${nameOf(pod)}.${lives++}`;
          lists.push((surges ? [...pods, fresh] : pods.toSpliced(pod, 1)).join(' '));
          pods[pod] = fresh;
          lists.push(pods.join(' '));
        }
        assert.deepEqual(loopsOf(history(lists)), []);
      });
    }
  }

  it('in a coordinator’s log, sessions that end again and again, but not old pods that are killed in turn', () => {
    const logged = (...steps: string[]) =>
      loopsOf(
        steps.map((_, i) => newRound({ generation: i + 1, at: timeAt(i), leader: idOf('first') })),
        steps.flatMap((step, i) => {
          const id = idOf(step.slice(1));
          const reason = step[0] === '+' ? `Adding new member ${id}` : `removing member ${id} on heartbeat expiration`;
          return eventsFromCoordinatorReason(reason, i + 1);
        }),
      );
    assert.match(logged('-app.0', '+app.3', '-app.3', '+app.4', '-app.4')[0].title, /app sent no heartbeat/);
    assert.deepEqual(logged('-app.0', '+app.3', '-app.1', '+app.4', '-app.2', '+app.5'), []);
  });

  it('the same members rebalancing on and on, but not Streams, which probes so', () => {
    const same = Array(6).fill('a b');
    assert.match(loopsOf(history(same))[0].title, /nobody coming or going, 5 times/);
    assert.deepEqual(loopsOf(history(same, 10, 'stream')), []);
  });
});

describe('folding', () => {
  it('makes one line of a claim that is stale in a hundred rounds', () => {
    const claiming = (index: number, generation: number) => ({
      topics: ['t'],
      userData: wire.sticky({ t: [index] }, generation),
    });
    const group = groupOf(
      ...Array.from({ length: 200 }, (_, i) => {
        const slow = i % 2 === 0 && { [idOf(`slow.${i}`)]: claiming(1, i) };
        return roundOf('sticky', { [idOf('a')]: claiming(0, i + 1), ...slow }, { generation: i + 2 });
      }),
    );
    const { shown: present, others } = arrangeFindings(group, diagnose(group));
    assert.deepEqual(
      present.map(({ code }) => code),
      ['rebalance-loop'],
    );
    assert.deepEqual(
      others.map(({ latest, when }) => [latest.code, latest.isPast, when]),
      [['stale-claim', true, '100 rounds, 2 to 200']],
    );
  });
});

describe('moves that were needed', () => {
  it('a cooperative join is one rebalance, and a newcomer needs its share of 16', () => {
    const changes = changesOf(recordedGroup('cooperative-scale').rounds).slice(1, 7);
    assert.deepEqual(
      changes.map((change) => change!.needed),
      [null, 8, null, 5, null, 4],
    );
  });

  it('are the fewest of any of the most even plans, by trying them all', () => {
    const PARTITIONS = [
      ['t', 0],
      ['t', 1],
      ['t', 2],
      ['u', 0],
      ['u', 1],
      ['u', 2],
    ] as const;
    const owners = (members: number) => fc.array(fc.nat(members - 1), { minLength: 6, maxLength: 6 });
    const topics = fc.constantFrom(['t', 'u'], ['t', 'u'], ['t'], ['u']);
    const property = fc.property(owners(4), topics, topics, (before, ...others) => {
      const subscribed = [['t', 'u'], ...others];
      const toRound = (plan: number[], count: number) => {
        const members = Array.from({ length: count }, (_, member) => {
          const own = (topic) =>
            PARTITIONS.flatMap(([name, index], i) => (name === topic && plan[i] === member ? index : []));
          return [`m${member}`, { topics: subscribed[member] ?? [], assigned: { t: own('t'), u: own('u') } }];
        });
        return roundOf('range', Object.fromEntries(members));
      };
      const plans = PARTITIONS.reduce<number[][]>(
        (all, [topic]) =>
          all.flatMap((plan) => [0, 1, 2].filter((m) => subscribed[m].includes(topic)).map((m) => [...plan, m])),
        [[]],
      );
      const squares = (plan) => [0, 1, 2].reduce((sum, m) => sum + plan.filter((each) => each === m).length ** 2, 0);
      const moves = (plan) => plan.filter((member, i) => member !== before[i]).length;
      const [best] = plans.toSorted((a, b) => squares(a) - squares(b) || moves(a) - moves(b));
      const plan = plans[before.reduce((seed, each) => 4 * seed + each) % plans.length];
      const after = toRound(plan, 3);
      const { moved, needed } = compareRounds(toRound(before, 4), after);
      const isUneven = diagnose(groupOf(after)).some(({ code }) => code === 'imbalance');
      assert.deepEqual([moved, needed, isUneven], [moves(plan), moves(best), squares(plan) > squares(best)]);
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});

describe('comparing two rounds', () => {
  it('accounts for what a handover gives out', () => {
    const [, from, to] = recordedGroup('cooperative-scale').rounds;
    assert.match(
      comparisonInWords(compareRounds(from, to)),
      /0 partitions moved.*gained 8 partitions that nobody gave up/,
    );
  });

  it('lists losses and gains, and takes a member that is back under its name for the same', () => {
    const [from, to] = history(['a b c d', 'a b.1 d e']);
    const { moved, members } = compareRounds(from, to);
    assert.equal(moved, 2);
    assert.deepEqual(
      members.map(({ name, status, lost, gained }) => [name, status, toRecord(lost), toRecord(gained)]),
      [
        ['b', 'returned', {}, {}],
        ['c', 'left', { t: [2] }, {}],
        ['d', 'stayed', { t: [3] }, { t: [2] }],
        ['e', 'joined', {}, { t: [3] }],
      ],
    );
  });
});
