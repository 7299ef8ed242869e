// Restarts of static members, beside what real clients did on a real broker. `npm run rollouts faults` records that.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RoundCache } from '../../src/core/model/round-cache';
import { compareDeploys } from '../../src/core/simulate/deploy/alternatives';
import { deploy } from '../../src/core/simulate/deploy/deploy';
import { DeployRun } from '../../src/core/simulate/deploy/deploy-run';
import { describedGroup } from '../../src/core/simulate/deploy/described';
import { setUpDeploy } from '../../src/core/simulate/deploy/setup';
import { seededRandom } from '../../src/core/simulate/timed/random';
import { Run } from '../../src/core/simulate/timed/run';
import { TimedGroup } from '../../src/core/simulate/timed/timed-group';
import type { Faults } from '../rollouts/faults';
import { FIXTURES } from '../rollouts/recordings';

const FAULTS: Faults = JSON.parse(readFileSync(join(FIXTURES, 'faults.json'), 'utf8'));
const COUNTS = { orders: 6, payments: 3 };

function setUp({ client, replicas, assignor, topics, newTopics, newAssignor, late, who }: Faults[string]['restart']) {
  const group = describedGroup({
    topics: topics.map((topic) => [topic, COUNTS[topic]]),
    replicas,
    client,
    assignors: [assignor],
    isStatic: true,
  });
  const partitionCounts = newTopics?.map((topic) => [topic, COUNTS[topic]]);
  const newAssignors = newAssignor && [newAssignor];
  return {
    group,
    round: group.rounds[0],
    spec: { newTopics, partitionCounts, newAssignors, late, recreate: who === 'all' },
  };
}

describe('one static member that restarts', () => {
  for (const [name, { broker, restart, outcome }] of Object.entries(FAULTS)) {
    if (restart.who === 'all' || broker !== '4.4.0') continue;
    it(name, () => {
      const { group, round, spec } = setUp(restart);
      const setup = setUpDeploy(group, round, spec, new RoundCache());
      // Which partitions a member holds decides what happens, so the members start with those that they really had.
      const { space, holdings } = setup.start;
      for (const { memberId, groupInstanceId } of round.members) {
        const list = outcome.members[groupInstanceId!].before.map((each) => each.split('-'));
        holdings.set(
          memberId,
          space.numbersOf(list.map(([topic, index]) => ({ topic, partitions: [Number(index)] }))).sort(),
        );
      }
      const { simulator, next } = new DeployRun(setup, {});
      const run = new Run(simulator, seededRandom(1));
      const timed = new TimedGroup(run, setup.timings);
      const faults: string[] = [];
      timed.membership.onRestartFault = ({ code }) => faults.push(code);
      const number = restart.who === 'leader' ? restart.replicas - 1 : 0;
      timed.end(timed.consumerOf(setup.present[number][0].memberId), 'closed');
      timed.join(next.replica(number)[0], setup.timings);
      run.clock.run();

      const members = simulator.coordinator.members();
      const read = new Set(members.flatMap(({ memberId }) => [...timed.consumerOf(memberId).reading]));
      const subscribed = space.partitionsOf([...space.topicsNamed(members.flatMap(({ topics }) => topics))]);
      const unread = space.listOf(subscribed.filter((partition) => !read.has(partition)).sort());
      const real = Object.values(outcome.members).find((member) => member.read)!;
      const readsDropped =
        !outcome.rebalances &&
        real.read!.some((each) => !(restart.newTopics ?? restart.topics).includes(each.split('-')[0]));
      // The preview can miss the handover round that follows the restart of a franz-go leader.
      const most = restart.client === 'franz-go' ? 1 : Infinity;
      assert.deepEqual(
        {
          rebalances: Math.min(most, simulator.generation - setup.start.generation),
          unread: unread.flatMap(({ topic, partitions }) => partitions.map((index) => `${topic}-${index}`)),
          faults,
        },
        {
          rebalances: Math.min(most, outcome.rebalances),
          unread: outcome.unread,
          faults: real.joinRequests! > 100 ? ['rejoin-loop'] : readsDropped ? ['reads-dropped-topic'] : [],
        },
      );
    });
  }
});

for (const oneAtATime of [false, true]) {
  describe(`a deploy of static members, ${oneAtATime ? 'one at a time' : 'on a clock'},`, () => {
    const play = (name: string) => {
      const { group, round, spec } = setUp(FAULTS[name].restart);
      return deploy(group, round, { ...spec, oneAtATime, startup: 2 });
    };
    const messagesOf = (name: string) =>
      play(name)
        .hazards.map(({ code, message }) => `${code}: ${message}`)
        .join('\n');

    for (const [name, { restart, outcome }] of Object.entries(FAULTS)) {
      if (restart.who !== 'all') continue;
      it(name, () => {
        const isRefused = Object.values(outcome.members).some(({ error }) =>
          /InconsistentGroupProtocol/.test(error ?? ''),
        );
        assert.deepEqual(
          [
            /no-common-assignor.*until their sessions end/.test(messagesOf(name)),
            /payments would have no consumer\. A static/.test(messagesOf(name)),
          ],
          [isRefused, outcome.unread.includes('payments-0')],
        );
      });
    }

    it('is not advised to switch its assignor by a plain Recreate', () => {
      const { group, round, spec } = setUp(FAULTS['recreate-switches-assignor'].restart);
      const gentlest = (leader: string) =>
        compareDeploys(group, round, { ...spec, recreate: false, oneAtATime, leader }).gentlest;
      assert.equal(gentlest('librdkafka'), 'Recreate, after the sessions end');
      assert.equal(gentlest('java-4.4'), oneAtATime ? 'Recreate, after the sessions end' : 'Two deploys');
    });

    it('reports a dropped topic that is still read, and a member that joins again and again', () => {
      assert.match(
        messagesOf('librdkafka-range-follower-drops-topic'),
        /^reads-dropped-topic: app-2 would go on reading payments-2\./,
      );
      assert.match(messagesOf('java-2.8.2-range-follower-drops-topic'), /^rejoin-loop: app-2 would read nothing/);
      assert.doesNotMatch(messagesOf('java-3.4.0-range-follower-drops-topic'), /rejoin-loop|reads-dropped/);
    });

    it('ends with a new topic read if franz-go leads, and not if Java does', () => {
      const partitionsHeld = (name: string) =>
        [...play(name).end.holdings.values()].reduce((sum, { length }) => sum + length, 0);
      assert.deepEqual(
        ['franz-go-range-leader-adds-topic', 'java-4.4.0-range-leader-adds-topic'].map(partitionsHeld),
        [9, 6],
      );
      assert.equal(messagesOf('franz-go-range-leader-adds-topic'), '');
    });
  });
}
