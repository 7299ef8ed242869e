import fc from 'fast-check';
import assert from 'node:assert/strict';
import { PartitionSpace } from '../../src/core/assign/partition-space';
import { compareDeploys } from '../../src/core/simulate/deploy/alternatives';
import { deploy } from '../../src/core/simulate/deploy/deploy';
import { describedGroup, type Description } from '../../src/core/simulate/deploy/described';
import { eventsOf } from '../../src/core/simulate/deploy/one-at-a-time';
import { plansOf } from '../../src/core/simulate/deploy/plans';
import { rolloutOf } from '../../src/core/simulate/deploy/rollout';
import type { DeploySpec } from '../../src/core/simulate/deploy/spec';
import { sizeOf, toRecord } from '../../src/core/model/partitions';
import { assignmentsOf } from '../../src/core/simulate/holdings';
import { asKip848, recordedGroup } from '../support/fixtures';

const SEEDED = { seed: 54, numRuns: 150 };
const groupWith = (description: Partial<Description> = {}) =>
  describedGroup({ topics: [['t', 12]], replicas: 3, assignors: ['sticky'], ...description });
const play = (spec: DeploySpec, group = groupWith()) =>
  deploy(group, group.rounds.at(-1)!, { ...spec, oneAtATime: true });
const hazardsOf = (...args: Parameters<typeof play>) =>
  play(...args).hazards.map(({ code, step }) => `${code} ${step}`);

describe('a rollout', () => {
  const order = (replicas, maxSurge, maxUnavailable) =>
    eventsOf(rolloutOf({ maxSurge, maxUnavailable }, replicas, false), false)
      .map(({ kind }) => (kind === 'join' ? '+' : '-'))
      .join('');

  // The cases that Kubernetes gives for rounding its two limits.
  for (const [replicas, surge, unavailable, expected] of [
    [2, '0%', '1%', '-+-+'],
    [1, '0%', '1%', '-+'],
    [2, '1%', '25%', '+-+-'],
    [1, '1%', '25%', '+-'],
    [2, '1%', '0%', '+-+-'],
  ]) {
    it(`of ${replicas} with surge ${surge} and ${unavailable} unavailable goes ${expected}`, () =>
      assert.equal(order(replicas, surge, unavailable), expected));
  }

  it('stays within its limits, and replaces every replica', () => {
    const count = fc.integer({ min: 1, max: 30 });
    fc.assert(
      fc.property(count, count, fc.nat(5), fc.nat(5), (present, replicas, surge, unavailable) => {
        fc.pre(surge + unavailable > 0);
        let running = present;
        for (const { kind } of eventsOf(
          rolloutOf({ replicas, maxSurge: `${surge}`, maxUnavailable: `${unavailable}` }, present, false),
          false,
        )) {
          running += kind === 'join' ? 1 : -1;
          assert.ok(kind === 'join' ? running <= replicas + surge : running >= replicas - unavailable);
        }
        assert.equal(running, replicas);
      }),
      SEEDED,
    );
  });

  for (const [spec, message] of [
    [{ maxSurge: '0', maxUnavailable: '0%' }, /^maxSurge and maxUnavailable are both 0/],
    [{ maxSurge: '-1' }, /^maxSurge is "-1"/],
    [{ maxUnavailable: '150%' }, /^maxUnavailable is over 100%/],
    [{ recreate: true, maxSurge: '1' }, /^Recreate has no maxSurge/],
    [{ replicas: -2 }, /^replicas is -2/],
    [{ replicas: 1e9 }, /the limit is 50,000/],
    [{ consumers: 2 }, /^consumers is 2, but the group’s 3 members/],
    [{ order: ['nobody'] }, /^The order: No member matches "nobody"/],
    [
      { newClient: 'java-2.2', newAssignors: ['cooperative-sticky'] },
      /^The new list of assignors has "cooperative-sticky"/,
    ],
    [{ leader: 'kafka-go', assignors: ['range'], static: true }, /^kafka-go has no static membership/],
    [{ newClient: 'java-2.2', newStatic: true }, /^java-2\.2 has no static membership/],
    [{ leader: 'librdkafka', assignors: ['range', 'cooperative-sticky'] }, /does not take eager and cooperative/],
    [{ static: true, newConsumers: 2 }, /^Static replicas keep/],
    [{ newClient: 'ruby' }, /^The new client: There is no model/],
    [{ newTopics: ['u'] }, /reads u, whose partition count is not known/],
    [{ partitionCounts: [['u', 1]] }, /^Neither version reads "u"/],
    [{ memberIds: ['x', 'x'] }, /Two members have the id x/],
  ]) {
    it(`refuses ${JSON.stringify(spec)}`, () => assert.throws(() => play(spec), { name: 'UserError', message }));
  }
});

