// The layouts here are those in each tool's source.
import assert from 'node:assert/strict';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { assignedTo } from '../../src/core/model/member';
import { toRecord } from '../../src/core/model/partitions';
import { fixtureText, open } from '../support/fixtures';

function summaryOf(text: string) {
  const [{ groupId, state, rounds, offsets }] = open(text);
  return {
    groupId,
    state,
    members: rounds[0]?.members.map((member) => [member.memberId, toRecord(assignedTo(member))]),
    committed: offsets?.map(({ topic, committed }) => [topic, [...committed].map(Number)]),
  };
}

const codesOf = (text: string) => diagnose(open(text)[0]).map(({ code }) => code);

describe('the tables of other tools', () => {
  const SUMMARY = 'GROUP        g\nCOORDINATOR  1\nSTATE        Stable\nBALANCER     range\nMEMBERS      2\n\n';
  const HEADER = 'TOPIC  PARTITION  CURRENT-OFFSET  LOG-END-OFFSET  LAG   MEMBER-ID  CLIENT-ID  HOST\n';
  const expected = (a: string, b: string, state: string | null = 'Stable') => ({
    groupId: 'g',
    state,
    members: [
      [a, { t: [0] }],
      [b, { t: [1] }],
    ],
    committed: [['t', [5, -1]]],
  });

  it('rpk and kcl', () => {
    const rows =
      't      0          5               9               4     m-a        app        192.0.2.1\n' +
      't      1          -               0               -     m-b        app        /192.0.2.2\n';
    assert.deepEqual(summaryOf(SUMMARY + HEADER + rows), expected('m-a', 'm-b'));
    assert.deepEqual(summaryOf((SUMMARY + HEADER + rows).replaceAll(' ', '\u00a0')), expected('m-a', 'm-b'));
  });

  it('rpk, for a group with no members', () => {
    const text = `${SUMMARY.replace('Stable', 'Empty').replace('range', '').replace('2', '0')}${HEADER}t      0          5               9               4\n`;
    assert.deepEqual(summaryOf(text), { groupId: 'g', state: 'Empty', members: undefined, committed: [['t', [5]]] });
  });

  it('kcl’s table of members', () => {
    const table =
      'MEMBER-ID  CLIENT-ID  HOST        ASSIGNMENT\nm-a        app        /192.0.2.1  t:0,1 u:0\nm-b        app        /192.0.2.2  \n';
    assert.deepEqual(summaryOf(SUMMARY + table).members, [
      ['m-a', { t: [0, 1], u: [0] }],
      ['m-b', {}],
    ]);
  });

  it('kafkactl, where two members share a host and a client id', () => {
    const text = `$ kafkactl describe consumer-group g
TOPIC     PARTITION     NEWEST_OFFSET     OLDEST_OFFSET     CONSUMER_OFFSET     LEAD     LAG
t         0             9                 0                 5                   5        4
t         1             0                 0                 -1                  0        0

CLIENT_HOST     CLIENT_ID     GROUP_INSTANCE_ID     TOPIC     ASSIGNED_PARTITIONS
/192.0.2.1      app                                 t         0
/192.0.2.1      app                                 t         1
`;
    assert.deepEqual(summaryOf(text), expected('app#1', 'app#2', null));
  });

  it('kaf', () => {
    const member = (name: string, partition: number) =>
      `  ${name}:\n    Host:  /192.0.2.1\n    Assignments:\n      Topic  Partitions  \n      -----  ----------  \n      t      [${partition}]  \n    Metadata:\n`;
    const text = `Group ID:        g
State:           Stable
Protocol:        range
Protocol Type:   consumer
Offsets:
  t:
    Partition  Group Offset  High Watermark  Lag  Metadata
    ---------  ------------  --------------  ---  --------
    0          5             9               4
    1          -1            0               1
    Total      4                             5
Members:
${member('a', 0)}${member('b', 1)}`;
    assert.deepEqual(summaryOf(text), expected('a', 'b'));
  });
});

describe('Kafka’s table with no member in it', () => {
  const TABLE =
    'GROUP TOPIC PARTITION CURRENT-OFFSET LOG-END-OFFSET LAG CONSUMER-ID HOST CLIENT-ID\ng t 0 5 9 4 - - -\n';

  it('is an empty group, with its lag', () => {
    assert.deepEqual(summaryOf(TABLE), { groupId: 'g', state: 'Empty', members: undefined, committed: [['t', [5]]] });
    assert.deepEqual(codesOf(TABLE), ['no-members']);
    assert.deepEqual(codesOf("Consumer group 'g' has no active members."), ['no-members']);
  });

  it('is not an empty group if the tool warns of a rebalance', () => {
    assert.deepEqual(codesOf(`Warning: Consumer group 'g' is rebalancing.\n\n${TABLE}`), []);
  });
});

describe('a table with no column for the group', () => {
  it('gives its lag to the group that its members are in', () => {
    const table = fixtureText('sticky-stale-claim/describe-offsets.txt').replace(/^\S+ +/gm, '');
    const groups = open(table, fixtureText('sticky-stale-claim/formatter.txt'));
    assert.deepEqual(
      groups.map(({ groupId, offsets }) => [groupId, !!offsets]),
      [['checkout', true]],
    );
  });
});

describe('a dump that holds only commits', () => {
  const linesOf = (folder: string, key: string) =>
    fixtureText(`${folder}/dump-log.txt`)
      .split('\n')
      .filter((line) => line.includes(key))
      .join('\n');
  for (const [tool, text, expected] of [
    ['kafka-dump-log', linesOf('mixed-sticky', 'key: {"type":"1"'), 'mixed-eager'],
    ['an old kafka-dump-log', linesOf('sticky-v0-double-assignment', 'offset_commit::'), 'legacy-billing'],
    ['the old formatter', '[g,a,1]::OffsetAndMetadata(offset=5, leaderEpoch=Optional.empty, metadata=)', 'g'],
  ]) {
    it(`names its group, once: ${tool}`, () => {
      const groups = open(`${text}\n${text}`);
      assert.deepEqual(
        groups.map(({ groupId, events }) => [groupId, events.map(({ kind }) => kind)]),
        [[expected, ['offsets-committed']]],
      );
    });
  }
});

it('a table that was taken during a rebalance shows that, and no idle members', () => {
  const [group] = open(`Warning: Consumer group 'shop' is rebalancing.

TOPIC  PARTITION  CURRENT-OFFSET  LOG-END-OFFSET  LAG  CONSUMER-ID  HOST        CLIENT-ID
-      -          -               -               -    app-1-x      /192.0.2.1  app-1
t      0          5               9               4    -            -           -
`);
  assert.deepEqual([group.state, group.rounds.length, group.offsets?.length], ['Rebalancing', 0, 1]);
});

it('a table that only counts partitions still shows an idle member', () => {
  const [group] = open(
    'CONSUMER-ID  HOST        CLIENT-ID  #PARTITIONS\na-1          /192.0.2.1  a          0\nb-1          /192.0.2.2  b          4\n',
  );
  assert.deepEqual(
    diagnose(group).map(({ code, members }) => [code, members]),
    [['idle-member', ['a-1']]],
  );
});

it('the warning of kafka-consumer-groups is read with the no-break spaces of a web page', () => {
  const { groupId, state } = summaryOf("Consumer group 'g' has no active members.\n".replaceAll(' ', '\u00a0'));
  assert.deepEqual([groupId, state], ['g', 'Empty']);
});
