import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { SCHEMA_FILE, snapshotSchema } from '../../scripts/schema';
import { FileReader } from '../../src/capture/file-reader';
import type { Group } from '../../src/core/model/model';
import { writeSnapshot } from '../../src/snapshot/write-snapshot';
import { fixtureBytes, FOLDERS, groupOf, open, ROOT, roundOf } from '../support/fixtures';
import { capturesOf, FROZEN, fullGroups, taken } from '../support/snapshots';

/** The model means the same by an optional field that is absent, false or null. */
function plain(value) {
  if (value instanceof Uint8Array || value instanceof BigInt64Array) return value.join();
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  const given = Object.entries(value).filter(([, each]) => (each ?? false) !== false);
  return Object.fromEntries(given.map(([key, each]) => [key, plain(each)]));
}

describe('a snapshot', () => {
  const published = JSON.parse(readFileSync(join(ROOT, SCHEMA_FILE), 'utf8'));
  const fitsSchema = new Ajv().compile(published);
  const frozen = readFileSync(FROZEN, 'utf8');
  const edited = (edit: (file) => unknown) => {
    const file = JSON.parse(frozen);
    edit(file);
    return JSON.stringify(file);
  };

  function assertSurvives(groups: Group[]) {
    const text = writeSnapshot(taken(groups));
    assert.deepEqual(plain(open(text)), plain(taken(groups)));
    assert.ok(fitsSchema(JSON.parse(text)), JSON.stringify(fitsSchema.errors));
  }

  for (const folder of FOLDERS)
    it(`opens to the same groups as each capture of ${folder}`, () => capturesOf(folder).forEach(assertSurvives));

  it('keeps every field of the model', () => assertSurvives(fullGroups()));

  it('keeps names that a terminal or an object would take for something else', () => {
    const names = ['__proto__', '\x1b[31mred', '\ud800', 'é\u202e\r\n'];
    assertSurvives(
      names.map((groupId) => ({ ...groupOf(roundOf('range', { [groupId]: { topics: names } })), groupId })),
    );
  });

  it('has a published schema that is up to date (npm run schema)', () => {
    assert.deepEqual(published, snapshotSchema());
    assert.ok(fitsSchema(JSON.parse(frozen)));
    assert.ok(!fitsSchema(JSON.parse(edited((file) => delete file.snapshotGroups[0].rounds))));
  });

  it('opens however it was saved, with its keys in any order', () => {
    const groups = taken(Array.from({ length: 40 }, (_, i) => ({ ...fullGroups()[0], groupId: `é${i}` })));
    const reversed = (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    const text = JSON.stringify(JSON.parse(writeSnapshot(groups)), reversed, '\t').replaceAll('\n', '\r\n');
    assert.ok(text.indexOf('"format"') > 100_000);
    const utf16 = (each: string) => Buffer.from(each, 'utf16le');
    for (const saved of [text, `\ufeff${text}`, utf16(`\ufeff${text}`), utf16(text).swap16()])
      assert.deepEqual(plain(open(saved)), plain(groups));
  });

  it('opens when it is larger than other documents may be, up to its own limit', () => {
    const blanks = Buffer.alloc(2 ** 20, ' ');
    const read = (mib: number) => {
      const reader = new FileReader('big', 'big');
      for (const chunk of [Buffer.from(frozen), ...Array(mib).fill(blanks)]) reader.push(chunk);
      return reader.end().snapshotGroups;
    };
    assert.equal(read(40).length, 3);
    assert.throws(() => read(256), /big is a snapshot of over 256 MiB/);
  });

  it('keeps only the base name of a file, on writing and on opening', () => {
    for (const file of ['/home/me/a.log', 'C:\\Users\\me\\a.log', 'vscode-remote://me/a.log?key=1/2']) {
      const group = groupOf(roundOf('range', {}, { where: { file, line: 1 } }));
      assert.match(writeSnapshot(taken([group])), /"file":"a\.log"/);
      const [opened] = open(edited(({ snapshotGroups }) => (snapshotGroups[0].rounds[1].place.file = file)));
      assert.equal(opened.rounds[1].where!.file, 'a.log');
    }
  });

  it('is listed beside other files’ groups, and says so where it repeats one', () => {
    const log = fixtureBytes('sticky-stale-claim/checkout-2.log');
    const groups = open(writeSnapshot(taken(open(log))), log, frozen, 'Minutes of a meeting');
    assert.deepEqual(
      groups.map(({ groupId, snapshot }) => `${groupId} ${!!snapshot}`),
      ['checkout false', 'checkout true', 'acme-shop true', 'null true', 'acme-closed true'],
    );
    assert.match(groups[1].notes.join(), /listed more than once.*This is from file-1/);
    assert.ok(groups.every(({ notes }) => notes.join().includes('file-4 is not a capture')));
  });

  it('passes over a field that a later release adds', () => {
    assert.deepEqual(open(edited((file) => (file.snapshotGroups[0].rounds[0].later = 1))), open(frozen));
  });

  const damage: [string, string | Buffer, RegExp][] = [
    ['a legacy code page', Buffer.from(frozen, 'latin1'), /neither UTF-8 nor UTF-16/],
    ['a newer version', '{"format":"rebalance-lens-snapshot","version":2}', /version 2, .* Update Rebalance Lens/],
    ['a cut file', frozen.slice(0, frozen.indexOf('"base64"') + 20), /cut short, at the field base64/],
    ['a file cut between fields', frozen.slice(0, frozen.indexOf('"isUnread"')), /cut short, at the field state/],
    ['two in one file', frozen + frozen, /only text in its file/],
    ['a missing field', edited((file) => delete file.snapshotGroups[1].state), /snapshotGroups\[1\]\.state is missing/],
    ['no groups', edited((file) => (file.snapshotGroups = [])), /snapshotGroups is empty/],
    ['a wrong type', frozen.replace('"generation": 5', '"generation": "5"'), /rounds\[1\]\.generation is "5", where/],
    ['a negative count', frozen.replace('"count": 3', '"count": -3'), /partitionCounts\[0\]\.count is -3, where >=0/],
    ['bad base64', frozen.replace('"base64": "', '"base64": "*'), /members\[0\]\.subscription\.base64 is not base64/],
    ['an offset of 65 bits', frozen.replace('775807', '775808'), /partitions\[0\]\.end does not fit 64 bits/],
    ['an offset that is no number', frozen.replace('775807', 'x'), /partitions\[0\]\.end is not a whole number/],
  ];
  for (const [what, text, message] of damage)
    it(`refuses ${what}`, () => assert.throws(() => open(text), { name: 'UserError', message }));
});
