#!/usr/bin/env node
// Stands in for the VS Code executable that `runTests` starts: runs the suite in a browser's VS Code, with runner/.
require('tsx/cjs');
const { once } = require('node:events');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { parseArgs } = require('node:util');
const { noise, openWorkbench } = require('./workbench.ts');

/** Prints what the runner sends, until it sends the result. */
async function relay(server) {
  const [socket] = await once(server, 'connection');
  for await (const line of createInterface({ input: socket })) {
    const { output, passed } = JSON.parse(line);
    if (output === undefined) return passed;
    if (!noise.test(output)) process.stdout.write(output);
  }
  throw new Error('Lost the connection to the extension host.');
}

async function main() {
  const { extensionDevelopmentPath, extensionTestsPath } = parseArgs({ strict: false }).values;
  // runEditorSuite gives this process a private temporary folder.
  const socketPath = join(tmpdir(), 'runner.sock');
  const result = relay(createServer().listen(socketPath));
  process.env.EDITOR_RIG_RUN = JSON.stringify({ socketPath, extensionTestsPath });
  const opening = openWorkbench({ linkedExtensions: [extensionDevelopmentPath, join(__dirname, 'runner')] });
  try {
    const [passed] = await Promise.all([result, opening]);
    return passed;
  } finally {
    await (await opening).stop();
  }
}

main()
  .catch((error) => console.error(error))
  .then((passed) => process.stdout.write('', () => process.exit(passed ? 0 : 1)));
