import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

/** Draws a number from zero up to `max`, with all equally likely. */
export type Random = (max: number) => number;

export function seededRandom(seed: number): Random {
  const generator = mersenne(seed);
  return (max) => max * uniformFloat64(generator);
}

/** A whole number from which further seeds or ids can be made. */
export function drawSeed(random: Random): number {
  return Math.floor(random(2 ** 28));
}
