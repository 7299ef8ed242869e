import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { reasonForRound } from '../../src/core/model/events';
import { readCapture } from '../../src/capture/read-capture';
import { sourceOf, sourcesAt } from '../../src/capture/sources';
import { fixtureBytes, SAMPLE } from '../support/fixtures';

const sample = readFileSync(SAMPLE);
const generations = async (content: Uint8Array) =>
  (await readCapture([sourceOf('file', 'file', content)]))[0].rounds.map(({ generation }) => generation);

describe('sources', () => {
  it('gzip is unpacked, in one member or several, and a cut file gives what it has', async () => {
    const halves = [sample.subarray(0, 50_000), sample.subarray(50_000)].map((half) => gzipSync(half));
    for (const packed of [gzipSync(sample), Buffer.concat(halves), gzipSync(sample).subarray(0, -8)])
      assert.deepEqual(await generations(packed), [1, 2, 3, 4, 5]);
  });

  it('damaged gzip says so', () =>
    assert.rejects(generations(gzipSync(sample).fill(255, 20, 60)), /gzip data that is damaged/));

  it('a line over the limit is refused without reading on', async () => {
    let chunksRead = 0;
    async function* chunks() {
      for (;;) yield Buffer.alloc(++chunksRead && 1 << 20, 'x');
    }
    await assert.rejects(
      readCapture([{ name: 'endless', id: '', size: 0, chunks }]),
      /Line 1 of endless is over 64 MiB/,
    );
    assert.ok(chunksRead < 70);
  });

  it('a folder opens as one capture, with progress, and offers each of its groups', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'lens-'));
    try {
      mkdirSync(join(folder, 'broker'));
      writeFileSync(join(folder, 'leader'), sample);
      writeFileSync(join(folder, 'notes.txt'), 'It broke.');
      writeFileSync(join(folder, 'broker', 'a'), fixtureBytes('sticky-stale-claim/server.log'));
      writeFileSync(join(folder, 'broker', 'b'), fixtureBytes('static-restart/wire.pcap'));
      const sources = await sourcesAt(folder);
      let read = 0;
      const groups = await readCapture(sources, (bytes) => (read = bytes));
      assert.deepEqual(
        groups.map((group) => [group.groupId, group.rounds.length, reasonForRound(group, group.rounds[0]) !== null]),
        [
          ['checkout', 5, true],
          ['statics', 3, false],
        ],
      );
      assert.match(groups[0].notes[0], /^notes\.txt is not a capture/);
      assert.equal(
        read,
        sources.reduce((sum, { size }) => sum + size, 0),
      );
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});

// Windows has no pipes in folders and no such permissions, and needs a privilege to make links.
(process.platform === 'win32' ? describe.skip : describe)('a folder’s other entries', () => {
  let root: string;
  const at = (path: string) => join(root, path);

  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'lens-'));
    chmodSync(root, 0o755);
    mkdirSync(at('logs'));
    writeFileSync(at('logs/leader'), sample);
  });
  afterEach(() => rmSync(root, { recursive: true }));

  /** Root can read anything, so it gives up its rights for the while. */
  async function withoutRoot<T>(run: () => Promise<T>): Promise<T> {
    if (process.geteuid() !== 0) return run();
    process.seteuid(65534);
    return run().finally(() => process.seteuid(0));
  }

  it('links to files and folders are followed, and nothing is read twice', async () => {
    mkdirSync(at('elsewhere'));
    writeFileSync(at('elsewhere/inside'), 'x');
    writeFileSync(at('outside'), 'x');
    symlinkSync('../outside', at('logs/file-link'));
    symlinkSync('../elsewhere', at('logs/folder-link'));
    symlinkSync('leader', at('logs/again'));
    symlinkSync('../logs', at('elsewhere/circle'));
    assert.deepEqual(
      (await sourcesAt(at('logs'))).map(({ name }) => name),
      ['file-link', 'folder-link/inside', 'leader'],
    );
  });

  it('each entry that cannot be read gets a note, and hides no other file', async () => {
    symlinkSync('gone', at('logs/broken'));
    symlinkSync('itself', at('logs/itself'));
    execFileSync('mkfifo', [at('logs/pipe')]);
    mkdirSync(at('logs/locked'), 0);
    writeFileSync(at('logs/secret'), sample, { mode: 0 });
    writeFileSync(at('logs/notes.txt'), 'It broke.');
    const unread: string[] = [];
    const [{ rounds, notes }] = await withoutRoot(async () =>
      readCapture(await sourcesAt(at('logs')), undefined, (reason) => unread.push(reason)),
    ).finally(() => chmodSync(at('logs/locked'), 0o755));
    assert.deepEqual(unread, [
      'broken is a broken symbolic link. Fix or remove it.',
      'itself is a broken symbolic link. Fix or remove it.',
      'locked cannot be read (EACCES). Check its permissions.',
      'pipe is not a regular file, so it was not read. Move it out of the folder.',
      'secret cannot be read (EACCES). Check its permissions.',
    ]);
    assert.deepEqual([rounds.length, notes.filter((note) => unread.includes(note))], [5, unread]);
  });

  it('a folder that cannot be listed is not called empty', async () => {
    mkdirSync(at('locked'), 0);
    const listing = withoutRoot(() => sourcesAt(at('locked'))).finally(() => chmodSync(at('locked'), 0o755));
    await assert.rejects(listing, /locked cannot be read \(EACCES\)/);
  });
});
