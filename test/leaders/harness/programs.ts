// Helps an oracle whose library is not written in JavaScript.
import { execFileSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { cached } from '../../rig/kafka/jars';
import { launch, run } from '../../rig/kafka/process';
import { sorted } from '../../support/wire';
import type { Answer, Oracle } from './library';
import { roundAsJson } from './rounds';

/** Installs one release of a Python package, and returns the folder to put on `sys.path`. */
export function pipInstall(name: string, version: string): Promise<string> {
  // A wheel works with only one version of Python.
  const pythonVersion = execFileSync('python3', ['--version'], { encoding: 'utf8' });
  return cached(`${name}-${version}`, pythonVersion, (folder) => {
    console.error(`Fetching ${name} ${version} with pip…`);
    const install = ['install', '--only-binary=:all:', '--target', folder, `${name}==${version}`];
    return run('python3', ['-m', 'pip', ...install], folder);
  });
}

/**
 * An oracle that is a program. For each line that it reads (see `roundAsJson`), it prints one line of JSON: a plan,
 * "throws" or "never finishes". It is started again after "never finishes", so it need not stop the endless loop itself.
 */
export function programOracle(command: string, args: string[]): Oracle {
  const start = () => {
    const program = launch(command, args);
    return { program, lines: createInterface(program.child.stdout)[Symbol.asyncIterator]() };
  };
  let running = start();
  return {
    async assign(round) {
      running.program.child.stdin.write(`${roundAsJson(round)}\n`);
      const line = await running.lines.next();
      if (line.done) throw new Error(`The oracle has ended:\n${await running.program.ended}`);
      const answer = JSON.parse(line.value) as Answer;
      if (answer === 'never finishes') {
        await running.program.kill();
        running = start();
      }
      if (typeof answer === 'string') return answer;
      const plan = new Map(Object.entries(answer));
      return Object.fromEntries(round.members.map(({ memberId }) => [memberId, sorted(plan.get(memberId) ?? {})]));
    },
    stop: () => running.program.kill(),
  };
}
