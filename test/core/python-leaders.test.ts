import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { assign, LeaderError } from '../../src/core';
import { findClient } from '../../src/core/clients/clients';
import { settingsOfClient } from '../../src/core/clients/settings';
import { chooseLeader } from '../../src/core/simulate/choose-leader';
import { replayRound } from '../../src/core/simulate/replay';
import { modelAnswer, roundsOf } from '../leaders/harness/compare';
import { recordedAnswers } from '../leaders/harness/recordings';
import { LIBRARIES } from '../leaders/python/oracle';
import { fixtureBytes, open } from '../support/fixtures';
import { claiming, inputOf } from '../support/plans';
import * as wire from '../support/wire';

function recorded(name: string, protocol: string) {
  const library = LIBRARIES.find((each) => each.name === name)!;
  const rounds = roundsOf(library, protocol);
  const answers = recordedAnswers(library, protocol, rounds);
  return rounds.map((round, seed) => ({ seed, round, real: answers[seed] }));
}

describe('Python leaders, beside the libraries’ recorded answers', () => {
  for (const [name, protocol] of [
    ['kafka-python-2.2', 'sticky'],
    ['kafka-python-2.3', 'sticky'],
    ['kafka-python-3', 'sticky'],
    ['kafka-python-3', 'cooperative-sticky'],
    ['aiokafka', 'sticky'],
  ]) {
    it(`${name}, ${protocol}: at least 500 plans are called exact, and they and every failure are right`, () => {
      let exact = 0;
      for (const { seed, round, real } of recorded(name, protocol)) {
        const { answer, isCalledExact } = modelAnswer(round, name);
        if (isCalledExact || typeof answer === 'string' || typeof real === 'string')
          assert.deepEqual(answer, real, `seed ${seed}`);
        if (isCalledExact) exact++;
      }
      assert.ok(exact >= 500, `only ${exact} plans had no caveat`);
    });
  }

  it('says that a leader would never finish, and that only kafka-python 3.0.12 ends the loop', () => {
    for (const name of ['kafka-python-2.3', 'aiokafka']) {
      const [{ round, real }] = recorded(name, 'sticky');
      assert.equal(real, 'never finishes');
      assert.throws(() => assign(round, { leader: name }), /would never finish/);
    }
    const [{ round, real }] = recorded('kafka-python-3.0.11', 'sticky');
    assert.equal(real, 'never finishes');
    assert.match(assign(round, { leader: 'kafka-python-3.0.11' }).caveats.join(), /Before 3\.0\.12.*may never finish/);
  });

  it('without a release, kafka-python has a caveat wherever range or roundrobin differs between releases', () => {
    for (const protocol of ['range', 'roundrobin']) {
      const old = recorded('kafka-python-2.2', protocol);
      let exact = 0;
      for (const { seed, round, real } of recorded('kafka-python-3', protocol)) {
        const { answer, isCalledExact } = modelAnswer(round, 'kafka-python');
        assert.ok(isDeepStrictEqual(answer, real) || isDeepStrictEqual(answer, old[seed].real), `seed ${seed}`);
        if (!isCalledExact) continue;
        exact++;
        assert.deepEqual(answer, real, `seed ${seed}`);
        // A release without static membership cannot lead a group whose members are all static.
        if (round.members.some(({ groupInstanceId }) => groupInstanceId === null))
          assert.deepEqual(answer, old[seed].real, `seed ${seed}`);
      }
      assert.ok(exact > 300, `only ${exact} plans had no caveat`);
    }
  });
});

describe('the releases of kafka-python', () => {
  it('each version selects its model, with that release’s session timeout and settings', () => {
    const models = ['2.0.2', '2.2.15', '2.3.0', '2', '3.0.12', '3'].map((version) =>
      findClient(`kafka-python-${version}`),
    );
    assert.deepEqual(
      models.map(({ name, timing }) => `${name.replace('kafka-python-', '')} ${timing.sessionTimeout}`),
      ['2.2 10', '2.2 10', '2.3 10', '2.3 10', '3 45', '3 45'],
    );
    for (const { name } of models) assert.equal(settingsOfClient(name).sessionTimeout, 'session_timeout_ms');
  });

  it('without a release, claims of both major versions are read, and a mix of them has a caveat', () => {
    const plain = (index: number) => claiming('sticky', { t: [index] }, 3);
    const prefixed = (index: number) => ({ userData: wire.cat(wire.int16(1), wire.sticky({ t: [index] }, 3)) });
    const plans = [
      { a: plain(1), b: plain(0) },
      { a: prefixed(1), b: prefixed(0) },
      { a: prefixed(1), b: plain(0) },
    ].map((members) => assign(inputOf('sticky', { t: 2 }, members), { leader: 'kafka-python' }));
    for (const plan of plans) assert.deepEqual(plan.toJSON(), { a: { t: [1] }, b: { t: [0] } });
    assert.deepEqual(
      plans.map(({ caveats }) => caveats.length),
      [0, 0, 1],
    );
  });

  it('a plan has a caveat for an unknown order of members only if that order settles something', () => {
    const caveatsOf = (claimed: number) => {
      const members = { a: claiming('sticky', { t: [0] }, 3), b: claiming('sticky', { t: [claimed] }, 3) };
      const input = { ...inputOf('sticky', { t: 2 }, members), isMemberOrderUnknown: true };
      return assign(input, { leader: 'aiokafka' }).caveats;
    };
    assert.deepEqual(caveatsOf(1), []);
    assert.match(caveatsOf(0).join(), /order of the JoinGroup response/);
  });

  it('only version 3 has cooperative-sticky', () => {
    const input = inputOf('cooperative-sticky', { t: 1 }, { a: {} });
    assert.throws(() => assign(input, { leader: 'kafka-python-2' }), LeaderError);
  });
});

describe('real groups that a Python client led', () => {
  for (const folder of ['kafka-python-sticky', 'aiokafka-sticky']) {
    it(`${folder}: every round replays exactly`, () => {
      const [group] = open(fixtureBytes(`${folder}/kafka-request.log`));
      assert.equal(group.rounds.length, 3);
      for (const round of group.rounds) {
        const { differing, caveats } = replayRound(group, round, chooseLeader(group, round).leader.name);
        assert.deepEqual([differing, caveats], [[], []]);
      }
    });
  }
});
