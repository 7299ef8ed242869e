import assert from 'node:assert/strict';
import { writeSnapshot } from '../../src/snapshot/write-snapshot';
import { cli, cliJson } from '../support/cli';
import { THREE_CLAIMS_IN_3_5_1, TIED_IN_2_8_0 } from '../support/double-assignments';
import { groupOf, roundOf } from '../support/fixtures';

/** A snapshot of the round as its leader assigned it. It does not name the leader's client. */
function snapshotOf({ input, plan }, assignmentVersion: number): string {
  const members = input.members.map(({ memberId, metadata }) => [
    memberId,
    { metadata, assigned: plan[memberId], assignmentVersion },
  ]);
  const round = roundOf(input.protocol, Object.fromEntries(members), { generation: 6, leader: 'a' });
  const snapshot = { takenAt: '2021-06-01T00:00:00Z', kind: 'capture', name: null, isRedacted: false, problems: [] };
  return writeSnapshot([{ ...groupOf(round), snapshot }]);
}

describe('a partition that Java 2.5.1 to 2.8.0 gives to two members', () => {
  const snapshot = snapshotOf(TIED_IN_2_8_0, 1);
  const FAULT = /same records\. Java 2\.5\.1 to 2\.8\.0 lets two .* \(KAFKA-12984\)\. Upgrade to 2\.8\.1 or later/;
  const textOf = async (command: string, ...flags: string[]) =>
    (await cli([command, '-', ...flags], snapshot)).stdout.replace(/\s+/g, ' ');
  const jsonOf = async (command: string, ...flags: string[]) =>
    (await cliJson([command, '-', ...flags], snapshot)).groups[0];

  it('replay finds the leader by it, and names the fault and its fix', async () => {
    const text = await textOf('replay');
    assert.match(text, /java-2\.7 matches error: Generation 6: This leader gives orders-0 to more than one owner\./);
    assert.match(text, FAULT);
    const [round] = (await jsonOf('replay')).rounds;
    assert.equal(round.exact, true);
    assert.match(round.doubleAssignment, FAULT);
    assert.equal((await jsonOf('replay', '--leader', 'java-2.8.1')).rounds[0].doubleAssignment, null);
  });

  it('whatif says that it outlasts a rebalance, until the fixed release leads', async () => {
    const text = await textOf('whatif');
    assert.match(text, /error: This leader would give orders-0 to more than one owner\./);
    assert.match(text, FAULT);
    assert.equal((await jsonOf('whatif', '--leader', 'java-2.8.1')).doubled, 0);
  });

  it('deploy warns of it, on a clock and one replica at a time', async () => {
    for (const flags of [[], ['--one-at-a-time']]) {
      const text = await textOf('deploy', ...flags);
      assert.match(text, /orders-0 would still have two owners, as the leader \(java-2\.7\)/);
      assert.match(text, FAULT);
    }
    assert.deepEqual((await jsonOf('deploy', '--leader', 'java-2.8.2')).hazards, []);
  });

  it('whatif is not called exact when such a member gives up partitions, as their order is not known', async () => {
    const hasCaveat = async (leader: string) =>
      (await jsonOf('whatif', '--add', '2', '--leader', leader)).caveats.some((text) => /last fetched/.test(text));
    assert.deepEqual([await hasCaveat('java-2.8.0'), await hasCaveat('java-2.8.2')], [true, false]);
  });
});

describe('a partition that Java 3.4.1 to 3.5.1 gives to two of its three claimants', () => {
  it('replay names the fault and its fix', async () => {
    const [round] = (await cliJson(['replay', '-'], snapshotOf(THREE_CLAIMS_IN_3_5_1, 3))).groups[0].rounds;
    assert.equal(round.matchesRecorded, true);
    assert.match(round.doubleAssignment, /gives orders-1 to more than one owner.* Upgrade to 3\.5\.2 or later/);
  });
});
