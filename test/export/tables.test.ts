import assert from 'node:assert/strict';
import MarkdownIt from 'markdown-it';
import { readTime } from '../../src/snapshot/read-events';
import { eventsFromCoordinatorReason } from '../../src/core/protocol/reasons';
import type { Group } from '../../src/core/model/model';
import { toCsv } from '../../src/export/csv';
import { markdownReport } from '../../src/export/report';
import { selectRound } from '../../src/export/selection';
import { groupOf, roundOf } from '../support/fixtures';
import { fullGroups, idOf, taken } from '../support/snapshots';
import * as wire from '../support/wire';

const view = (group: Group, index?: number) => selectRound(taken([group])[0], index);

const HOSTILE = [
  ...['a|b', '`a`', '``` a', 'a\\', '<img src=x>', '<!--', '[a](b)', '![a](b)', '[a]: b', '**a** _b_ ~~c~~', '&lt;'],
  ...['https://example.com', 'www.example.com', 'a@example.com', '@all', '#1', ':smile:', '$a$', '# a', '> a', '---'],
  ...['1. a', '    a', '=1+1', '+1', '-1', '  =1', '\u00a0@a', 'a;=1', 'a,"=1', '＝1'],
];
const SPELLED_OUT = ['a\\|b', '\t=1', '\r=1', 'a\n# b', '\x1b[2J', '\u202ea'];

/** A stale and doubled claim puts the name into sentences as well as cells. */
function namedEverywhere(name: string): Group {
  const claiming = (generation: number) => ({
    topics: [name],
    userData: wire.sticky({ [name]: [0] }, generation),
    assigned: { [name]: [0] },
    rack: name,
  });
  const rounds = [3, 4].map((generation) =>
    roundOf('sticky', { [name]: claiming(1), other: claiming(2) }, { generation, at: readTime(name) }),
  );
  Object.assign(rounds[1].members[0], { clientId: name, host: name });
  const events = rounds.flatMap(({ generation }) => eventsFromCoordinatorReason(name, generation));
  const offsets = [{ topic: name, committed: BigInt64Array.of(1n), end: BigInt64Array.of(2n) }];
  return { groupId: name, state: name, notes: [name], rounds, events, offsets };
}

describe('the Markdown report', () => {
  const parse = (group: Group) => new MarkdownIt({ html: true, linkify: true }).parse(markdownReport(view(group)), {});
  const structureOf = (tokens) => tokens.map(({ type }) => type);

  it('has the headline, the findings, the members, the lag and the history', () => {
    const text = markdownReport(view(fullGroups()[0]));
    assert.deepEqual(text.match(/^##? .*/gm), [
      '# Consumer group acme-shop',
      '## Findings',
      '## Members',
      '## Lag',
      '## History',
    ]);
    assert.match(text, /^### warning stale-claim: acme-b rejoined/m);
    assert.match(text, /^- Generation 3, warning unreadable-metadata/m);
    assert.match(text, /^\| `acme.orders-1` \| 5 \| 9 \| 4 \|$/m);
    assert.doesNotMatch(markdownReport(view(fullGroups()[0], 0)), /Lag/);
  });

  it('keeps any name as text', () => {
    const expected = structureOf(parse(namedEverywhere('plain')));
    for (const name of [...HOSTILE, ...SPELLED_OUT]) {
      const tokens = parse(namedEverywhere(name));
      assert.deepEqual(structureOf(tokens), expected, name);
      const runs = tokens.flatMap(({ children }) => (children ? [children] : []));
      for (const { type, content } of runs.flat()) {
        assert.match(type, /^(text|code_inline)$/, name);
        // Trackers make more of these than a parser does.
        assert.doesNotMatch(content, type === 'text' ? /[@#$<]|:\w+:\B|\p{C}/u : /\p{C}/u, name);
      }
      const texts = runs.map((run) => run.map(({ content }) => content).join(''));
      if (HOSTILE.includes(name)) assert.ok(texts.filter((text) => text === name.trim()).length >= 4, name);
    }
  });
});

describe('the CSV', () => {
  const cellsOf = (line: string) =>
    [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,"]*))/g)].map(([, quoted, bare]) =>
      quoted === undefined ? bare : quoted.replaceAll('""', '"'),
    );
  const linesOf = (group: Group, index?: number) =>
    toCsv([view(group, index)])
      .split('\r\n')
      .slice(1, -1);

  it('has a row for each partition, with its owner, claimants and offsets', () => {
    const [a, b] = [idOf('acme-a', 1), idOf('acme-b', 2)];
    assert.deepEqual(linesOf(fullGroups()[0]), [
      `acme-shop,5,acme.orders,0,1,${a},acme-café,acme-a,/acme.example,${a},4,9007199254740993,9223372036854775807,9214364837600034814`,
      `acme-shop,5,acme.orders,1,1,${b},acme-b,,,"${a}; ${b}","4; 3",5,9,4`,
      'acme-shop,5,acme.orders,2,0,,,,,,,,,',
    ]);
  });

  it('lists several owners, and tells no owner from an unknown one', () => {
    const member = { topics: ['t'], assigned: { t: [1] } };
    const rowsOf = (hasAllMembers: boolean) =>
      linesOf(groupOf(roundOf('range', { a: member, b: member }, { hasAllMembers })));
    assert.deepEqual(rowsOf(true), ['g,,t,0,0,,,,,,,,,', 'g,,t,1,2,"a; b",,,,,,,,']);
    assert.equal(rowsOf(false)[0], 'g,,t,0,,,,,,,,,,');
  });

  it('has the lag of a group with no members', () => {
    assert.equal(
      linesOf({ ...fullGroups()[0], state: 'Empty', rounds: [] })[1],
      'acme-shop,,acme.orders,1,0,,,,,,,5,9,4',
    );
  });

  it('refuses to list two billion partitions', () => {
    const round = roundOf('range', { a: { topics: ['t'], assigned: { t: [2e9] } } });
    assert.throws(() => linesOf(groupOf(round)), /too many for a CSV/);
  });

  it('starts no cell with a formula, whether it is split at commas or at semicolons', () => {
    for (const name of [...HOSTILE, ...SPELLED_OUT]) {
      const [line, ...others] = linesOf(namedEverywhere(name));
      const cells = cellsOf(line);
      assert.deepEqual([others, cells.length], [[], 14], name);
      for (const cell of [...cells, ...line.split(';')]) assert.doesNotMatch(cell, /^[\s"]*[=+@＝-]|\p{C}/u, name);
      if (HOSTILE.includes(name)) assert.equal(cells[2].replace("'", ''), name);
    }
  });
});
