// KIP-848 groups from __consumer_offsets. The expected values are what Kafka's own decoder printed, in truth.json.
import assert from 'node:assert/strict';
import { decode } from '../../src/api/decode';
import { KeptRecords } from '../../src/cluster/kept-records';
import { NEWEST_BROKER } from '../../src/core/broker/brokers';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { isAlarm } from '../../src/core/diagnose/finding';
import { assignedTo } from '../../src/core/model/member';
import type { Group } from '../../src/core/model/model';
import { toRecord, union } from '../../src/core/model/partitions';
import { isKip848, roundKey, roundTitle } from '../../src/core/model/round';
import { groupRecordsIn } from '../../src/core/protocol/record-batch';
import { replayTarget } from '../../src/core/simulate/replay-target';
import { decompress } from '../../src/io/compression';
import { timelineOf } from '../../src/report/timeline/group-timeline';
import { writeSnapshot } from '../../src/snapshot/write-snapshot';
import { fixtureBytes, fixtureText, open, truthOf } from '../support/fixtures';
import { taken, unveiled } from '../support/snapshots';

const SEGMENT = '00000000000000000000.log';
const DUMP = 'dump-log.txt';
const ALARMS = { 'uniform-scale': [], 'stuck-reconciliation': ['stuck-reconciliation'], 'online-migration': [] };

const bytesOf = (name: string, file: string) => fixtureBytes(`kip-848-histories/${name}/${file}`);
const truthIn = (name: string) => truthOf(`kip-848-histories/${name}`);
const dumpLines = (name: string) =>
  fixtureText(`kip-848-histories/${name}/${DUMP}`)
    .split('\n')
    .filter((line) => line.startsWith('|'));
const openLines = (lines: string[]) => open(`${lines.join('\n')}\n`)[0];
const offsetOf = (line: string) => Number(/offset: (\d+)/.exec(line)![1]);
const alarmsOf = (group: Group) =>
  diagnose(group)
    .filter(isAlarm)
    .map(({ code }) => code);
const targetsOf = ({ rounds }: Pick<Group, 'rounds'>) =>
  rounds
    .filter(isKip848)
    .map(({ assignmentEpoch, members }) => [assignmentEpoch, members.map((m) => [m.memberId, toRecord(m.target!)])]);
const trueTargets = (name: string) =>
  truthIn(name).epochs.map(({ epoch, members }) => [epoch, members.map((m) => [m.id, m.target])]);

function batchesOf(segment: Buffer): Buffer[] {
  const batches: Buffer[] = [];
  for (let at = 0; at < segment.length; at += batches.at(-1)!.length)
    batches.push(segment.subarray(at, at + 12 + segment.readInt32BE(at + 8)));
  return batches;
}
const recordsOf = (name: string) =>
  batchesOf(bytesOf(name, SEGMENT)).flatMap((batch) => groupRecordsIn(batch, decompress));

