import { setTimeout as sleep } from 'node:timers/promises';

/** How long any one step may take. Generous, because only a failing test on a busy machine ever waits for it. */
export const patienceMs = 60_000;

/** Asks until the answer is truthy, and returns it. `what` completes "Timed out waiting for …". */
export async function until<T>(what: string, ask: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await sleep(50)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Timed out waiting for ${what}.`);
}
