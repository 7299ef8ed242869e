import assert from 'node:assert/strict';
import { assign, LeaderError } from '../../src/core';
import { type Oracle, startOracle } from '../rig/kafka/oracle';
import { randomGroup } from '../support/random-group';

/** `CASES=100000 npm test java` is a longer run. */
const CASES = Number(process.env.CASES ?? 2400);

const LEADERS = [{ jar: '4.4.0', protocols: ['sticky', 'cooperative-sticky', 'range', 'roundrobin'] }];

for (const { jar, protocols } of LEADERS) {
  describe(`the model of Java ${jar}, beside its real jar`, function () {
    this.timeout(300_000 + 50 * CASES);
    let oracle: Oracle;
    before(async () => (oracle = await startOracle(jar)));
    after(() => oracle?.stop());

    for (const protocol of protocols) {
      for (const isOdd of [false, true]) {
        const cases = Math.ceil(CASES / (protocol.endsWith('sticky') ? 2 : 8) / (isOdd ? 2 : 1));
        it(`${protocol}: the same plan for ${cases} seeded groups${isOdd ? ' with odd input' : ''}`, async () => {
          let plans = 0;
          for (let seed = 0; seed < cases; seed++) {
            const input = randomGroup(seed, protocol, { isOdd });
            const ours = outcomeOf(input, `java-${jar}`);
            const theirs = await oracle.assign(input, ours === 'never finishes' ? 500 : 20_000);
            assert.deepEqual(
              ours,
              'plan' in theirs ? theirs.plan : 'error' in theirs ? 'throws' : 'never finishes',
              `seed ${seed}`,
            );
            if ('plan' in theirs) plans++;
          }
          assert.ok(plans > cases / 3, `only ${plans} of the groups had a plan to compare`);
        });
      }
    }
  });
}

function outcomeOf(input, leader) {
  try {
    const plan = assign(input, { leader });
    return Object.fromEntries(input.members.map(({ memberId }) => [memberId, plan.partitionsOf(memberId)]));
  } catch (error) {
    if (!(error instanceof LeaderError)) throw error;
    return error.message.includes('never finish') ? 'never finishes' : 'throws';
  }
}
