// Calls `runTests` with the options on stdin. A process of its own, because `runTests` cannot be told to stop.
const { json } = require('node:stream/consumers');
const { runTests } = require('@vscode/test-electron');

json(process.stdin)
  .then(runTests)
  .catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
