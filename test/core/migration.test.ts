// Expected values are what Kafka 4.4 was seen to do. test/cluster/migration.test.ts moves real groups.
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { deployGroups, type DeployOptions, describedSource } from '../../src/api/deploy';
import { runDeploy } from '../../src/api/node/jobs';
import { fixtureBytes, fixturePath, open } from '../support/fixtures';

const play = (options: DeployOptions) => {
  const all = {
    replicas: 3,
    partitions: { orders: 6, payments: 6 },
    newProtocol: 'consumer',
    runs: 3,
    compare: false,
    ...options,
  };
  return deployGroups(describedSource(all), all).groups[0];
};
const item = (code: string, options: DeployOptions) =>
  play(options).migration!.checklist.find((each) => each.code === code)!;

describe('a move to KIP-848', () => {
  for (const [leader, assignor, words] of [
    ['java-4.4', 'range', null],
    ['java-4.4', 'sticky', null],
    ['java-2.8', 'cooperative-sticky', null],
    ['franz-go', 'cooperative-sticky', null],
    ['aiokafka', 'sticky', null],
    ['librdkafka', 'range', null],
    ['librdkafka', 'cooperative-sticky', /unsupported custom assignor/],
    ['sarama', 'sticky', /unsupported custom assignor/],
    ['kafka-go', 'range', /embedded consumer protocol is malformed/],
  ] as const) {
    it(`is ${words ? 'refused' : 'accepted'} for ${leader} with ${assignor}`, () => {
      const { deploy, migration } = play({ leader, assignors: [assignor] });
      const refusal = deploy.hazards.find(({ code }) => code === 'upgrade-refused');
      assert.deepEqual([!!refusal, migration!.checklist[0].status], words ? [true, 'blocked'] : [false, 'fine']);
      if (words) assert.match(refusal!.message, words);
    });
  }

  for (const [folder, status] of [
    ['sarama-sticky', 'blocked'],
    ['kafka-go-short-subscription', 'blocked'],
    ['sticky-stale-claim', 'fine'],
  ]) {
    it(`is ${status} by the bytes of ${folder}`, async () => {
      const [{ migration }] = (
        await runDeploy({
          files: [fixturePath(`${folder}/wire.pcap`)],
          newProtocol: 'consumer',
          runs: 1,
          compare: false,
        })
      ).groups;
      assert.equal(migration!.checklist[0].status, status);
    });
  }

  it('is not offered to Kafka Streams', () =>
    assert.rejects(
      runDeploy({ files: [fixturePath('kafka-streams/wire.pcap')], newProtocol: 'consumer' }),
      /cannot use group\.protocol=consumer/,
    ));

  it('passes no gate if the source shows neither the client nor its bytes', async () => {
    const files = ['members', 'state'].map((table) => fixturePath(`librdkafka-cooperative/describe-${table}.txt`));
    const gateOf = async (leader?: string) =>
      (await runDeploy({ files, leader, newProtocol: 'consumer', failOn: 'error', runs: 1, compare: false })).gate!
        .status;
    assert.deepEqual(
      [await gateOf(), await gateOf('librdkafka'), await gateOf('java-4.4')],
      ['unchecked', 'breached', 'passed'],
    );
  });

  it('is blocked by the user data of a custom assignor, whichever client is named', () => {
    const groups = open(fixtureBytes('sarama-sticky/wire.pcap'));
    for (const round of groups[0].rounds) round.protocol = 'acme';
    const source = { ...describedSource({ replicas: 1, partitions: { orders: 1 } }), groups };
    const [{ migration }] = deployGroups(source, {
      leader: 'java-3.9',
      newProtocol: 'consumer',
      runs: 1,
      compare: false,
    }).groups;
    assert.equal(migration!.checklist[0].status, 'blocked');
  });

  it('does not speak of the recorded bytes when another assignor is asked about', async () => {
    const files = [fixturePath('sarama-sticky/wire.pcap')];
    const options = { files, assignors: ['range'], newProtocol: 'consumer', runs: 1, compare: false };
    const [{ status, text }] = (await runDeploy(options)).groups[0].migration!.checklist;
    assert.equal(status, 'fine');
    assert.match(text, /^The assignments of sarama with range have no user data\./);
  });

  it('may make members static whose present client cannot be', () => {
    const { before, after, wayBack } = play({ leader: 'kafka-go', newMembership: 'static', recreate: true }).migration!;
    assert.deepEqual(
      [before.present.isStatic, after.present.isStatic, wayBack.present.isStatic, wayBack.isComplete],
      [false, true, true, true],
    );
  });

  it('leaves a new topic out of the present version’s deploy, and out of the way back', () => {
    const options = { topics: ['orders'], newTopics: ['orders', 'payments'] };
    const { before, wayBack } = play(options).migration!;
    const heldAtEnd = ({ end }: typeof before) => [...end.holdings.values()].flatMap((held) => [...held]).length;
    assert.deepEqual([heldAtEnd(before), heldAtEnd(wayBack)], [6, 6]);
  });

  it('refuses a new client without KIP-848 in a group that has moved', () => {
    assert.throws(() => play({ protocol: 'consumer', newProtocol: undefined, newClient: 'sarama' }), {
      name: 'UserError',
      message: /^sarama cannot use KIP-848/,
    });
  });

  it('is accepted by an empty group, so Recreate is recommended where a rolling deploy is refused', () => {
    const { alternatives } = play({ leader: 'kafka-go', compare: true });
    assert.equal(alternatives!.gentlest, 'Recreate');
  });

  it('makes eager members revoke 12 partitions to move 4, where cooperative ones revoke 4', () => {
    const firstStep = (assignor: string, oneAtATime: boolean) => {
      const { moved, paused } = play({
        replicas: 2,
        partitions: { orders: 12 },
        assignors: [assignor],
        oneAtATime,
        ready: 30,
      }).deploy.steps[1];
      return [moved, paused];
    };
    assert.deepEqual(
      [firstStep('range', true), firstStep('cooperative-sticky', true), firstStep('cooperative-sticky', false)],
      [
        [4, 12],
        [4, 4],
        [4, 4],
      ],
    );
    assert.deepEqual(firstStep('range', false), [4, 12]);
  });

  it('warns that uniform splits co-partitioned topics, and not with range, nor if none are', () => {
    assert.match(item('co-partitioning', {}).text, /uniform splits [1-6] of 6 .*group\.remote\.assignor=range/);
    assert.equal(item('co-partitioning', { newAssignors: ['range'] }).title, 'Co-partitioned topics stay together');
    assert.equal(
      item('co-partitioning', { partitions: { orders: 6, payments: 5 } }).title,
      'No topics are co-partitioned',
    );
  });

  it('names the settings that must go, and where the session timeout goes', () => {
    const { text } = item('settings', { sessionTimeout: 60 });
    assert.match(
      text,
      /^Remove partition\.assignment\.strategy, session\.timeout\.ms and heartbeat\.interval\.ms.*consumer\.session\.timeout\.ms=60000/,
    );
  });

  for (const [options, message] of [
    [{ newAssignors: ['sticky'] }, /has no "sticky"\. Give one of uniform and range/],
    [{ newClient: 'sarama' }, /^sarama cannot use KIP-848/],
    [{ broker: '3.9' }, /^The broker: Kafka 3\.9/],
  ]) {
    it(`refuses ${JSON.stringify(options)}`, () => assert.throws(() => play(options), { name: 'UserError', message }));
  }

  it('ends under the new protocol with every partition read by one member, in either direction', () => {
    const time = fc.constantFrom(0, 0.5, 3, 20, 70);
    const options = fc.record({
      replicas: fc.integer({ min: 1, max: 6 }),
      consumers: fc.constantFrom(1, 2),
      static: fc.boolean(),
      leader: fc.constantFrom('java-4.4', 'franz-go'),
      startup: time,
      ready: time,
      shutdown: time,
      batch: fc.constantFrom(0, 0.2, 9),
      killed: fc.boolean(),
      recreate: fc.boolean(),
      oneAtATime: fc.constantFrom(false, false, true),
      seed: fc.nat(1000),
    });
    const version = fc.constantFrom(
      ['classic', 'range'],
      ['classic', 'cooperative-sticky'],
      ['consumer', 'uniform'],
      ['consumer', 'range'],
    );
    fc.assert(
      fc.property(options, version, version, (given, [protocol, assignor], [newProtocol, newAssignor]) => {
        fc.pre(protocol === 'consumer' || newProtocol === 'consumer');
        const { deploy } = play({
          ...given,
          protocol,
          assignors: [assignor],
          newProtocol,
          newAssignors: [newAssignor],
          runs: 1,
        });
        const held = [...deploy.end.holdings.values()].flatMap((partitions) => [...partitions]).sort((a, b) => a - b);
        assert.deepEqual(
          [deploy.isComplete, deploy.end.protocol, deploy.clock?.leftUnread ?? 0],
          [true, newAssignor, 0],
        );
        assert.deepEqual(held, [...Array(12).keys()]);
        assert.deepEqual(
          deploy.hazards.filter(({ message }) => !/No member is running/.test(message)),
          [],
        );
      }),
      { seed: 848, numRuns: 400 },
    );
  });
});