describe('the records of a KIP-848 group', () => {
  for (const [name, alarms] of Object.entries(ALARMS)) {
    const truth = truthIn(name);
    for (const file of [SEGMENT, DUMP]) {
      it(`${name}/${file} gives every target, every step and the findings`, () => {
        const [group] = open(bytesOf(name, file));
        const rounds = group.rounds.filter(isKip848);
        assert.deepEqual(targetsOf(group), trueTargets(name));
        assert.deepEqual(
          rounds.map(({ at, isConverted, members }) => [
            at!.millis,
            !!isConverted,
            members.map((m) => [m.clientId, !!m.usesClassicProtocol]),
          ]),
          truth.epochs.map(({ time, converted, members }) => [
            time,
            converted,
            members.map((m) => [m.clientId, m.protocol === 'classic']),
          ]),
        );
        assert.deepEqual(Object.fromEntries(rounds.flatMap(({ topicIds }) => topicIds!)), truth.topicIds);
        for (const memberId of new Set(truth.reconciliation.map(({ member }) => member))) {
          const ours = rounds.flatMap(({ members }) => members.find((m) => m.memberId === memberId)?.steps ?? []);
          const withoutTime = (step) => JSON.stringify({ ...step, offset: 0, time: 0 });
          const theirs = truth.reconciliation
            .filter(({ member }) => member === memberId)
            .filter((step, i, all) => i === 0 || withoutTime(step) !== withoutTime(all[i - 1]));
          assert.deepEqual(
            ours.map((step) => [step.at!.millis, step.state, toRecord(step.assigned), toRecord(step.revoking)]),
            theirs.map(({ time, state, assigned = {}, revoking = {} }) => [time, state, assigned, revoking]),
          );
        }
        assert.deepEqual(alarmsOf(group), alarms);
        assert.doesNotMatch(group.notes.join(), /missing|deleted|by id/);
      });
    }

    it(`${name} is the same from two segments in any order, and beside its dump`, () => {
      const batches = batchesOf(bytesOf(name, SEGMENT));
      const halves = [batches.slice(batches.length >> 1), batches.slice(0, batches.length >> 1)].map((some) =>
        Buffer.concat(some),
      );
      const [whole] = open(bytesOf(name, SEGMENT));
      for (const [group] of [open(...halves), open(...halves, bytesOf(name, DUMP))]) {
        assert.deepEqual(targetsOf(group), trueTargets(name));
        assert.deepEqual([alarmsOf(group), group.notes], [alarms, whole.notes]);
      }
    });

    it(`${name} shows only true targets as complete, wherever its records start or are compacted`, () => {
      const lines = dumpLines(name);
      const keyOf = (line: string) => /key: (.*?) payload/.exec(line)![1];
      const expected = new Map(trueTargets(name).map(([epoch, members]) => [epoch, Object.fromEntries(members)]));
      for (let cut = 3; cut < lines.length; cut += 3) {
        const compacted = lines
          .slice(0, cut)
          .filter((line, i, all) => all.findLastIndex((other) => keyOf(other) === keyOf(line)) === i);
        for (const group of [openLines([...compacted, ...lines.slice(cut)]), openLines(lines.slice(cut))]) {
          const complete = group.rounds.filter((round) => round.hasAllMembers && !/by id/.test(group.notes.join()));
          for (const [epoch, members] of targetsOf({ rounds: complete }))
            assert.deepEqual(Object.fromEntries(members), expected.get(epoch), `epoch ${epoch}, cut at ${cut}`);
          assert.deepEqual(
            alarmsOf(group).filter((code) => !alarms.includes(code)),
            [],
          );
          assert.doesNotMatch(group.notes.join(), /deleted/);
          if (group.rounds.filter(isKip848).length < expected.size && group.usesKip848)
            assert.match(group.notes.join(), /compaction/, `cut at ${cut}`);
        }
      }
    });

    it(`${name} keeps its findings in a snapshot, and loses its names and ids in a redacted one`, () => {
      const groups = open(bytesOf(name, SEGMENT));
      const [plain] = open(writeSnapshot(taken(groups)));
      assert.deepEqual([targetsOf(plain), timelineOf(plain)], [trueTargets(name), timelineOf(groups[0])]);
      const text = writeSnapshot(taken(groups, true));
      const secrets = [
        truth.group,
        ...Object.entries(truth.topicIds).flat(),
        ...truth.reconciliation.flatMap((step) => [step.member, step.clientId]),
      ];
      assert.deepEqual(
        secrets.filter((secret) => unveiled(text).includes(secret)),
        [],
      );
      const [redacted] = open(text);
      assert.deepEqual([alarmsOf(plain), alarmsOf(redacted)], [alarms, alarms]);
      assert.doesNotMatch(redacted.notes.join(), /…/);
    });
  }

  const withoutCommits = (name: string) => dumpLines(name).filter((line) => !line.includes('"type":"1"'));

  it('without commits, name a topic that is the only one subscribed to, and show the others by id', () => {
    assert.deepEqual(targetsOf(openLines(withoutCommits('stuck-reconciliation'))), trueTargets('stuck-reconciliation'));
    const group = openLines(withoutCommits('online-migration'));
    const ids = Object.values(truthIn('online-migration').topicIds).sort();
    assert.deepEqual(
      union(group.rounds.at(-1)!.members.map((m) => assignedTo(m)!))
        .map(({ topic }) => topic)
        .sort(),
      ids,
    );
    assert.match(group.notes.join(), /shown by id .* kafka-topics --describe/);
    const [redacted] = open(writeSnapshot(taken([group], true)));
    for (const each of [group, redacted])
      assert.deepEqual(
        diagnose(each).filter(({ round }) => round && isKip848(round)),
        [],
      );
  });

  it('leave out a record of an unknown version, and show the rest', () => {
    const lines = dumpLines('stuck-reconciliation').map((line) =>
      offsetOf(line) === 9 ? line.replace('"version":"0"', '"version":"1"') : line,
    );
    const group = openLines(lines);
    assert.deepEqual(
      targetsOf(group),
      trueTargets('stuck-reconciliation').filter(([epoch]) => epoch !== 3),
    );
    assert.match(group.notes.join(), /unknown version/);
  });

  it('do not replay a target from an older one when the target between them is unreadable', () => {
    const group = openLines(
      dumpLines('uniform-scale').map((line) =>
        line.includes('"assignmentEpoch":3,') ? line.replace('"version":"0"', '"version":"1"') : line,
      ),
    );
    const replay = (epoch: number) =>
      replayTarget(
        group,
        group.rounds.filter(isKip848).find((round) => round.assignmentEpoch === epoch)!,
        NEWEST_BROKER,
      );
    assert.throws(() => replay(4), { name: 'UserError', message: /lack the target before this one/ });
    assert.deepEqual(replay(5).differing, []);
  });

  it('do not take a static member that comes back after its removal for one that restarted', () => {
    // In the recording, pod-1 is removed at offset 312 and replaced at 313. A real removal raises the epoch in between.
    const recorded = dumpLines('changes-4.4.0').filter((line) => line.includes('"groupId":"static"'));
    const lineAt = (offset: number) => recorded.find((line) => offsetOf(line) === offset)!;
    const lines = [...recorded.filter((line) => offsetOf(line) <= 312), lineAt(323), lineAt(313)];
    const { rounds } = openLines(lines.map((line, i) => line.replace(/offset: \d+/, `offset: ${i}`)));
    const { members } = rounds.filter(isKip848).at(-1)!;
    const { memberId, hasRestarted, steps } = members.find(({ groupInstanceId }) => groupInstanceId === 'pod-1')!;
    assert.deepEqual([memberId, !!hasRestarted, steps!.at(-1)!.state], ['a9IEjfRRSkiUAW4leUaC4w', false, 'removed']);
  });

  it('say that an assignor is a custom one, and show its targets', () => {
    const group = openLines(
      dumpLines('uniform-scale').map((line) => line.replace('"serverAssignor":null', '"serverAssignor":"acme"')),
    );
    assert.deepEqual(targetsOf(group), trueTargets('uniform-scale'));
    assert.match(group.notes.join(), /custom assignor: acme/);
  });

  it('from a cluster give the same targets, read newest first', () => {
    const { topicIds } = truthIn('online-migration');
    const kept = new KeptRecords();
    for (const batch of batchesOf(bytesOf('online-migration', SEGMENT)).reverse())
      kept.add(groupRecordsIn(batch, decompress));
    const past = kept.pastRounds(
      undefined,
      new Map(Object.entries<string>(topicIds).map(([topic, id]) => [id, topic])),
    );
    assert.deepEqual(targetsOf(past), trueTargets('online-migration'));
  });

  it('from a cluster take the members that are older than the records from the description', () => {
    const described = open(bytesOf('stuck-reconciliation', SEGMENT))[0].rounds.at(-1);
    const kept = new KeptRecords();
    kept.add(recordsOf('stuck-reconciliation').filter(({ offset }) => offset > 74n));
    const [{ hasAllMembers, members }] = kept.pastRounds(described, new Map()).rounds;
    assert.deepEqual(
      [hasAllMembers, members.map(({ clientId }) => clientId)],
      [true, ['billing-1', 'billing-3', 'billing-stuck']],
    );
  });

  it('are read by the decoder, keys and values', () => {
    const lines = new Map(dumpLines('online-migration').map((line) => [offsetOf(line), line]));
    const records = recordsOf('online-migration').filter(({ kip848Key, value }) => kip848Key && value.length > 0);
    assert.ok(records.length > 50);
    for (const { kip848Key, value, offset } of records) {
      const printed = JSON.parse(
        lines
          .get(Number(offset))!
          .split(' payload: ')[1]
          .replace(/,"(assignmentEpochs|metadata)":(\[.*?\]|".*?"|\{.*?\})/g, ''),
      ).data;
      const decoded = decode({ bytes: value });
      const { data } = [decoded, ...decoded.alternatives].find(
        ({ record }) => record?.type === kip848Key!.type,
      )!.record;
      for (const [field, ours] of Object.entries(data))
        if (field !== 'classicMemberMetadata') assert.deepEqual(ours, printed[field], field);
    }
    const key = Buffer.concat([Buffer.of(0, 7, 0, 1), Buffer.from('g'), Buffer.of(0, 2), Buffer.from('id')]);
    assert.deepEqual(decode({ bytes: key }).key, { type: 'member-target', groupId: 'g', subject: 'id' });
  });
});

