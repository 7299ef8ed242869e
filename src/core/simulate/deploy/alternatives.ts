// Plays the same deploy with other strategies, ranks them, and recommends the least disruptive.
import { UserError } from '../../errors';
import type { Group, Round } from '../../model/model';
import { RoundCache } from '../../model/round-cache';
import { plural, secondsInWords } from '../../words';
import { deploy, type Deploy, type DeployHooks } from './deploy';
import type { DeployFigures } from './figures';
import type { Hazard } from './hazards';
import type { DeploySpec } from './spec';
import { otherStrategies, type Strategy } from './strategies';

interface PlayedAlternative extends Pick<Strategy, 'name' | 'spec'> {
  /** Null for the user's own plan. */
  advice: Pick<Strategy, 'setting' | 'cost'> | null;
  figures: DeployFigures;
  runs: number;
  hazards: Hazard['code'][];
}

type Alternative = PlayedAlternative | (Pick<Strategy, 'name' | 'spec'> & { refusal: string });

export interface Alternatives {
  /** The first row is the user's own plan. On a clock, the others follow with the least unread time first. */
  rows: Alternative[];
  /** The name of the row that is recommended. */
  gentlest: string;
  /** A few sentences that recommend that row, with its setting and its cost. */
  verdict: string;
}

export const OWN_PLAN = 'As given';

/** A strategy that saves less than this share of the unread time is not worth a change, and the saving may be chance. */
const WORTHWHILE_SAVING = 0.1;

/** `given` is the user's own plan, if it has been played already. */
export function compareDeploys(
  group: Group,
  round: Round,
  spec: DeploySpec,
  hooks: DeployHooks = {},
  given?: Deploy,
): Alternatives {
  const { onProgress, cache = new RoundCache() } = hooks;
  const own = given ?? deploy(group, round, spec, { cache });
  const others = otherStrategies(spec, own);
  // Do not recommend an alternative that omits the change being deployed.
  const omitsChange = ({ replaces }: Strategy): boolean => replaces !== undefined && spec[replaces] !== undefined;
  let best: { strategy?: Strategy; played: Deploy } = { played: own };
  const rows = others.map((strategy, i): Alternative => {
    const { name, setting, cost } = strategy;
    try {
      const played = deploy(group, round, strategy.spec, {
        cache,
        onProgress: (part) => onProgress?.((i + part) / others.length),
      });
      const isCandidate = !omitsChange(strategy) && isLessDisruptive(played, own, WORTHWHILE_SAVING);
      if (isCandidate && isLessDisruptive(played, best.played, 0)) best = { strategy, played };
      return { name, spec: strategy.spec, advice: { setting, cost }, ...outcomeOf(played) };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { name, spec: strategy.spec, refusal: error.message };
    }
  });
  if (own.clock) rows.sort((a, b) => unreadTimeOf(a) - unreadTimeOf(b));

  const noun = others.some(omitsChange) ? 'strategy that makes this change' : 'strategy';
  return {
    rows: [{ name: OWN_PLAN, spec, advice: null, ...outcomeOf(own) }, ...rows],
    gentlest: best.strategy?.name ?? OWN_PLAN,
    verdict: best.strategy
      ? `The least disruptive ${noun} is "${best.strategy.name}", ${gainInWords(best.played, own)}. ${best.strategy.setting} ${best.strategy.cost}`
      : `No other ${noun} is ${own.clock ? 'clearly ' : ''}less disruptive than your plan.`,
  };
}

/** A strategy that cannot be played comes last. */
export function unreadTimeOf(row: Alternative): number {
  return 'figures' in row ? (row.figures.pausedSeconds ?? 0) : Number.MAX_VALUE;
}

function outcomeOf(played: Deploy): Pick<PlayedAlternative, 'figures' | 'runs' | 'hazards'> {
  const { rebalances, moved, pauses, mostMoves, peakLoad, pausedSeconds, longestPauseSeconds, durationSeconds } =
    played;
  return {
    figures: { rebalances, moved, pauses, mostMoves, peakLoad, pausedSeconds, longestPauseSeconds, durationSeconds },
    runs: played.clock?.runs ?? 1,
    hazards: [...new Set(played.hazards.map(({ code }) => code))],
  };
}

/** Errors count first, and then other hazards. After that it is unread time on a clock, and else pauses, moves and rebalances. */
function isLessDisruptive(a: Deploy, b: Deploy, leastSaving: number): boolean {
  const errorsIn = ({ hazards }: Deploy): number => hazards.filter(({ severity }) => severity === 'error').length;
  const byHazards = errorsIn(a) - errorsIn(b) || a.hazards.length - b.hazards.length;
  if (byHazards !== 0) return byHazards < 0;
  if (a.pausedSeconds !== undefined && b.pausedSeconds !== undefined)
    return a.pausedSeconds < (1 - leastSaving) * b.pausedSeconds;
  return (a.pauses - b.pauses || a.moved - b.moved || a.rebalances - b.rebalances) < 0;
}

function gainInWords(best: Deploy, own: Deploy): string {
  if (best.pausedSeconds === undefined || own.pausedSeconds === undefined)
    return `with ${plural(best.rebalances, 'rebalance')} and ${plural(best.pauses, 'pause')}`;
  const longest = `pauses of ${secondsInWords(best.longestPauseSeconds ?? 0)} at most`;
  const avoided = own.hazards.find(({ code }) => !best.hazards.some((hazard) => hazard.code === code));
  if (avoided) return `which avoids ${avoided.code}, with ${longest}`;
  if (best.pausedSeconds >= own.pausedSeconds) return `with fewer hazards and ${longest}`;
  return `with ${Math.round(100 * (1 - best.pausedSeconds / own.pausedSeconds))}% less unread time and ${longest}`;
}
