// What a user is shown of the recorded KIP-848 groups. The expected values are from their truth.json and their tables.
import assert from 'node:assert/strict';
import { decodeText } from '../../src/core/decode/decode-text';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { reasonForRound } from '../../src/core/model/events';
import type { Group } from '../../src/core/model/model';
import { RoundCache } from '../../src/core/model/round-cache';
import { toCsv } from '../../src/export/csv';
import { redact } from '../../src/export/redact/redact';
import { markdownReport } from '../../src/export/report';
import { selectRound } from '../../src/export/selection';
import { arrangeFindings } from '../../src/report/findings';
import { headline } from '../../src/report/group';
import { eventTable, rebalanceTable } from '../../src/report/history';
import { memberTableAsText } from '../../src/report/members';
import { stepsIn, stepTable } from '../../src/report/steps';
import type { TextTable } from '../../src/report/table';
import { filesOf, fixtureBytes, fixtureText, open, truthOf } from '../support/fixtures';
import { packetsOf, toCapture } from '../support/pcap';
import { taken } from '../support/snapshots';

const ROOT = 'kip-848-histories';
const STUCK = 'stuck-reconciliation';
const opened = (name: string, ...files: string[]) =>
  open(
    ...(files.length > 0 ? files : filesOf(`${ROOT}/${name}`)).map((file) => fixtureBytes(`${ROOT}/${name}/${file}`)),
  )[0];
const column = ({ header, rows }: TextTable, heading: string) => rows.map((row) => row[header.indexOf(heading)]);
const rebalances = (group: Group) => rebalanceTable(group, new RoundCache());
const steps = (group: Group) => stepTable(group.rounds.flatMap(stepsIn));
const linesOf = (file: string) => fixtureText(`${ROOT}/${STUCK}/${file}`).split('\n');

describe('KIP-848: more files give no worse history', () => {
  for (const name of ['uniform-scale', STUCK]) {
    it(`${name}: every file together has the steps and times of the records, in either order`, () => {
      const alone = opened(name, 'dump-log.txt');
      const files = filesOf(`${ROOT}/${name}`);
      for (const all of [opened(name, ...files), opened(name, ...files.toReversed())]) {
        assert.deepEqual(steps(all), steps(alone));
        assert.deepEqual(
          column(rebalances(all), 'Computed'),
          column(rebalances(opened(name, 'server.log')), 'Computed'),
        );
        assert.deepEqual(column(rebalances(all), 'Reached'), column(rebalances(alone), 'Reached'));
      }
    });

    it(`${name}: logs with no zone take nothing from the packets`, () => {
      const alone = opened(name, 'wire.pcap');
      const logs = filesOf(`${ROOT}/${name}`).filter((file) => /^[a-z].*\.log$/.test(file));
      const all = opened(name, ...logs, 'wire.pcap');
      assert.deepEqual(column(steps(all), 'When'), column(steps(alone), 'When'));
      assert.deepEqual(column(rebalances(all), 'Reached'), column(rebalances(alone), 'Reached'));
    });
  }

  it('lists a join or a removal once', () => {
    const { rows } = eventTable(opened(STUCK));
    assert.deepEqual(
      rows.filter(([what]) => /^Member (joined|removed)/.test(what)).map((row) => `${row[2]} ${row[3]}`),
      ['billing-1 2', 'billing-stuck 3', 'billing-3 4', 'billing-stuck 5', 'billing-stuck 6'],
    );
  });
});

describe('KIP-848: a member that does not give up a partition', () => {
  it('has the partition through the epoch in which it is fenced', () => {
    const [group] = taken([opened(STUCK)]);
    const selection = selectRound(group, 2);
    assert.match(markdownReport(selection), /epoch 4 · 3 members · 9 partitions/);
    const table = memberTableAsText(group, group.rounds[2], { showsHosts: false });
    assert.deepEqual(
      [column(table, 'Assignment')[2], column(table, 'Target')[2]],
      ['invoices: 5–8', 'invoices: 5 6 7'],
    );
    const [header, ...rows] = toCsv([selection])
      .split('\r\n')
      .map((line) => line.split(','));
    const cells = ['partition', 'client_id', 'target_client_id'].map((name) => rows[8][header.indexOf(name)]);
    assert.deepEqual(cells, ['8', 'billing-stuck', 'billing-3']);
  });

  it('is info if its log or the packets end during the revocation', () => {
    const told = truthOf(`${ROOT}/${STUCK}`).reconciliation.find(
      ({ clientId, state }) => clientId === 'billing-stuck' && state === 'unrevoked',
    );
    const packets = packetsOf(fixtureBytes(`${ROOT}/${STUCK}/wire.pcap`));
    const cut = toCapture(packets.filter(({ micros }) => micros / 1000 < told.time + 11_000));
    const log = linesOf('billing-stuck.log');
    const blockedAt = log.findIndex((line) => line.includes('Revoke previously assigned partitions [invoices-8]'));
    for (const content of [cut, log.slice(0, blockedAt + 1).join('\n')]) {
      const findings = diagnose(open(content)[0]);
      assert.deepEqual(
        findings.map(({ code, severity }) => [code, severity]),
        [[STUCK, 'info']],
      );
      assert.match(findings[0].title, /^billing-stuck has not given up invoices-8/);
    }
  });

  it('explains the state Reconciling', () => {
    assert.match(opened(STUCK, 'describe-state-stuck.txt').notes.join(), /Reconciling means that some members/);
  });

  it('is shown as fenced, and not as having left', () => {
    for (const file of ['dump-log.txt', 'wire.pcap'])
      assert.equal(column(rebalances(opened(STUCK, file)), 'Change')[3], 'billing-stuck was fenced');
    assert.equal(column(rebalances(opened('uniform-scale')), 'Change')[4], 'shipping-2 left');
  });

  it('has one name in a redacted report, and the broker’s words stay', () => {
    const [group] = redact(taken([opened(STUCK)]));
    const table = rebalances(group);
    const [name] = column(table, 'Change')[3].split(' ');
    assert.equal(
      column(table, 'Reason')[3],
      `Member ${name} fenced from the group because it failed to transition from epoch 3 within 25000ms.`,
    );
    for (const { memberId } of group.rounds[2].members) assert.match(memberId, /^member-\d$/);
    const [described] = redact(taken([opened(STUCK, 'describe-state-stuck.txt')]));
    assert.doesNotMatch(described.notes.join(), /…/);
  });
});