describe('stuck-reconciliation, from records', () => {
  const truth = truthIn('stuck-reconciliation');
  const lines = dumpLines('stuck-reconciliation');
  const told = truth.reconciliation.find(
    ({ clientId, state }) => clientId === 'billing-stuck' && state === 'unrevoked',
  );
  const removal = truth.reconciliation.find(({ state }) => state === 'removed');
  const timeOf = (line: string) => Number(/CreateTime: (\d+)/.exec(line)![1]);
  const until = (millis: number) => openLines(lines.filter((line) => timeOf(line) <= millis));
  const inWords = (millis: number) => new Date(millis).toISOString().replace('T', ' ');

  it('names the member, the partitions, who waited and when it was fenced', () => {
    const [{ members, partitions, title, details, isPast }] = diagnose(openLines(lines));
    assert.deepEqual([members, toRecord(partitions), isPast], [[told.member], told.revoking, true]);
    assert.match(title, /^billing-stuck did not give up invoices-8 .* billing-3 waited/);
    assert.ok(details[0].startsWith(`The broker fenced it at ${inWords(removal.time)}`));
  });

  it('says when the member will be fenced, while it is stuck', () => {
    const [{ severity, title, details, isPast }] = diagnose(until(removal.time - 1000));
    assert.deepEqual([severity, isPast], ['warning', false]);
    assert.match(title, /^billing-stuck has not given up invoices-8 .* billing-3 waits/);
    assert.ok(details[0].startsWith(`The broker will fence it at ${inWords(told.time + 25_000)}`));
  });

  it('shows in the timeline as a target that was not reached', () => {
    const { from, to, title } = timelineOf(openLines(lines))!.bands.find(({ label }) => label === '4')!;
    assert.deepEqual([from, to], [truth.epochs[2].time, truth.epochs[3].time]);
    assert.match(title, /^Epoch 4 was not reached/);
  });

  it('is only info for a member that has been revoking for 15 s, and nothing while the group is live', () => {
    const group = until(told.time + 15_000);
    assert.deepEqual(
      diagnose(group).map(({ code, severity, members }) => [code, severity, members]),
      [['stuck-reconciliation', 'info', [told.member]]],
    );
    assert.deepEqual(diagnose({ ...group, history: { hasMore: false, problem: null } }), []);
  });

  it('is only info from a table, which has no times', () => {
    const [group] = open(bytesOf('stuck-reconciliation', 'describe-members-stuck.txt'));
    assert.deepEqual(
      diagnose(group).map(({ code, severity, members }) => [code, severity, members]),
      [['stuck-reconciliation', 'info', [told.member]]],
    );
  });
});

