import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixtureText, open, SAMPLE } from '../support/fixtures';
import { assertTruth } from '../support/truth';

describe('several pods, or several times, in one capture', () => {
  /** The logs of a folder's members under one client id, in order of time. */
  function interleaved(folder: string, clients: string[], prefixOf: (client: number) => string = () => '') {
    const lines = clients.flatMap((client, i) => {
      const text = client === 'checkout-1' ? readFileSync(SAMPLE, 'utf8') : fixtureText(`${folder}/${client}.log`);
      const same = text.replaceAll(`clientId=${client},`, 'clientId=app,').replaceAll(`|${client}#`, '|rdkafka#');
      return same
        .split('\n')
        .flatMap(
          (line) =>
            /\d\d:\d\d:\d\d[.,]\d+|\d{10}\.\d+/.exec(line)?.map((time) => ({ time, line: prefixOf(i) + line })) ?? [],
        );
    });
    return lines
      .sort((a, b) => a.time.localeCompare(b.time))
      .map(({ line }) => line)
      .join('\n');
  }

  for (const [folder, clients] of Object.entries({
    'sticky-stale-claim': ['checkout-1', 'checkout-2', 'checkout-3'],
    'sticky-v0-double-assignment': ['billing-1', 'billing-2', 'billing-3'],
    'default-range': ['app-1', 'app-2', 'app-3'],
    'librdkafka-cooperative': ['rollup-1', 'rollup-2'],
    'franz-go-cooperative': ['indexer-1', 'indexer-2'],
    'kafka-python-sticky': ['resize-1', 'resize-2'],
    'aiokafka-sticky': ['pager-1', 'pager-2'],
  })) {
    it(`${folder}: pods that share a client id are not mixed up`, () => {
      for (const prefixOf of [undefined, (i) => `app-${i}  | `]) {
        assertTruth(open(interleaved(folder, clients, prefixOf))[0], folder, {
          rounds: 'all',
          members: 'all',
          assignments: true,
        });
      }
    });
  }

  const led = (time, generation, leader) =>
    `[2026-12-18 ${time}:00:00,000] Assignment received from leader ${leader} for group g for generation ${generation}.\n`;

  it('a group’s later life is known by its time, in one file or in any order of files', () => {
    const [early, late] = [led('09', 50, 'a'), led('12', 1, 'b')];
    for (const files of [[early + late], [early, late], [late, early]]) {
      const [{ rounds, notes }] = open(...files);
      assert.deepEqual([rounds.map(({ generation }) => generation), /start again/.test(notes.join())], [[1], true]);
    }
  });

  it('a table of offsets gives the lag, of a partition with no member too', () => {
    const [{ offsets }] = open(
      [
        'GROUP TOPIC PARTITION CURRENT-OFFSET LOG-END-OFFSET LAG CONSUMER-ID HOST CLIENT-ID',
        'g     t     2         9007199254740993 9007199254740999 6 c-1 /10.0.0.1 c',
        'g     t     0         -              7              -   -           -    -',
      ].join('\n'),
    );
    assert.deepEqual(
      offsets!.map(({ topic, committed, end }) => [topic, [...committed], [...end]]),
      [['t', [-1n, -1n, 9007199254740993n], [7n, -1n, 9007199254740999n]]],
    );
  });

  const table = (...rows: string[]) =>
    ['GROUP TOPIC PARTITION CURRENT-OFFSET LOG-END-OFFSET LAG CONSUMER-ID HOST CLIENT-ID', ...rows].join('\n');
  const offsetsIn = (...tables: string[]) =>
    open(tables.join('\n\n'))[0].offsets?.map(({ topic, committed, end }) => `${topic} ${committed} ${end}`);

  it('a later part of a table updates its own partitions, and keeps the others', () => {
    const whole = table('g t 0 1 2 1 c-1 /h c', 'g t 1 3 5 2 c-1 /h c', 'g u 0 6 9 3 c-1 /h c');
    assert.deepEqual(offsetsIn(whole, table('g t 0 10 14 4 c-1 /h c')), ['t 10,3 14,5', 'u 6 9']);
  });

  it('a row that is cut inside its end offset gives no lag', () => {
    assert.deepEqual(offsetsIn(table('g t 0 1 2 1 c-1 /h c', 'g t 1 5 12')), ['t 1 2']);
  });

  it('a partition with no known end keeps its commit', () => {
    assert.deepEqual(offsetsIn(table('g t 0 1 2 1 c-1 /h c', 'g t 1 5 - - c-1 /h c')), ['t 1,5 2,-1']);
  });

  it('a few rows with huge partition numbers do not take gigabytes', () => {
    const rows = Array.from({ length: 20 }, (_, i) => `g t${i} 999999 1 2 1 - - -`);
    const [{ offsets, rounds, notes }] = open(table('g t 0 1 2 1 c-1 /h c', ...rows));
    assert.ok(offsets === undefined);
    assert.equal(rounds[0].members.length, 1);
    assert.match(notes.join(), /the lag is not known/);
  });

  it('part of a table makes no new round, and a table beside log lines is read', () => {
    const part = fixtureText('sticky-stale-claim/describe-offsets.txt').split('\n').slice(0, 3).join('\n');
    assert.equal(open(fixtureText('sticky-stale-claim/formatter.txt'), part)[0].rounds.length, 5);
    const [{ rounds }] = open(
      ['server.log', 'describe-members.txt'].map((file) => fixtureText(`sticky-stale-claim/${file}`)).join(''),
    );
    assert.deepEqual(
      rounds.map(({ members }) => members.length),
      [0, 0, 0, 0, 3],
    );
  });

  it('a list on a cut last line, or of additions only, is not taken for the whole', () => {
    const joined =
      "Successfully joined group with generation Generation{generationId=3, memberId='m', protocol='cooperative-sticky'}\n";
    for (const line of ['Setting newly assigned partitions: t-0, ord', 'Adding newly assigned partitions: t-0\n']) {
      assert.equal(open(joined + line)[0].rounds[0].members[0].assignment, null);
    }
  });

  it('another application’s words make no group', () => {
    assert.throws(
      () => open('player joined; group: raid, generation: 2, member_id: bob\n{"status":"synced"}'),
      /not a capture/,
    );
  });
});