describe('KIP-848: words', () => {
  it('marks and counts the members that are still classic', () => {
    const group = opened('online-migration', 'describe-members-mixed.txt');
    const [round] = group.rounds;
    assert.match(headline(group, round), /3 members · 2 still classic/);
    assert.deepEqual(column(memberTableAsText(group, round, { showsHosts: false }), 'Member'), [
      'new-1',
      'old-2 (classic)',
      'old-3 (classic)',
    ]);
  });

  it('says that no partition has two owners only if every assignment is known', () => {
    const allClearOf = (file: string) => arrangeFindings(opened('uniform-scale', file), []).allClear;
    assert.deepEqual(allClearOf('dump-log.txt'), { text: 'No partition has two owners.', isGoodNews: true });
    for (const file of ['server.log', 'shipping-1.log']) {
      assert.match(allClearOf(file).text, /^This (does not show who has|shows the partitions of only some)/);
      assert.equal(allClearOf(file).isGoodNews, false);
    }
  });

  it('speaks of names, epochs, targets and reconciling, and not of claims', () => {
    const group = opened('uniform-scale');
    assert.equal(reasonForRound(group, group.rounds.at(-1)), 'Member shipping-1 left the consumer group.');
    assert.doesNotMatch(markdownReport(selectRound(taken([group])[0])), /claim|generation/i);
    const { header } = rebalances(opened('uniform-scale', 'server.log'));
    assert.deepEqual([header.includes('Computed'), header.includes('Took')], [true, false]);
    const events = eventTable(opened('uniform-scale', 'shipping-1.log'));
    assert.ok(events.header.includes('Epoch'));
    assert.deepEqual(
      column(events, 'Event')
        .filter((what) => /^(Began|Finished)/.test(what))
        .slice(0, 4),
      ['Began to join', 'Finished joining', 'Began to reconcile', 'Finished reconciling'],
    );
  });
});

describe('KIP-848: refused settings', () => {
  const findingsOf = (line: string) => diagnose(open(line)[0]);

  it('names the settings to remove, also after redaction', () => {
    const line =
      'org.apache.kafka.common.config.ConfigException: partition.assignment.strategy, session.timeout.ms cannot be set when group.protocol=CONSUMER';
    for (const findings of [findingsOf(line), diagnose(redact(taken(open(line)))[0])]) {
      assert.deepEqual(
        findings.map(({ code, severity }) => [code, severity]),
        [['invalid-config', 'error']],
      );
      assert.match(findings[0].details[1], /^Remove partition.assignment.strategy and session.timeout.ms from/);
    }
  });

  it('names the assignors that the broker has', () => {
    const message = 'ServerAssignor sticky is not supported. Supported assignors: uniform, range.';
    for (const line of [message, `org.apache.kafka.common.errors.UnsupportedAssignorException: ${message}`])
      assert.match(findingsOf(line)[0].details[1], /^Set group.remote.assignor to uniform or range/);
  });
});

describe('KIP-848: decoding', () => {
  it('does not take the partitions in a log line for bytes', () => {
    const lines = fixtureText(`${ROOT}/uniform-scale/kafka-request.log`)
      .split('\n')
      .concat(linesOf('kafka-request.log'));
    const heartbeats = lines.filter((line) => /CONSUMER_GROUP_HEARTBEAT.*"partitions":\[\d/.test(line));
    assert.ok(heartbeats.length > 10);
    for (const line of heartbeats) assert.throws(() => decodeText(line), /No bytes were found/);
  });

  it('gives the meaning of a member’s state', () => {
    // Version 0, epochs 3 and 2, state 0, two empty lists and no tagged fields.
    const fields = decodeText('0000 00000003 00000002 00 01 01 00')[0].readings.flatMap((reading) => reading.fields);
    assert.equal(fields.find(({ name }) => name === 'state').value, '0 (stable)');
  });
});
