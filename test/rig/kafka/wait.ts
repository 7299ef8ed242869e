import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';

const LIMIT_MILLIS = 60_000;
const PAUSE_MILLIS = 200;

/**
 * Looks until `accept` likes what it sees. A look that throws counts as "not yet".
 * If `ended` resolves, there is nothing left to wait for, and its text goes into the error.
 */
export async function waitFor<T>(
  what: string,
  look: () => T | Promise<T>,
  accept: (seen: T) => boolean = () => true,
  ended?: Promise<string>,
): Promise<T> {
  let lastWords: string | undefined;
  void ended?.then((output) => (lastWords = output));
  let lastSeen: unknown;
  for (const deadline = Date.now() + LIMIT_MILLIS; Date.now() < deadline; await sleep(PAUSE_MILLIS)) {
    if (lastWords !== undefined) throw new Error(`The process ended while waiting for ${what}:\n${lastWords}`);
    try {
      const seen = (lastSeen = await look());
      if (accept(seen)) return seen;
    } catch (error) {
      lastSeen = String(error);
    }
  }
  throw new Error(`Waited ${LIMIT_MILLIS / 1000} s for ${what}. Last seen: ${inspect(lastSeen, { depth: null })}`);
}
