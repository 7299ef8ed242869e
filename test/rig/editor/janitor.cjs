// Removes a folder and ends the process groups named on stdin ("+id" adds one, "-id" takes it back) once stdin closes.
// A process of its own, because a closed pipe is the one notice that comes however the parent ends, even by SIGKILL.
const { spawnSync } = require('node:child_process');
const { rmSync } = require('node:fs');
const { createInterface } = require('node:readline');

const groups = new Set();

function end(id) {
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', id, '/t', '/f']);
    else process.kill(-id, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}

createInterface({ input: process.stdin })
  .on('line', (line) => (line[0] === '+' ? groups.add(line.slice(1)) : groups.delete(line.slice(1))))
  .on('close', () => {
    groups.forEach(end);
    rmSync(process.argv[2], { recursive: true, force: true, maxRetries: 10 });
  });
