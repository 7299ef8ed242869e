import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { VSIX } from '../../scripts/package';
import { SCHEMA_FILE } from '../../scripts/schema';
import { ROOT, SAMPLE } from '../support/fixtures';
import * as wire from '../support/wire';

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_(local_)?prefix|package|lifecycle)/.test(name)),
);
const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const USE = `assign({ protocol: 'sticky', topics: { orders: 2 }, members: [{ memberId: 'a', metadata: new Uint8Array([${wire.subscription({ topics: ['orders'] }).join()}]) }] })`;

describe('what is shipped', function () {
  this.timeout(600_000);
  let scratch: string;
  let source: string;

  // A repository of the working tree as it is now, with nothing installed or built.
  before(() => {
    scratch = mkdtempSync(join(tmpdir(), 'lens-install-'));
    source = join(scratch, 'source');
    const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
      cpSync(join(ROOT, file), join(source, file));
    run(source, 'git', 'init');
    run(source, 'git', 'add', '.');
    run(
      source,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      '-c',
      'commit.gpgsign=false',
      'commit',
      '-m',
      'test',
    );
  });
  after(() => rmSync(scratch, { recursive: true, force: true }));

  const assertRuns = (command: string) =>
    assert.match(run(scratch, command, 'inspect', SAMPLE), /stale-claim: checkout-3/);

  it('the .vsix is under 3 MB', () => {
    assert.ok(statSync(join(ROOT, VSIX)).size < 3_000_000);
  });

  it('the .vsix has the schema of snapshots', () => {
    assert.ok(readFileSync(join(ROOT, VSIX)).includes(`extension/${SCHEMA_FILE}`));
  });

  it('the command runs when installed globally from a git URL', () => {
    const prefix = join(scratch, 'global');
    run(
      scratch,
      'npm',
      'install',
      '--global',
      '--prefix',
      prefix,
      '--prefer-offline',
      `git+${pathToFileURL(source).href}`,
    );
    assertRuns(join(prefix, 'bin/rebalance-lens'));
  });

  it('the command and the typed library work when installed from npm pack', () => {
    const tarball = run(source, 'npm', 'pack', '--silent').trim().split('\n').at(-1)!;
    const project = join(scratch, 'project');
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    run(project, 'npm', 'install', '--no-audit', join(source, tarball));
    assertRuns(join(project, 'node_modules/.bin/rebalance-lens'));
    assert.ok(existsSync(join(project, 'node_modules/rebalance-lens', SCHEMA_FILE)));
    const print = `console.log(JSON.stringify(${USE}.partitionsOf('a')))`;
    writeFileSync(join(project, 'a.cjs'), `const { assign } = require('rebalance-lens'); ${print}`);
    writeFileSync(join(project, 'a.mjs'), `import { assign } from 'rebalance-lens'; ${print}`);
    for (const file of ['a.cjs', 'a.mjs']) assert.equal(run(project, process.execPath, file), '{"orders":[0,1]}\n');

    const typed = `import { assign } from 'rebalance-lens';\nexport const owned: number[] = ${USE}.partitionsOf('a').orders;\n// @ts-expect-error\nassign({});`;
    for (const file of ['b.mts', 'b.cts']) writeFileSync(join(project, file), typed);
    run(
      project,
      process.execPath,
      require.resolve('typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      'b.mts',
      'b.cts',
    );
  });
});
