// A what-if and a deploy are played on one simulator, so they must agree wherever they ask the same thing.
import assert from 'node:assert/strict';
import { diagnose } from '../../src/core/diagnose/diagnose';
import type { Group } from '../../src/core/model/model';
import { deploy } from '../../src/core/simulate/deploy/deploy';
import { describedGroup } from '../../src/core/simulate/deploy/described';
import { plansOf } from '../../src/core/simulate/deploy/plans';
import { printedAssignment } from '../../src/core/protocol/printed';
import { asKip848, groupOf, roundOf } from '../support/fixtures';
import { whatIf } from '../support/preview';

/** Four members have three partitions each. */
const groupWith = (client: string, ...assignors: string[]) =>
  describedGroup({ topics: [['t', 12]], replicas: 4, client, assignors });

/** The last member leaves: as a what-if, and as the first step of a deploy with no surge. */
function lastMemberLeaves(group: Group) {
  const round = group.rounds.at(-1)!;
  const preview = whatIf(group, round, { remove: [round.members.at(-1)!.memberId] });
  const played = deploy(group, round, { maxSurge: '0', maxUnavailable: '1', oneAtATime: true });
  const { paused, moved, protocol } = played.steps[1];
  assert.deepEqual([preview.paused, preview.moves, preview.assignor], [paused, moved, protocol]);
  assert.deepEqual(
    new Map(preview.rounds[0].assignment),
    new Map([...plansOf(played, 1, 2)[0]].map(([serial, list]) => [played.members[serial].memberId, list])),
  );
  return preview;
}

describe('when a member leaves, a what-if and a deploy', () => {
  // KIP-429: Java is cooperative only if every assignor in its list is. franz-go goes by the one that was chosen.
  for (const [client, assignors, paused] of [
    ['java-4.4', ['cooperative-sticky', 'range'], 12],
    ['java-4.4', ['cooperative-sticky'], 3],
    ['java-4.4', ['sticky'], 12],
    ['java-4.4', ['range', 'cooperative-sticky'], 12],
    ['franz-go', ['cooperative-sticky', 'range'], 3],
  ] as const) {
    it(`both pause ${paused} of 12 partitions for ${client} with ${assignors}`, () =>
      assert.equal(lastMemberLeaves(groupWith(client, ...assignors)).paused, paused));
  }

  it('both follow the vote, if that member alone kept the others from their first choice', () => {
    const group = groupWith('java-4.4', 'range');
    for (const member of group.rounds[0].members.slice(0, -1)) member.protocols = ['roundrobin', 'range'];
    const { assignor, assumptions } = lastMemberLeaves(group);
    assert.equal(assignor, 'roundrobin');
    assert.match(assumptions.join(), /vote goes to roundrobin/);
  });

  it('both see from the bytes that members are eager, where their lists are not known', () => {
    const group = (owns: boolean) => {
      const member = (...t: number[]) => ({ topics: ['t'], generation: 4, owned: owns ? { t } : {}, assigned: { t } });
      return groupOf(roundOf('cooperative-sticky', { a: member(0, 1), b: member(2, 3), c: member(4, 5) }));
    };
    assert.deepEqual([lastMemberLeaves(group(false)).paused, lastMemberLeaves(group(true)).paused], [6, 2]);
  });

  it('both pause only what moves under KIP-848, with either assignor of the broker', () => {
    for (const [protocol, moved] of [
      ['uniform', 3],
      ['range', 6],
    ] as const) {
      const round = asKip848(
        { ...groupWith('java-4.4', 'range').rounds[0], protocol },
        { groupEpoch: 4, assignmentEpoch: 4 },
      );
      const preview = lastMemberLeaves(groupOf(round));
      assert.deepEqual([preview.paused, preview.moved, preview.leader], [moved, moved, 'broker']);
    }
  });
});

describe('a round that is changed between two jobs', () => {
  it('gives the second job’s answer for the round as it is then', () => {
    const group = groupWith('java-4.4', 'range');
    const [round] = group.rounds;
    const ask = () => [
      diagnose(group).some(({ code }) => code === 'double-assignment'),
      whatIf(group, round, {}).members[0].before,
    ];
    assert.deepEqual(ask(), [false, [{ topic: 't', partitions: [0, 1, 2] }]]);
    round.members[0].assignment = printedAssignment([{ topic: 't', partitions: [0, 1, 2, 3] }]);
    assert.deepEqual(ask(), [true, [{ topic: 't', partitions: [0, 1, 2, 3] }]]);
  });
});
