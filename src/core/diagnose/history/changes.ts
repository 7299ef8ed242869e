// What changed from one round to the next.
import { namesOf } from '../../model/member';
import type { Round } from '../../model/model';
import { hasPlan } from '../../model/owners';
import { RoundCache } from '../../model/round-cache';
import { compareNames } from '../../words';
import { isHandover } from './handover';
import { type Moves, movesBetween, matchMembers } from './moves';

/** How a round differs from the round before it. */
export interface Change {
  /** Member names. A member that is back with the same name and a new id counts as returned. */
  joined: string[];
  left: string[];
  returned: string[];
  /** Whether the round only revokes partitions. Its moves are counted in the round that assigns them. */
  isHandover: boolean;
  /** The `Moves` of the whole rebalance that this round ends. Null in a handover, or if an assignment is unknown. */
  moved: number | null;
  needed: number | null;
}

export interface RecordedRebalance extends Moves {
  /** The last round before the rebalance began that was not a handover. */
  from: Round;
  /** How many rounds the rebalance took. */
  length: number;
}

/** The rebalance that ends with this round. Handover rounds count as part of the round that completes them. */
export function rebalanceEndingAt(
  rounds: readonly Round[],
  index: number,
  cache: RoundCache,
): RecordedRebalance | null {
  const round = rounds[index];
  if (index === 0 || !hasPlan(round) || isHandover(round, rounds[index - 1], cache)) return null;
  let start = index - 1;
  while (start >= 0 && isHandover(rounds[start], rounds[start - 1], cache)) start--;
  const from = rounds[start] as Round | undefined;
  if (!from || !hasPlan(from)) return null;
  return { from, length: index - start, ...cache.get(round, 'moves', [from], () => movesBetween(from, round, cache)) };
}

/** One change for each round. It is null unless that round and the round before list all their members. */
export function changesOf(rounds: readonly Round[], cache = new RoundCache()): (Change | null)[] {
  return rounds.map((round, i) => {
    const before = rounds[i - 1] as Round | undefined;
    if (!before?.hasAllMembers || !round.hasAllMembers) return null;
    const joined = memberNamesOnlyIn(round, before);
    const left = memberNamesOnlyIn(before, round);
    const { moved = null, needed = null } = rebalanceEndingAt(rounds, i, cache) ?? {};
    return {
      joined: [...joined].filter((name) => !left.has(name)),
      left: [...left].filter((name) => !joined.has(name)),
      returned: [...joined].filter((name) => left.has(name)),
      isHandover: !!isHandover(round, before, cache),
      moved,
      needed,
    };
  });
}

function memberNamesOnlyIn(one: Round, other: Round): Set<string> {
  const nameOf = namesOf(one.members);
  const successors = matchMembers(one, other);
  const members = one.members.filter((_, i) => successors[i] < 0);
  return new Set(members.map(({ memberId }) => nameOf(memberId)).sort(compareNames));
}
