// Groups that emptied, were deleted, or were created again. None may be shown as if its old members were still there.
import assert from 'node:assert/strict';
import { eventsByRound, reasonForRound } from '../../src/core/model/events';
import { baselineOf } from '../../src/core/simulate/baseline';
import { fixtureBytes, fixtureText, open, recordsOf } from '../support/fixtures';
import { whatIf } from '../support/preview';

const report = (name: string) => open(fixtureBytes(`reports/${name}`))[0];
const generationsOf = ({ rounds }) => rounds.map(({ generation }) => generation);
const isRecreated = ({ notes }) => /deleted and created again/.test(notes.join());

describe('a group that has ended', () => {
  it('in a broker’s log, is empty', () => {
    const group = report('emptied-log.log');
    assert.deepEqual([group.state, group.isOutdated], ['Empty', true]);
    assert.equal(eventsByRound(group)[0].emptied!.at!.text, '2025-01-01 10:01:05.030');
  });

  it('in a segment, is deleted, and its what-if is not exact', () => {
    const group = report('emptied-segment.log');
    assert.deepEqual([group.state, group.isOutdated], ['Dead', true]);
    assert.match(group.notes[0], /became empty at .* and was deleted at/);
    assert.match(whatIf(group, baselineOf(group), { leader: 'java-4.4' }).caveats.join(), /last stable view/);
  });

  const FOLDER = 'sticky-stale-claim';
  const key = '{"type":2,"data":{"group":"checkout"}}';
  const empty = JSON.stringify({ version: 3, data: { ...recordsOf(FOLDER).at(-1), generation: 6, members: [] } });
  const ENDINGS = {
    'the formatter': [`{"key":${key},"value":${empty}}`, `{"key":${key},"value":null}`],
    'kafka-dump-log': [`| offset: 9 key: ${key} payload: ${empty}`, `| offset: 10 key: ${key} payload: <DELETE>`],
    'an old kafka-dump-log': [
      '| offset: 9 key: group_metadata::group=checkout payload: {"protocolType":"consumer","protocol":null,"generationId":6,"assignment":"{}"}',
      '| offset: 10 key: group_metadata::group=checkout payload: <DELETE>',
    ],
    'an old formatter': [
      'checkout::GroupMetadata(groupId=checkout, generation=6, protocolType=Some(consumer), currentState=Empty, members=HashMap())',
      'checkout::NULL',
    ],
    'a broker’s log': [
      'INFO [GroupCoordinator 1]: Group checkout with generation 6 is now empty (__consumer_offsets-4)',
      'INFO [GroupMetadataManager brokerId=1] Group checkout transitioned to Dead in generation 6',
    ],
  };
  for (const [form, [emptied, deleted]] of Object.entries(ENDINGS)) {
    it(`in ${form}, is empty and then deleted, in one file or beside the rounds`, () => {
      const rounds = fixtureText(`${FOLDER}/formatter.txt`);
      for (const [text, state] of [
        [`${emptied}\n`, 'Empty'],
        [`${emptied}\n${deleted}\n`, 'Dead'],
      ]) {
        for (const files of [[`${rounds}\n${text}`], [rounds, text], [text, rounds]]) {
          const [group] = open(...files);
          assert.deepEqual([group.state, group.isOutdated, generationsOf(group)], [state, true, [1, 2, 3, 4, 5]]);
        }
        const [alone] = open(text);
        assert.deepEqual([alone.groupId, alone.state, alone.rounds], ['checkout', state, []]);
      }
    });
  }

  it('is not one that emptied earlier and has members again', () => {
    const joined = '[2025-01-01 10:02:00,000] INFO Stabilized group shop generation 3 with 1 members\n';
    const [group] = open(fixtureText('reports/emptied-log.log') + joined);
    assert.deepEqual([group.state, group.isOutdated, generationsOf(group)], [null, undefined, [1, 3]]);
  });

  it('in a log that stops during a rebalance, is rebalancing', () => {
    const [group] = open(fixtureText('reports/emptied-log.log').replace(/.*is now empty.*/, ''));
    assert.deepEqual([group.state, group.isOutdated], ['PreparingRebalance', true]);
  });

  it('beside a table that says so, is empty', () => {
    const table = fixtureText(`${FOLDER}/describe-state.txt`).replace('Stable', 'Empty ');
    for (const file of ['formatter.txt', 'describe-members.txt']) {
      const [group] = open(fixtureText(`${FOLDER}/${file}`), table);
      assert.deepEqual([group.state, group.isOutdated], ['Empty', true]);
    }
  });

  it('in a request log, has lost the members that sent LeaveGroup, in any version', () => {
    const log = fixtureText(`${FOLDER}/kafka-request.log`);
    const [{ memberId }] = open(log)[0].rounds.at(-1)!.members;
    for (const who of [{ memberId }, { members: [{ memberId, groupInstanceId: null }] }]) {
      const leave = { requestHeader: { requestApiKey: 13, clientId: 'c' }, request: { groupId: 'checkout', ...who } };
      const [group] = open(`${log}Completed request:${JSON.stringify({ ...leave, response: {} })}\n`);
      assert.equal(group.isOutdated, true);
      assert.match(group.notes[0], /^checkout-\d left the group/);
    }
  });

  for (const name of ['migrated-server.log', 'migrated-dump-log.txt', 'migrated-segment.log']) {
    it(`in ${name}, has moved to KIP-848 and is not deleted`, () => {
      const group = open(fixtureBytes(`reports/${name}`)).find(({ groupId }) => groupId === 'checkout')!;
      assert.deepEqual([group.state, group.isOutdated, isRecreated(group)], [null, undefined, false]);
      assert.equal(group.rounds.at(-1).type, 'kip-848');
      assert.match(group.notes[0], /moved to the consumer protocol/);
    });
  }
});

