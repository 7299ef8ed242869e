// KIP-848 from packets, logs and tables. The expected values are what Kafka's own decoder printed of the same groups.
import assert from 'node:assert/strict';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { assignedTo } from '../../src/core/model/member';
import type { Group, Kip848Round } from '../../src/core/model/model';
import { type Partitions, toRecord } from '../../src/core/model/partitions';
import { isClassic, isKip848, statedGenerationOrEpoch } from '../../src/core/model/round';
import { filesOf, fixtureBytes, fixtureText, open, truthOf } from '../support/fixtures';
import { sorted } from '../support/wire';

const ROOT = 'kip-848-histories';
const textOf = (path: string) => fixtureText(`${ROOT}/${path}`);
const opened = (path: string) => open(fixtureBytes(`${ROOT}/${path}`));
const targetsOf = ({ rounds }: Group) => rounds.filter(isKip848);
const listed = (partitions: Partitions | null) => partitions && sorted(toRecord(partitions));
const alarmsOf = (group: Group) => diagnose(group).filter(({ severity }) => severity !== 'info');
const withoutLines = (text: string, pattern: RegExp) =>
  text
    .split('\n')
    .filter((line) => !pattern.test(line))
    .join('\n');

/** A member's steps as text, without repeats. */
function distinctSteps(steps: { id: string; epoch: number; assigned: object; revoking: object }[], memberId: string) {
  const own = steps.filter(({ id }) => id === memberId);
  return [...new Set(own.map(({ epoch, assigned, revoking }) => JSON.stringify([epoch, assigned, revoking])))];
}

/** Only a client's log shows when a revocation ended, so that step has no record to be compared with. */
function stepsIn(rounds: Kip848Round[]) {
  return rounds.flatMap(({ members }) =>
    members.flatMap(({ memberId: id, steps = [] }) =>
      steps
        .filter(({ state }) => state !== 'removed')
        .filter((step, i) => !(steps[i - 1]?.state === 'unrevoked' && steps[i - 1].memberEpoch === step.memberEpoch))
        .map((step) => ({
          id,
          epoch: step.memberEpoch,
          assigned: listed(step.assigned),
          revoking: listed(step.revoking),
        })),
    ),
  );
}

/** The steps that were written when the group was converted are no steps of a member. */
function trueSteps(truth) {
  const converted = truth.epochs.find((target) => target.converted)?.epoch;
  return truth.reconciliation
    .filter(({ state, epoch }) => state !== 'removed' && epoch !== converted)
    .map(({ member, epoch, assigned, revoking }) => ({
      id: member,
      epoch,
      assigned: sorted(assigned),
      revoking: sorted(revoking),
    }));
}

/** Whatever the group shows must be true. With `isWhole`, it must also show every epoch, member and step. */
function assertAgrees(group: Group, truth, isWhole: boolean) {
  assert.equal(group.groupId, truth.group);
  const generations = truth.generations.map(({ generation }) => generation);
  for (const { generation } of group.rounds.filter(isClassic)) assert.ok(generations.includes(generation));
  const rounds = targetsOf(group).filter(({ isConverted }) => !isConverted);
  const epochs = truth.epochs.filter(({ converted }) => !converted);
  assert.ok(rounds.length > 0);
  for (const round of rounds) {
    const { members } = epochs.find(({ epoch }) => epoch === round.assignmentEpoch);
    if (round.hasAllMembers || isWhole) assert.equal(round.members.length, members.length);
    for (const member of round.members) {
      const { clientId, topics, target, protocol } = members.find(({ id }) => id === member.memberId);
      assert.equal(member.clientId ?? clientId, clientId);
      assert.deepEqual((member.subscription?.value.topics ?? topics).toSorted(), topics.toSorted());
      assert.deepEqual(listed(member.target) ?? sorted(target), sorted(target));
      assert.equal(member.usesClassicProtocol ?? protocol === 'classic', protocol === 'classic');
    }
    for (const [topic, id] of round.topicIds ?? []) assert.equal(id, truth.topicIds[topic]);
  }
  const [seen, real] = [stepsIn(rounds), trueSteps(truth)];
  for (const id of new Set<string>(real.map((step) => step.id))) {
    const [own, expected] = [distinctSteps(seen, id), distinctSteps(real, id)];
    assert.deepEqual(own, isWhole ? expected : expected.filter((step) => own.includes(step)));
  }
  if (isWhole)
    assert.deepEqual(
      rounds.map(statedGenerationOrEpoch),
      epochs.map(({ epoch }) => epoch),
    );
}

