import { chromium, type Page, type ViewportSize } from 'playwright-core';
import { installChromium, installCodeServer } from './install';
import { findOnPath } from './platform';
import { createScratch } from './scratch';
import { patienceMs } from './until';

/** No name resolves and no proxy is asked, so nothing but the local server can be reached. */
const loopbackOnly = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server'];

// Playwright removes its own files on exit and on Ctrl-C. On these signals it would close the browser and carry on.
const endingSignals = ['SIGTERM', 'SIGHUP'];
const exit = (): never => process.exit(1);

async function findChromium(): ReturnType<typeof installChromium> {
  const onPath = findOnPath('google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser');
  return onPath ? { executablePath: onPath, env: {} } : installChromium();
}

/** Fetches what is missing. It happens on first use anyway: call this to keep it out of a test's time limit. */
export async function installBrowserEditor(): Promise<void> {
  await Promise.all([installCodeServer(), findChromium()]);
}

/** An empty page in a headless Chromium. */
export async function openBrowser(
  viewport: ViewportSize = { width: 1440, height: 900 },
): Promise<{ page: Page; stop(): Promise<void> }> {
  const { executablePath, env } = await findChromium();
  const scratch = createScratch();
  try {
    const browser = await chromium.launch({
      executablePath,
      args: [...loopbackOnly, '--disable-gpu', '--disable-quic'],
      env: { ...process.env, ...env, TMPDIR: scratch.path, XDG_CACHE_HOME: scratch.path },
    });
    const page = await browser.newPage({
      viewport,
      locale: 'en-US',
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.setDefaultTimeout(patienceMs);
    endingSignals.forEach((signal) => process.on(signal, exit));
    const stop = async (): Promise<void> => {
      endingSignals.forEach((signal) => process.off(signal, exit));
      await browser.close().finally(scratch.dispose);
    };
    return { page, stop };
  } catch (error) {
    await scratch.dispose();
    throw error;
  }
}
