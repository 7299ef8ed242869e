import assert from 'node:assert/strict';
import { parseAddressMap } from '../../src/cluster/address';
import { cli } from '../support/cli';

describe('an address map', () => {
  it('takes commas and white space', () => {
    assert.deepEqual(parseAddressMap(' \n'), []);
    assert.deepEqual(parseAddressMap('A:1=localhost:2, b:1 = [::1]:3\nc:1=d:4,'), [
      ['a:1', 'localhost:2'],
      ['b:1', '[::1]:3'],
      ['c:1', 'd:4'],
    ]);
  });

  for (const [text, message] of [
    ['a:1', /"a:1" does not map an address/],
    ['a:1=', /"a:1=" does not map an address/],
    ['a=b:1', /"a" is not a broker’s address/],
    ['a:1=b:1 a:1=c:1', /a:1 is mapped to both b:1 and c:1/],
  ] as const) {
    it(`refuses ${text}`, () => assert.throws(() => parseAddressMap(text), message));
  }

  it('is an option of every command that reads a cluster', async () => {
    for (const command of ['groups', 'inspect', 'replay', 'whatif']) {
      const { status, stderr } = await cli([command, '--command-config', 'none', '--map-address', 'a:1']);
      assert.deepEqual([status, /does not map an address/.test(stderr)], [2, true]);
    }
  });
});