for (const name of ['uniform-scale', 'stuck-reconciliation', 'online-migration']) {
  describe(`KIP-848: ${name}`, () => {
    const truth = truthOf(`${ROOT}/${name}`);
    const files = filesOf(`${ROOT}/${name}`);
    const showsStuckMember = /pcap|request|server|-stuck\.log/;

    for (const file of files.filter((each) => !/^0000|^dump|offsets/.test(each))) {
      it(`${file} alone agrees with the records`, () => {
        const groups = opened(`${name}/${file}`);
        assert.equal(groups.length, 1);
        assertAgrees(groups[0], truth, /pcap|request/.test(file));
        assert.deepEqual(
          alarmsOf(groups[0]).map(({ code }) => code),
          name === 'stuck-reconciliation' && showsStuckMember.test(file) ? [name] : [],
        );
      });
    }

    it('all files are one history, in either order', () => {
      const contents = files.map((file) => fixtureBytes(`${ROOT}/${name}/${file}`));
      for (const order of [contents, contents.toReversed()]) {
        const [group, ...others] = open(...order);
        assertAgrees(group, truth, true);
        assert.deepEqual([others, group.state], [[], 'Stable']);
        assert.deepEqual(
          alarmsOf(group).map(({ code }) => code),
          name === 'stuck-reconciliation' ? [name] : [],
        );
      }
    });

    it('heartbeats give a target once every partition has been given out, and no sooner', () => {
      for (const round of targetsOf(opened(`${name}/kafka-request.log`)[0])) {
        const isStuck = name === 'stuck-reconciliation' && round.assignmentEpoch === 4;
        assert.deepEqual(
          round.members.map(({ target }) => target !== null),
          round.members.map(() => !isStuck),
        );
      }
    });

    it('a members table gives each member’s epoch, partitions and target', () => {
      const [round] = targetsOf(opened(`${name}/describe-members.txt`)[0]);
      assert.deepEqual(
        round.members.map((m) => [m.memberId, m.memberEpoch, listed(assignedTo(m)), listed(m.target)]),
        truth.described.members.map((m) => [m.id, m.epoch, sorted(m.assignment), sorted(m.target)]),
      );
    });
  });
}