for (const [version, first] of [
  ['4.0.0', 1],
  ['4.4.0', 2],
] as const) {
  const name = `changes-${version}`;
  const epochs = (count: number) => Array.from({ length: count }, (_, i) => `Epoch ${first + i}`);
  const generations = (...numbers: number[]) => numbers.map((number) => `Generation ${number}`);
  const ROUNDS = {
    emptied: epochs(1),
    offline: [...generations(1, 2, 3), ...epochs(3), ...generations(1)],
    recreated: epochs(1),
    static: epochs(3),
    stuck: epochs(3),
    'there-and-back': [...generations(1, 2, 3), 'Epoch 3', 'Epoch 4', 'Epoch 5', 'Epoch 6', ...generations(6, 7, 8, 9)],
  };

  describe(`groups that change, on Kafka ${version}`, () => {
    for (const files of [[SEGMENT], [DUMP], [SEGMENT, DUMP, 'server.log']]) {
      it(`each have one history in ${files.join(' and ')}`, () => {
        const groups = open(...files.map((file) => bytesOf(name, file)));
        assert.deepEqual(
          Object.fromEntries(groups.map(({ groupId, rounds }) => [groupId, rounds.map(roundTitle)])),
          ROUNDS,
        );
        for (const group of [...groups, ...open(writeSnapshot(taken(groups)))]) {
          const { groupId, rounds, events, notes, state, usesKip848 } = group;
          const wentBack = groupId === 'offline' || groupId === 'there-and-back';
          assert.deepEqual(
            events.filter(({ kind }) => kind === 'protocol-changed').map(({ cause }) => cause),
            wentBack ? [null, 'downgrade'] : [],
          );
          assert.deepEqual([!usesKip848, state === 'Empty'], [wentBack, groupId === 'emptied']);
          assert.equal(/created again/.test(notes.join()), groupId === 'recreated');
          assert.equal(new Set(rounds.map(roundKey)).size, rounds.length);
          assert.deepEqual(alarmsOf(group), groupId === 'stuck' ? ['stuck-reconciliation'] : []);
          for (const [clientId, held] of Object.entries(truthIn(name)[groupId!] ?? {})) {
            const assigned = assignedTo(rounds.at(-1)!.members.find((member) => member.clientId === clientId)!)!;
            assert.deepEqual(
              assigned.flatMap(({ topic, partitions }) => partitions.map((p) => `${topic}-${p}`)).sort(),
              held,
            );
          }
        }
      });
    }
  });
}
