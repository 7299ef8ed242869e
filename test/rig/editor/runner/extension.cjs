// Runs the suite, and sends its console output and its result to shim.cjs, one JSON value a line.
const { connect } = require('node:net');
const { format } = require('node:util');

async function runSuite({ socketPath, extensionTestsPath }) {
  const socket = connect(socketPath);
  const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
  const print = (...values) => void send({ output: `${format(...values)}\n` });
  // The extension host ignores assignments to the console's methods.
  for (const method of ['log', 'info', 'warn', 'error']) Object.defineProperty(console, method, { value: print });
  try {
    await require(extensionTestsPath).run();
    send({ passed: true });
  } catch (error) {
    print(error);
    send({ passed: false });
  }
}

exports.activate = () => void runSuite(JSON.parse(process.env.EDITOR_RIG_RUN));
