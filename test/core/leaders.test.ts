// The answers are those of the real libraries, as `npm run leaders -- --record` recorded them.
import assert from 'node:assert/strict';
import { compareWithModel, modelAnswer, roundsOf, undefinedRounds } from '../leaders/harness/compare';
import { allLibraries } from '../leaders/harness/library';
import { recordedAnswers } from '../leaders/harness/recordings';

for (const library of allLibraries()) {
  describe(`the model of ${library.name} ${library.version}, beside the library’s recorded answers`, () => {
    for (const [protocol, kind] of Object.entries(library.assignors)) {
      const judgesLoads = !library.judgedAfterHandover?.includes(protocol);
      const ofRandom = judgesLoads ? 'the same loads in 95% of rounds' : 'a caveat on every plan that differs';
      const promise = kind === 'exact' ? 'the same outcome in every round' : ofRandom;
      it(`${protocol}: ${promise}`, () => {
        const rounds = roundsOf(library, protocol);
        const answers = recordedAnswers(library, protocol, rounds);
        const { differing, loads, realPlans, calledExact } = compareWithModel(library.leader, rounds, answers);
        assert.ok(realPlans > rounds.length / 3, `only ${realPlans} of the rounds had a plan to compare`);
        if (kind === 'exact') {
          const excused = library.undefinedSeeds?.[protocol] ?? [];
          assert.deepEqual(undefinedRounds(library, rounds), excused);
          assert.ok(excused.length <= 0.02 * rounds.length, `${excused.length} of the rounds are called undefined`);
          for (const seed of differing.filter((each) => !excused.includes(each)))
            assert.deepEqual(modelAnswer(rounds[seed], library.leader).answer, answers[seed], `seed ${seed}`);
          // The roundrobin of newer kafka-python throws in many rounds, so it may have fewer than 500 plans.
          assert.ok(calledExact >= Math.min(500, realPlans), `only ${calledExact} of the plans had no caveat`);
        } else {
          if (judgesLoads)
            assert.ok(loads >= 0.95 * rounds.length, `the loads match in only ${loads} of ${rounds.length} rounds`);
          const miscalled = differing.filter((seed) => modelAnswer(rounds[seed], library.leader).isCalledExact);
          assert.deepEqual(miscalled, [], 'these seeds’ plans differ, yet have no caveat');
          const wronglyFailing = differing.filter(
            (seed) => typeof modelAnswer(rounds[seed], library.leader).answer === 'string',
          );
          assert.deepEqual(wronglyFailing, [], 'for these seeds the model fails, and the library does not fail so');
        }
      });
    }
  });
}