describe('KIP-848: what a source lacks', () => {
  const truth = truthOf(`${ROOT}/stuck-reconciliation`);
  const requests = textOf('stuck-reconciliation/kafka-request.log');
  const stuckSteps = (group: Group) =>
    targetsOf(group)
      .find(({ assignmentEpoch }) => assignmentEpoch === 4)
      .members.find(({ clientId }) => clientId === 'billing-stuck')
      .steps.filter(({ state }) => state !== 'removed')
      .map(({ state, assigned, revoking }) => [state, listed(assigned), listed(revoking)]);

  it('without Metadata, topics are shown by id, and no target is guessed', () => {
    const [group] = open(withoutLines(requests, /"METADATA"/));
    const id = truth.topicIds.invoices;
    assert.deepEqual(stuckSteps(group), [['unrevoked', { [id]: [5, 6, 7] }, { [id]: [8] }]]);
    assert.match(group.notes.join(), new RegExp(id));
    assert.ok(targetsOf(group).every(({ members }) => members.every(({ target }) => target === null)));
  });

  it('a capture that starts late knows a revocation, but not what is revoked', () => {
    const [group] = open(withoutLines(requests, /^\[\S+ 00:55:(1|20)(?!.*"METADATA")/));
    assert.deepEqual(stuckSteps(group), [['unrevoked', { invoices: [5, 6, 7] }, {}]]);
    assert.deepEqual(targetsOf(group)[0].members.map(assignedTo), [null, null]);
  });

  it('a stuck member is found although the capture starts late, or ends before it is fenced', () => {
    const titlesWithout = (lines: RegExp) => alarmsOf(open(withoutLines(requests, lines))[0]).map(({ title }) => title);
    assert.match(
      titlesWithout(/^\[\S+ 00:55:(1|20)/).join('\n'),
      /^billing-stuck did not give up its partitions for 25 s.*$/,
    );
    assert.match(
      titlesWithout(/^\[\S+ 00:55:(4[6-9]|5)/).join('\n'),
      /^billing-stuck has not given up invoices-8 for 2\d s.*$/,
    );
    assert.deepEqual(titlesWithout(/^\[\S+ 00:55:(2[4-9]|[3-5])/), []);
  });

  it('a Java log shows a revocation at INFO, as JSON, and without its unprefixed lines', () => {
    const log = withoutLines(textOf('stuck-reconciliation/billing-stuck.log'), / DEBUG /);
    const json = log.split(/\n(?=\[)/).map((message) => JSON.stringify({ message }));
    for (const text of [log, json.join('\n'), withoutLines(log, /^\s/)])
      assert.deepEqual(stuckSteps(open(text)[0]), [['unrevoked', { invoices: [5, 6, 7] }, { invoices: [8] }]]);
  });

  it('a ConsumerGroupDescribe response in the packets keeps the broker’s order', () => {
    const round = targetsOf(opened('stuck-reconciliation/wire.pcap')[0]).find(({ order }) => order === 'described');
    assert.deepEqual(
      round.members.map(({ memberId, target }) => [memberId, toRecord(target)]),
      truth.describedWhileStuck.members.map(({ id, target }) => [id, target]),
    );
  });

  it('a classic member’s log at INFO has epochs once the broker’s log is beside it', () => {
    const log = withoutLines(textOf('online-migration/old-3.log'), / DEBUG /);
    const [group] = open(log, textOf('online-migration/server.log'));
    assertAgrees(group, truthOf(`${ROOT}/online-migration`), false);
    assert.equal(stepsIn(targetsOf(group)).length, 3);
  });

  for (const file of ['wire.pcap', 'kafka-request.log', 'server.log']) {
    it(`the migration in ${file} is one history`, () => {
      const [{ rounds, events }] = opened(`online-migration/${file}`);
      assert.deepEqual(
        rounds.map((round) => `${round.type} ${statedGenerationOrEpoch(round)}`),
        [...[1, 2, 3, 4].map((n) => `classic ${n}`), ...[5, 6, 7, 8, 9].map((n) => `kip-848 ${n}`)],
      );
      assert.equal(events.filter(({ kind }) => kind === 'protocol-changed').length, 1);
    });
  }
});

describe('KIP-848: librdkafka and Java, with the broker at DEBUG', () => {
  const groupIn = (groupId: string, ...files: string[]) =>
    open(...files.map((file) => textOf(`librdkafka/${file}`))).find((group) => group.groupId === groupId);
  // As the broker logged them, with the names of the ids that kafka-consumer-groups printed.
  const TARGETS = {
    2: { 'rd-1': { orders: [0, 1, 2, 3, 4, 5], payments: [0, 1, 2] } },
    3: { 'rd-1': { orders: [0, 1], payments: [0, 1, 2] }, 'rd-2': { orders: [2, 3, 4, 5] } },
    4: { 'rd-1': { payments: [0, 1, 2] }, 'rd-2': { orders: [2, 3, 4] }, 'java-1': { orders: [0, 1, 5] } },
  };

  for (const [files, clients] of [
    [['kafka-request.log'], ['rd-1', 'rd-2', 'java-1']],
    [['librdkafka.log'], ['rd-1', 'rd-2']],
    [['java.log'], ['java-1']],
    [
      ['server.log', 'librdkafka.log', 'java.log'],
      ['rd-1', 'rd-2', 'java-1'],
    ],
  ]) {
    it(`${files.join(' and ')}: each member reaches its target, and a static restart is no alarm`, () => {
      const group = groupIn('mixed', ...files);
      for (const [epoch, targets] of Object.entries(TARGETS)) {
        const members =
          targetsOf(group).find(({ assignmentEpoch }) => assignmentEpoch === Number(epoch))?.members ?? [];
        assert.deepEqual(
          Object.fromEntries(members.map((member) => [member.clientId, listed(assignedTo(member))])),
          Object.fromEntries(Object.entries(targets).filter(([client]) => clients.includes(client))),
        );
        if (files.includes('server.log'))
          for (const { clientId, target } of members) assert.deepEqual(listed(target), targets[clientId]);
      }
      assert.deepEqual(alarmsOf(group), []);
    });
  }

  it('a list that a logger has cut is unknown', () => {
    const cutTarget = textOf('librdkafka/server.log').replace(/(for epoch 4 .*?\}\), .{30}).*/g, '$1');
    const { hasAllMembers } = targetsOf(open(cutTarget).find(({ groupId }) => groupId === 'mixed'))[2];
    assert.equal(hasAllMembers, false);
    const cutList = textOf('librdkafka/librdkafka.log').replace(/(assignment "[^"]{70})[^"]+"/g, '$1..."');
    const [first] = targetsOf(open(cutList).find(({ groupId }) => groupId === 'mixed'));
    assert.deepEqual(first.members.map(assignedTo), [null]);
  });

  for (const file of ['server.log', 'kafka-request.log', 'librdkafka.log']) {
    it(`${file}: a group that moved and went back is one history`, () => {
      const group = groupIn('back', file);
      assert.deepEqual(
        group.rounds.map((round) => `${round.type} ${statedGenerationOrEpoch(round)}`),
        ['classic 1', 'kip-848 2', 'classic 3', 'classic 4'],
      );
      assert.deepEqual([!!group.usesKip848, alarmsOf(group)], [false, []]);
    });
  }

  for (const file of ['server.log', 'kafka-request.log', 'java.log', 'librdkafka.log']) {
    it(`${file}: a refused upgrade is told, and the group stays classic`, () => {
      const group = groupIn('refused', file);
      const [{ code, title, details }, ...others] = alarmsOf(group);
      assert.deepEqual([code, others, !!group.usesKip848], ['join-refused', [], false]);
      // librdkafka does not log the broker's reason.
      if (file === 'librdkafka.log') assert.match(details.join(), /broker’s log says why/);
      else assert.match(title, /because its assignments have user data/);
    });
  }

  it('each reason for a refused upgrade is named', () => {
    for (const [ending, reason] of [
      ['the embedded consumer protocol is malformed.', /cannot read a member’s subscription/],
      ['online upgrade is disabled.', /turned off/],
      ['the group does not use the consumer embedded protocol.', /are not consumers/],
      ['the group size exceeds the consumer group maximum size.', /group\.consumer\.max\.size/],
    ] as const) {
      const error = 'org.apache.kafka.common.errors.GroupIdNotFoundException';
      const [group] = open(`${error}: Cannot upgrade classic group g to consumer group because ${ending}\n`);
      assert.equal(group.groupId, 'g');
      assert.match(diagnose(group)[0].title, reason);
    }
  });

  it('names with spaces beside a blank instance id stay in their columns', () => {
    const groups = opened('librdkafka/describe-members.txt').filter(({ groupId }) => groupId.startsWith('my'));
    const members = [
      ['a', 'pod-0'],
      ['b', null],
      ['c d', null],
    ];
    assert.deepEqual(
      groups.map(({ groupId, rounds }) => [
        groupId,
        rounds[0].members.map((m) => [m.clientId, m.groupInstanceId]).sort(),
      ]),
      [
        ['my group', members],
        ['my old group name is long', members],
      ],
    );
  });

  it('other tools’ tables may name a group with a space', () => {
    const rpk = 'GROUP        my group\nCOORDINATOR  1\nSTATE        Stable\nBALANCER     range\nMEMBERS      2\n';
    const kafkactl =
      '$ kafkactl describe consumer-group "my group"\nCLIENT_HOST  CLIENT_ID  TOPIC  ASSIGNED_PARTITIONS\n/10.0.0.1    a          t      0,1\n';
    for (const text of [rpk, kafkactl]) assert.equal(open(text)[0].groupId, 'my group');
  });
});