describe('a deploy, played one replica at a time,', () => {
  it('warns of a member with no common assignor, unless the group has emptied or one is shared', () => {
    const spec = { newAssignors: ['cooperative-sticky'] };
    assert.deepEqual([hazardsOf(spec), play(spec).isComplete], [['no-common-assignor 1'], false]);
    assert.deepEqual(hazardsOf({ ...spec, maxSurge: '0', maxUnavailable: '2' }), ['no-common-assignor 3']);
    assert.deepEqual(hazardsOf({ ...spec, static: true }), ['no-common-assignor 1']);
    assert.deepEqual(hazardsOf({ ...spec, recreate: true }), ['no-consumer 1']);
    assert.deepEqual(hazardsOf({ newAssignors: ['cooperative-sticky', 'sticky'] }), []);
  });

  it('warns that librdkafka cannot roll from eager to cooperative', () => {
    const group = groupWith({ assignors: ['range'], client: 'librdkafka' });
    assert.doesNotMatch(
      play({ newAssignors: ['cooperative-sticky', 'range'], recreate: true }, group).hazards[1].message,
      /recreate/,
    );
    for (const newAssignors of [['cooperative-sticky'], ['cooperative-sticky', 'range']])
      assert.match(play({ newAssignors }, group).hazards[0].message, /cannot switch between eager and cooperative/);
    assert.deepEqual(hazardsOf({ newAssignors: ['roundrobin', 'range'] }, group), []);
  });

  it('warns when a topic’s last subscriber leaves, and not while one is left', () => {
    const group = groupWith({
      topics: [
        ['t', 6],
        ['u', 2],
      ],
    });
    assert.deepEqual(hazardsOf({ newTopics: ['t'] }, group), ['no-consumer 6']);
    assert.deepEqual(hazardsOf({}, group), []);
  });

  it('warns that an old leader keeps a partition’s two owners, and that a new one does not', () => {
    const group = recordedGroup('sticky-v0-double-assignment');
    assert.deepEqual(hazardsOf({ leader: 'java-2.2' }, group).slice(0, 1), ['double-assignment 1']);
    assert.deepEqual(hazardsOf({ leader: 'java-4.4' }, group), []);
  });

  it('counts every partition as paused in an eager rebalance, and only those that move in a cooperative one', () => {
    const [eager, cooperative] = ['sticky', 'cooperative-sticky'].map((name) =>
      play({}, groupWith({ assignors: [name] })),
    );
    // Three times, a fourth member takes three partitions and an old one gives up three.
    assert.deepEqual([eager.rebalances, eager.moved, eager.pauses, eager.peakLoad], [6, 18, 72, 4]);
    assert.deepEqual([cooperative.rebalances, cooperative.moved, cooperative.pauses], [9, 18, 18]);
  });

  it('moves nothing for static members that return in time, and rebalances twice for each that is late', () => {
    const group = groupWith({ isStatic: true });
    assert.deepEqual(
      [{}, { late: true }, { replicas: 4 }, { replicas: 2 }].map((spec) => play(spec, group).rebalances),
      [0, 6, 1, 1],
    );
    assert.equal(play({}, group).moved, 0);
  });

  it('never runs an instance id twice, and keeps the lowest names, however static members are replaced', () => {
    const size = fc.integer({ min: 1, max: 6 });
    const way = fc.constantFrom(
      {},
      { late: true },
      { late: true, maxUnavailable: '2' },
      { recreate: true },
      { recreate: true, late: true },
    );
    fc.assert(
      fc.property(size, size, way, (present, replicas, spec) => {
        const played = play({ ...spec, replicas }, groupWith({ isStatic: true, replicas: present }));
        const running = plansOf(played).map((plan) =>
          [...plan.keys()].map((serial) => played.members[serial].name).sort(),
        );
        for (const names of running) assert.deepEqual(names, [...new Set(names)]);
        const kept = Array.from({ length: Math.min(present, replicas) }, (_, i) => `app-${i}`);
        assert.deepEqual([running.at(-1)!.slice(0, kept.length), running.at(-1)!.length], [kept, replicas]);
        // Static members that have stopped stay in the group, so it empties only if their sessions end.
        if (spec.recreate)
          assert.equal(
            running.some(({ length }) => length === 0),
            !!spec.late,
          );
      }),
      SEEDED,
    );
  });

  it('takes a refused static replica for stopped', () => {
    const { summary, end } = play({ newAssignors: ['range'] }, groupWith({ isStatic: true }));
    assert.deepEqual([summary.slice(0, 27), end.holdings.size], ['The deploy stalls at step 1', 2]);
  });

  it('counts no move of a partition that stays with its two owners', () =>
    assert.equal(play({ static: true, leader: 'java-2.3' }, recordedGroup('sticky-v0-double-assignment')).moved, 0));

  it('warns of partitions that no rebalance gives an owner', () => {
    const partitionCounts = [['t', 14]];
    assert.match(
      play({ partitionCounts }, groupWith({ isStatic: true })).hazards[0].message,
      /^t-12 and t-13 would have no owner/,
    );
    assert.deepEqual(hazardsOf({ partitionCounts }), []);
  });

  it('rolls from Java’s default list to librdkafka', () =>
    assert.deepEqual(hazardsOf({ newClient: 'librdkafka' }, groupWith({ assignors: undefined })), []));

  it('does not call a refusal exact where the members’ lists are not known', () => {
    const group = groupWith();
    const isGuess = () => /refusal is a guess/.test(play({ newAssignors: ['range'] }, group).caveats.join());
    assert.equal(isGuess(), false);
    for (const member of group.rounds[0].members) member.protocols = undefined;
    assert.equal(isGuess(), true);
  });

  it('says what to give for a group whose assignors it cannot play', () => {
    const group = groupWith();
    group.rounds[0].members[0].protocols = ['range'];
    assert.throws(() => play({}, group), /share no assignor/);
    for (const member of group.rounds[0].members) member.protocols = ['stream'];
    assert.throws(() => play({ static: true }, group), { message: /name one like it/, option: 'assignors' });
    group.rounds[0] = asKip848(group.rounds[0], { groupEpoch: 1, assignmentEpoch: 1 });
    assert.throws(() => play({ newAssignors: ['sticky'] }, group), /the broker assigns/);
  });

  it('changes the consumers in each replica', () =>
    assert.deepEqual(
      play({ newConsumers: 2 }).steps.map(({ members }) => members),
      [3, 5, 4, 6, 5, 7, 6],
    ));

  it('moves a replica’s consumers together', () => {
    assert.deepEqual(
      play({}, groupWith({ consumers: 2 })).steps.map(({ members }) => members),
      [6, 8, 6, 8, 6, 8, 6],
    );
    assert.equal(play({}, groupWith({ replicas: 1, consumers: 3 })).rollout.replicas, 1);
  });

  it('has figures that its plans bear out, and ends with every partition on one new member', () => {
    const assignor = fc.constantFrom('sticky', 'cooperative-sticky', 'range', 'roundrobin');
    const size = fc.integer({ min: 1, max: 7 });
    fc.assert(
      fc.property(assignor, size, size, size, fc.nat(2), (name, present, replicas, count, unavailable) => {
        const group = groupWith({
          assignors: [name],
          replicas: present,
          topics: [
            ['t', 3 * count],
            ['u', 2],
          ],
        });
        const played = play(
          {
            replicas,
            maxSurge: '1',
            maxUnavailable: `${unavailable}`,
            newTopics: ['t', 'v'],
            partitionCounts: [['v', 3]],
          },
          group,
        );
        const plans = plansOf(played);
        const owners = new Map<string, number>();
        const moves = new Map<string, number>();
        for (const [serial, partitions] of plans.flatMap((plan) => [...plan])) {
          for (const key of partitions.flatMap(({ topic, partitions: all }) => all.map((p) => `${topic}-${p}`))) {
            if ((owners.get(key) ?? serial) !== serial) moves.set(key, (moves.get(key) ?? 0) + 1);
            owners.set(key, serial);
          }
        }
        assert.deepEqual(
          [played.moved, played.mostMoves, played.peakLoad],
          [
            [...moves.values()].reduce((a, b) => a + b, 0),
            Math.max(...moves.values()),
            Math.max(...plans.flatMap((plan) => [...plan.values()].map(sizeOf))),
          ],
        );
        const ends = assignmentsOf(PartitionSpace.of(played.topics), played.end.holdings).flatMap(
          ([memberId, partitions]) => (toRecord(partitions).t ?? []).map((p) => [p, memberId.slice(0, 4)]),
        );
        assert.deepEqual(
          ends.sort(([a], [b]) => a - b),
          Array.from({ length: 3 * count }, (_, p) => [p, 'new-']),
        );
      }),
      SEEDED,
    );
  });

  it('is compared with other ways, of which the gentlest makes the change, with no error', () => {
    const group = groupWith({ assignors: ['range'] });
    const { rows, gentlest } = compareDeploys(group, group.rounds[0], { newAssignors: ['sticky'], oneAtATime: true });
    assert.deepEqual(
      rows.map(({ name }) => name.split(/[ ,]/)[0]),
      ['As', 'Eager', 'Cooperative', 'Static', 'maxSurge', 'maxSurge', 'Recreate'],
    );
    assert.deepEqual([rows[0].hazards, gentlest], [['no-common-assignor'], 'Recreate']);
  });
});
