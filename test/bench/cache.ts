import { mkdirSync } from 'node:fs';
import { join } from 'node:path';

const CACHE = join(__dirname, '../../.cache/bench');

/** The path for a file that the benchmark makes. */
export function inCache(name: string): string {
  mkdirSync(CACHE, { recursive: true });
  return join(CACHE, name);
}
