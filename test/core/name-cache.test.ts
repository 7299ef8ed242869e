import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { viewOf } from '../../src/core/bytes';
import { nameAt } from '../../src/core/protocol/name-cache';

const read = (bytes: Uint8Array) => nameAt(viewOf(Buffer.concat([Buffer.from('ab'), bytes])), 2, bytes.length);

describe('the cache of topic names', () => {
  it('gives the text of any bytes, the first time and the second', () => {
    const texts = ['', 'a', 'a\0', 'orders', 'orders.v2', 'größe', '\ufeffx', 'x'.repeat(300)];
    for (const bytes of [...texts.map((text) => Buffer.from(text)), Buffer.from([0xe9]), Buffer.from([0x61, 0xc3])])
      assert.deepEqual([read(bytes), read(bytes)], [bytes.toString(), bytes.toString()]);
  });

  it('tells apart so many names that it fills up, and some have the same hash', () => {
    for (let i = 0; i < 200_000; i++) {
      const name = createHash('md5').update(String(i)).digest('hex').slice(0, 16);
      assert.equal(read(Buffer.from(name)), name);
    }
  });
});
