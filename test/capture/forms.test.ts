import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { UserError } from '../../src/core';
import { allClear, diagnose } from '../../src/core/diagnose/diagnose';
import { idPrefix } from '../../src/core/group/member';
import { toRecord } from '../../src/core/group/partitions';
import { chooseLeader } from '../../src/core/whatif/choose-leader';
import { replayRound } from '../../src/core/whatif/replay';
import { whatIf } from '../../src/core/whatif/what-if';
import { filesOf, fixtureBytes, fixtureText, FOLDERS, open, SAMPLE, truthOf } from '../support/fixtures';
import { assertTruth, type Holds } from '../support/truth';

const EVERYTHING: Holds = { rounds: 'all', members: 'all', subscriptions: 'whole', assignments: true, leader: true };
const LEADERS_TEXT: Holds = { ...EVERYTHING, subscriptions: 'topics' };
const FOLLOWERS: Holds = { rounds: 'own', members: 'own', assignments: true };

/** By file name, or by folder and file name where one differs. */
const HOLDS: Record<string, Holds> = {
  'wire.pcap': EVERYTHING,
  'kafka-request.log': EVERYTHING,
  '00000000000000000000.log': EVERYTHING,
  'formatter.txt': EVERYTHING,
  'dump-log.txt': EVERYTHING,
  'server.log': { rounds: 'all', leader: true },
  'describe-members.txt': { rounds: 'last', members: 'all', assignments: true },
  'describe-offsets.txt': { rounds: 'last', members: 'busy', assignments: true },
  'describe-state.txt': { rounds: 'none' },
  'kafkajs-describeGroups.json': { rounds: 'last', members: 'all', subscriptions: 'whole', assignments: true },
  'sticky-v0-double-assignment/dump-log.txt': { rounds: 'all', members: 'all', assignments: true },
  'sticky-v0-double-assignment/formatter.txt': { rounds: 'all', members: 'all' },
  'billing-1.log': LEADERS_TEXT,
  'rollup-1.log': LEADERS_TEXT,
  'indexer-1.log': LEADERS_TEXT,
  'resize-1.log': EVERYTHING,
  'pager-1.log': { ...EVERYTHING, subscriptions: undefined },
  'app-1.log': { ...EVERYTHING, subscriptions: undefined },
  ...Object.fromEntries(
    ['billing-2', 'billing-3', 'old-1', 'app-2', 'app-3', 'rollup-2', 'indexer-2', 'pager-2', 'aio-1'].map((client) => [
      `${client}.log`,
      FOLLOWERS,
    ]),
  ),
  ...Object.fromEntries(
    ['resize-2', 'py2-1', 'py3-1', 'checkout-2', 'checkout-3', 'mid-1'].map((client) => [
      `${client}.log`,
      { ...FOLLOWERS, subscriptions: 'whole', leader: true },
    ]),
  ),
};

const CASES = FOLDERS.filter((folder) => folder !== 'kip-848').flatMap((folder) =>
  filesOf(folder).flatMap((file) => {
    const holds = HOLDS[`${folder}/${file}`] ?? HOLDS[file];
    return holds ? { folder, file, path: `${folder}/${file}`, holds, client: file.replace('.log', '') } : [];
  }),
);

describe('every form gives what it holds of the broker’s record', () => {
  for (const { folder, path, holds, client } of CASES) {
    it(path, () => {
      const groups = open(fixtureBytes(path));
      assert.equal(groups.length, 1);
      assertTruth(groups[0], folder, holds, client);
    });
  }

  for (const folder of FOLDERS.filter((each) => each !== 'kip-848' && filesOf(each).includes('wire.pcap'))) {
    it(`${folder}: all its files agree, in either order`, () => {
      const files = filesOf(folder).map((file) => fixtureBytes(`${folder}/${file}`));
      for (const order of [files, files.toReversed()]) assertTruth(open(...order)[0], folder, EVERYTHING);
    });

    const [group] = open(fixtureBytes(`${folder}/wire.pcap`));
    const client = truthOf(folder).clients[idPrefix(group.rounds[0].leader!)!] ?? '';
    if (!client.startsWith('java')) continue;
    it(`${folder}: its packets replay with nothing else given`, () => {
      for (const round of group.rounds) {
        assert.deepEqual(replayRound(group, round, chooseLeader(group, round).leader.name).differing, []);
        assert.ok(
          round.partitionCounts.length > 0 &&
            round.partitionCounts.every(([topic, count]) => truthOf(folder).topics[topic] === count),
        );
      }
    });
  }

  for (const file of filesOf('kip-848').filter((each) => !/request|kafkajs|offsets/.test(each))) {
    it(`kip-848/${file} is named as such`, () => {
      const [group] = open(fixtureBytes(`kip-848/${file}`));
      assert.deepEqual([group.groupId, diagnose(group)], ['modern', []]);
      assert.match(group.notes[0], /KIP-848/);
    });
  }
});