describe('a group that was created again', () => {
  it('is shown without the generations of the old one, though no leader of those is named', () => {
    const group = report('merged-lives.log');
    assert.deepEqual([generationsOf(group), isRecreated(group)], [[1, 2], true]);
  });

  it('keeps the size and the reason of its first round', () => {
    const group = report('new-life-first-round.log');
    assert.deepEqual([group.rounds.map(({ memberCount }) => memberCount), group.isOutdated], [[1], undefined]);
    assert.match(reasonForRound(group, group.rounds[0])!, /^Adding new member app-c6f87718/);
  });

  it('is not a log that was pasted twice, nor a coordinator that resumes one generation back', () => {
    const log = fixtureText('sticky-stale-claim/server.log');
    const back =
      '[2026-12-18 21:00:00,000] INFO Preparing to rebalance group checkout in state Stable with old generation 3 (reason: x)\n';
    for (const text of [log + log, log + back]) {
      const [group] = open(text);
      assert.deepEqual([generationsOf(group), isRecreated(group)], [[1, 2, 3, 4, 5], false]);
    }
  });

  const brokerLog = (...rounds: [time: string, generation: number, leader: string][]) =>
    rounds
      .map(([time, generation, leader]) =>
        [
          `[${time}] INFO Preparing to rebalance group g in state Stable with old generation ${generation - 1} (reason: x)`,
          `[${time}] INFO Stabilized group g generation ${generation}`,
          `[${time}] INFO Assignment received from leader ${leader} for group g for generation ${generation}.\n`,
        ].join('\n'),
      )
      .join('');

  for (const [kind, files, expected] of [
    [
      'brokers in two zones',
      [brokerLog(['2026-03-09 12:00:00', 5, 'a']), brokerLog(['2026-03-09 10:05:00', 6, 'b'])],
      [5, 6],
    ],
    ['the end of summer time', [brokerLog(['2026-10-25 02:59:00', 5, 'a'], ['2026-10-25 02:01:00', 6, 'b'])], [5, 6]],
    [
      'a new coordinator that repeats a generation',
      [brokerLog(['2026-03-09 10:00:00', 40, 'a'], ['2026-03-09 10:01:00', 41, 'a'], ['2026-03-09 10:02:00', 41, 'b'])],
      [40, 41],
    ],
    ['a log with no dates', [brokerLog(['10:00:00.000', 9, 'a'], ['10:30:00.000', 1, 'b'])], [1]],
  ] as const) {
    it(`is told rightly with ${kind}`, () => {
      const [group] = open(...files);
      assert.deepEqual([generationsOf(group), isRecreated(group)], [expected, expected.length === 1]);
    });
  }

  const led = (time: string, generation: number, leader: string) =>
    `${time} DEBUG [Consumer clientId=${leader}, groupId=g] Received successful JoinGroup response: JoinGroupResponseData(` +
    `throttleTimeMs=0, errorCode=0, generationId=${generation}, protocolType='consumer', protocolName='range', leader='${leader}', memberId='m', members=[])\n`;

  for (const [kind, first, second, expected] of [
    ['two zones', '2026-03-09T12:00:00+02:00', '2026-03-09T10:05:00Z', [5, 6]],
    ['two hosts that state no zone', '2026-03-09 12:00:00', '2026-03-09 10:05:00', [5, 6]],
    ['two zones, where generation 5 really is later', '2026-03-09T10:00:00-02:00', '2026-03-09T11:05:00Z', [5]],
    ['two hosts, days apart', '2026-03-12 12:00:00', '2026-03-09 10:05:00', [5]],
  ] as const) {
    it(`is told from the times of ${kind}`, () => {
      const files = [led(first, 5, 'a'), led(second, 6, 'b')];
      for (const [group] of [open(...files), open(...files.toReversed())])
        assert.deepEqual([generationsOf(group), isRecreated(group)], [expected, expected.length === 1]);
    });
  }
});

describe('a JoinGroup request with no response', () => {
  it('shows what the member offers, and no chosen assignor', () => {
    const [{ protocol, members }] = report('unchosen-protocol.pcap').rounds;
    assert.deepEqual([protocol, members[0].protocols], [null, ['range', 'cooperative-sticky']]);
  });
});
