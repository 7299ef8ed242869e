import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { installBrowserEditor } from './browser';
import { editorProblem, environmentWithout, findDesktopExecutable, projectRoot } from './platform';
import { createProfile } from './profile';
import { createScratch } from './scratch';

export interface EditorSuiteOptions {
  /** A CommonJS file below the project root that exports `run(): Promise<void>`. */
  extensionTestsPath: string;
  /** Added to the extension host's environment. */
  env?: Record<string, string>;
  /** For the whole run, not counting a first install. */
  timeoutMs?: number;
}

/** Runs a suite in the extension host of a desktop VS Code if there is one, or else of one in a browser. */
export async function runEditorSuite({
  extensionTestsPath,
  env,
  timeoutMs = 300_000,
}: EditorSuiteOptions): Promise<void> {
  const problem = editorProblem();
  if (problem) throw new Error(problem);
  const desktop = findDesktopExecutable();
  if (!desktop) await installBrowserEditor();

  const scratch = createScratch();
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const options = {
      vscodeExecutablePath: desktop ?? join(__dirname, 'shim.cjs'),
      extensionDevelopmentPath: projectRoot,
      extensionTestsPath: resolve(extensionTestsPath),
      extensionTestsEnv: env,
      launchArgs: createProfile(scratch.path),
    };
    const child = scratch.spawn(process.execPath, [join(__dirname, 'run-tests.cjs')], {
      // A terminal inside VS Code sets these, and they would make the new VS Code a part of that one.
      env: { ...environmentWithout(/^(ELECTRON|VSCODE)_/), TMPDIR: scratch.path },
      stdio: 'pipe',
    });
    child.stdin?.end(JSON.stringify(options));
    child.stdout?.pipe(process.stdout);
    child.stderr?.pipe(process.stderr);
    const [code] = await once(child, 'close', { signal });
    if (code !== 0) throw new Error('The editor suite failed.');
  } catch (error) {
    throw signal.aborted ? new Error(`The editor suite did not finish in ${timeoutMs / 1000} s.`) : error;
  } finally {
    await scratch.dispose();
  }
}