describe('what a form adds', () => {
  const opened = (...paths: string[]) => open(...paths.map((path) => fixtureBytes(path)))[0];

  it('packets and the request log name the leader’s client', () => {
    const clients = ['sticky-stale-claim', 'librdkafka-cooperative', 'franz-go-cooperative'].flatMap((folder) =>
      ['wire.pcap', 'kafka-request.log'].map((file) => opened(`${folder}/${file}`).rounds[0].leaderClient),
    );
    assert.deepEqual(clients, ['java-4.4.0', 'java-4.4.0', 'librdkafka', 'librdkafka', 'franz-go', 'franz-go']);
  });

  it('the coordinator’s log gives each round its time and reason', () => {
    const { rounds } = opened('sticky-stale-claim/server.log', 'sticky-stale-claim/formatter.txt');
    assert.match(rounds[3].reason, /[Rr]emoving member checkout-3-\S+ on heartbeat expiration/);
    assert.match(opened('sticky-stale-claim/server.log').rounds[0].at, /^2026-12-18 20:06:31\.212/);
  });

  it('a finding names the line with the member’s bytes', () => {
    const path = 'sticky-stale-claim/kafka-request.log';
    const [{ where }] = diagnose(opened(path));
    assert.match(fixtureText(path).split('\n')[where.line - 1], /JOIN_GROUP.*"generationId":5,.*"members":\[\{/);
  });

  it('the tables together are enough for a what-if, which says what it assumed', () => {
    const group = opened(...['members', 'offsets', 'state'].map((table) => `sticky-stale-claim/describe-${table}.txt`));
    const { moved, assignor, caveats } = whatIf(group, group.rounds[0], {
      remove: [group.rounds[0].members[0].memberId],
    });
    assert.deepEqual([group.state, group.rounds.length, assignor, moved], ['Stable', 1, 'sticky', 3]);
    assert.match(caveats.join(' '), /does not show the topics/);
  });

  it('only a log that cuts bytes is faulted for it, and no claim that a source hides', () => {
    const warnings = (path) => diagnose(opened(path)).map(({ code }) => code);
    assert.ok(warnings('aiokafka-sticky/pager-1.log').includes('unreadable-metadata'));
    for (const path of [
      'franz-go-cooperative/indexer-1.log',
      'librdkafka-cooperative/rollup-1.log',
      'static-restart/pod-1.log',
    ])
      assert.deepEqual(warnings(path), [], path);
  });

  for (const [path, note] of [
    ['sticky-stale-claim/server.log', /when and why.*not who has what\. Add a packet capture/],
    ['sticky-stale-claim/describe-members.txt', /does not show members’ claims/],
    ['sticky-stale-claim/kafkajs-describeGroups.json', /no generation, leader or history/],
    ['default-range/app-2.log', /follower’s view/],
    ['kip-848/kafkajs-describeGroups.json', /calls this group Dead.*KIP-848/],
  ]) {
    it(`${path} says what it cannot show`, () => assert.match(opened(path).notes[0], note));
  }

  it('some members’ claims are no all-clear for the others', () => {
    const [group] = open(
      ...['checkout-2.log', 'describe-members.txt'].map((file) => fixtureBytes(`sticky-stale-claim/${file}`)),
    );
    assert.match(allClear(group.rounds.at(-1)), /cannot be told/);
    assert.match(group.notes.join(), /does not show the claims of checkout-1 and checkout-3/);
  });

  it('a table that lacks members says so, unless another lists them', () => {
    const [offsets, state, members] = ['offsets', 'state', 'members'].map((kind) =>
      fixtureText(`sticky-stale-claim/describe-${kind}.txt`),
    );
    assert.match(open(offsets)[0].notes.join(), /leaves out members/);
    const [short] = open(offsets.replace(/.*checkout-3.*\n/g, ''), state);
    assert.match(short.notes.join(), /has 3 members, but this lists 2/);
    assert.match(whatIf(short, short.rounds[0], {}).caveats.join(), /lists only 2/);
    assert.doesNotMatch(open(offsets, members)[0].notes.join(), /leaves out|this lists/);
  });

  it('a member that was refused is told so', () =>
    assert.match(
      opened('no-common-assignor/java-1.log').notes.join(),
      /refused to let java-1 join notifier: .*incompatible/,
    ));

  it('a group with a subscription that Java cannot read is not taken to be led by Java', () => {
    const group = opened('kafka-go-short-subscription/formatter.txt');
    assert.equal(chooseLeader(group, group.rounds.at(-1)).leader.name, 'kafka-go');
    assert.match(whatIf(group, group.rounds.at(-1), {}).caveats.join(), /kafka-go.*approximated/);
  });

  it('a log that holds nothing says what to collect instead', () => {
    assert.throws(() => opened('mixed-sticky/sarama-1.log'), /Sarama log.*Capture packets/);
  });
});

describe('shapes that the recordings lack', () => {
  const assignments = (text: string) =>
    open(text)[0]
      .rounds.at(-1)
      .members.map(({ memberId, assignment }) => [memberId, assignment && toRecord(assignment.value.partitions)]);
  const HEADER = 'GROUP  CONSUMER-ID  HOST  CLIENT-ID  #PARTITIONS  ASSIGNMENT';

  it('an old table, with spaces in its lists and an idle member', () => {
    assert.deepEqual(assignments(`${HEADER}\ng m-a /192.0.2.1 app 3 t-1(0, 2), u(1)\ng m-b /192.0.2.2 app 0 -`), [
      ['m-a', { 't-1': [0, 2], u: [1] }],
      ['m-b', {}],
    ]);
  });

  it('a table that leaves out the topics does not guess them', () => {
    const text = `${HEADER}\ng m-a /192.0.2.1 app 3 (0,1), (2)`;
    assert.deepEqual(assignments(text), [['m-a', null]]);
    assert.match(open(text)[0].notes.join(' '), /does not name every partition’s topic/);
  });

  it('franz-go through a JSON logger', () => {
    const lines = [
      {
        msg: 'joined, balancing group',
        group: 'g',
        member_id: 'm-a',
        instance_id: null,
        generation: 2,
        balance_protocol: 'sticky',
      },
      { msg: 'balanced', plan: 'm-a{orders[0]}, m-b{orders[1 2], u[0]}' },
    ];
    assert.deepEqual(assignments(lines.map((line) => JSON.stringify(line)).join('\n')), [
      ['m-a', { orders: [0] }],
      ['m-b', { orders: [1, 2], u: [0] }],
    ]);
  });

  it('an older dump, and a topic that ends in a dash and digits', () => {
    const payload = {
      protocolType: 'consumer',
      protocol: 'sticky',
      generationId: 8,
      assignment: '{m-a=[t-1-0, t-1-2]:1A,m-b=[]}',
    };
    assert.deepEqual(assignments(`key: {"metadata":"g1"} payload: ${JSON.stringify(payload)}`), [
      ['m-a', { 't-1': [0, 2] }],
      ['m-b', {}],
    ]);
  });
});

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

describe('text forms as people save them', () => {
  const eachLine = (change: (line: string, i: number) => string) => (text: string) =>
    text.trimEnd().split('\n').map(change).join('\n');
  const SAVINGS: Record<string, (text: string) => string | Buffer> = {
    'a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'a title in a legacy code page': (text) => Buffer.from(`Journal de démarrage\n\n${text}`, 'latin1'),
    'docker compose’s coloured prefix': eachLine((line) => `\x1b[36mapp-1  |\x1b[0m ${line}`),
    'kubectl’s prefix': eachLine((line) => `[pod/app-5d9/app] 2026-12-18T20:06:31.000000001Z ${line}`),
    'Docker’s JSON lines': eachLine((line) => JSON.stringify({ log: `${line}\n`, stream: 'stdout' })),
    'Logstash’s JSON lines': eachLine((line) =>
      JSON.stringify({ '@version': '1', host: { name: 'a' }, message: line }),
    ),
    'the newest line first': (text) => text.trimEnd().split('\n').reverse().join('\n'),
    'another application’s lines between': eachLine((line, i) => `${line}\nGET /health 200 in ${i} ms`),
    'a cut last line': (text) => `${text.trimEnd()}\n${text.trimStart().slice(0, 60)}`,
  };
  const ONE_OF_EACH = CASES.filter(
    ({ folder, file }) =>
      !/pcap|0000/.test(file) &&
      (/^sticky-(stale|v0-double)/.test(folder) || /^(app|rollup|indexer|resize|pager)-1/.test(file)),
  );

  for (const [name, save] of Object.entries(SAVINGS)) {
    it(name, () => {
      for (const { folder, path, holds, client } of ONE_OF_EACH) {
        assert.doesNotThrow(() => assertTruth(open(save(fixtureText(path)))[0], folder, holds, client), path);
      }
    });
  }

  it('any cut, flip or splice gives groups or a clear error', () => {
    const contents = ONE_OF_EACH.map(({ path }) => fixtureBytes(path).subarray(-12_000));
    const flips = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('\0\n"\'\\([{}]),:=-9 '))), {
      maxLength: 40,
    });
    const property = fc.property(
      fc.constantFrom(...contents),
      fc.constantFrom(...contents),
      fc.nat(),
      fc.nat(),
      flips,
      (a, b, end, start, changes) => {
        const bytes = Buffer.concat([a.subarray(0, end % a.length), b.subarray(start % b.length)]);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        try {
          assert.ok(open(bytes).map(diagnose).length > 0);
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
        }
      },
    );
    fc.assert(property, { seed: 5, numRuns: 600 });
  });
});
