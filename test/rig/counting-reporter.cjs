const { appendFileSync } = require('node:fs');
const { reporters } = require('mocha');

/** Mocha's usual report, and a line of counts in the file that COUNTS_FILE names, so that several runs can be added up. */
module.exports = class CountingReporter extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () =>
      appendFileSync(process.env.COUNTS_FILE, `${runner.stats.passes} ${runner.stats.failures}\n`),
    );
  }
};
