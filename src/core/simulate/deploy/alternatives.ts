// Plays the same deploy with other strategies, ranks them, and recommends the least disruptive.
import { UserError } from '../../errors';
import type { Group, Round } from '../../model/model';
import { RoundCache } from '../../model/round-cache';
import { plural, secondsInWords } from '../../words';
import { toTenth } from '../timed/many-runs';
import { deploy, type Deploy, type DeployHooks } from './deploy';
import type { DeployFigures } from './figures';
import type { Hazard } from './hazards';
import type { DeploySpec } from './spec';
import { otherStrategies, type Strategy } from './strategies';

/** What a strategy costs. */
interface Outcome {
  figures: DeployFigures;
  runs: number;
  hazards: Hazard[];
  /** True if the deploy never ends, or leaves partitions unread. Its seconds then stop counting too soon. */
  needsHelp: boolean;
}

interface PlayedAlternative extends Pick<Strategy, 'name' | 'spec'>, Omit<Outcome, 'hazards'> {
  /** Null for the user's own plan. */
  advice: Pick<Strategy, 'setting' | 'cost'> | null;
  hazards: Hazard['code'][];
  /** True if the strategy leaves out a change that the user is deploying. It is then never recommended. */
  omitsChange: boolean;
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

/** How much more of the unread time a strategy must save if it needs a deploy of its own. */
const SAVING_OF_A_SWITCH = 0.25;

/** There are about ten strategies, so each gets fewer runs than the user's own plan. */
const RUNS_OF_A_STRATEGY = 11;

/** `given` is the user's own plan, if it has been played already. */
export function compareDeploys(
  group: Group,
  round: Round,
  spec: DeploySpec,
  hooks: DeployHooks = {},
  given?: Deploy,
): Alternatives {
  const { onProgress, cache = new RoundCache() } = hooks;
  const ownDeploy = given ?? deploy(group, round, spec, { cache });
  const own = outcomeOf(ownDeploy);
  const others = otherStrategies(spec, ownDeploy);
  const omitsChange = ({ replaces }: Strategy): boolean => replaces !== undefined && spec[replaces] !== undefined;
  let best: { strategy?: Strategy; outcome: Outcome } = { outcome: own };
  const rows = others.map((strategy, i): Alternative => {
    const { name, setting, cost, secondSpec } = strategy;
    const play = (each: DeploySpec): Outcome =>
      outcomeOf(
        deploy(group, round, each, {
          cache,
          mostDefaultRuns: RUNS_OF_A_STRATEGY,
          onProgress: (part) => onProgress?.((i + part) / others.length),
        }),
      );
    try {
      const outcome = secondSpec ? together(play(strategy.spec), play(secondSpec)) : play(strategy.spec);
      const isCandidate =
        !omitsChange(strategy) && !outcome.needsHelp && isLessDisruptive(outcome, own, WORTHWHILE_SAVING);
      // A switch of assignor or membership is more work than a setting, so it must save clearly more.
      const extraWork = Number(!!strategy.switchSpec) - Number(!!best.strategy?.switchSpec);
      if (isCandidate && isLessDisruptive(outcome, best.outcome, extraWork * SAVING_OF_A_SWITCH))
        best = { strategy, outcome };
      return {
        name,
        spec: strategy.spec,
        advice: { setting, cost },
        ...withCodes(outcome),
        omitsChange: omitsChange(strategy),
      };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { name, spec: strategy.spec, refusal: error.message };
    }
  });
  if (ownDeploy.clock) rows.sort((a, b) => unreadTimeOf(a) - unreadTimeOf(b));
  rows.unshift({ name: OWN_PLAN, spec, advice: null, ...withCodes(own), omitsChange: false });

  const { strategy, outcome } = best;
  const noun = others.some(omitsChange) ? 'strategy that makes this change' : 'strategy';
  if (!strategy) {
    const verdict = own.needsHelp
      ? `No other ${noun} ends well either. See the hazards.`
      : `No other ${noun} is ${ownDeploy.clock ? 'clearly ' : ''}less disruptive than your plan.`;
    return { rows, gentlest: OWN_PLAN, verdict };
  }
  const sentences = [
    `The least disruptive ${noun} is "${strategy.name}", ${gainInWords(outcome, own)}.`,
    strategy.setting,
    strategy.cost,
  ];
  if (ownDeploy.clock && strategy.switchSpec)
    sentences.push(
      switchInWords(deploy(group, round, strategy.switchSpec, { cache, mostDefaultRuns: RUNS_OF_A_STRATEGY })),
    );
  return { rows, gentlest: strategy.name, verdict: sentences.join(' ') };
}

/** A strategy that cannot be played, or that does not end well by itself, comes last. */
export function unreadTimeOf(row: Alternative): number {
  return 'figures' in row && !(row.needsHelp && row.figures.pausedSeconds !== undefined)
    ? (row.figures.pausedSeconds ?? 0)
    : Number.MAX_VALUE;
}

function outcomeOf(played: Deploy): Outcome {
  const { rebalances, moved, pauses, mostMoves, peakLoad, pausedSeconds, longestPauseSeconds, durationSeconds } =
    played;
  return {
    figures: { rebalances, moved, pauses, mostMoves, peakLoad, pausedSeconds, longestPauseSeconds, durationSeconds },
    runs: played.clock?.runs ?? 1,
    hazards: played.hazards,
    needsHelp: !played.isComplete || !!played.clock?.leftUnread,
  };
}

/** The outcome of one deploy after another. */
function together(first: Outcome, second: Outcome): Outcome {
  const figures = { ...first.figures };
  for (const key of Object.keys(figures) as (keyof DeployFigures)[]) {
    const both = [first.figures[key] ?? 0, second.figures[key] ?? 0];
    figures[key] = key === 'peakLoad' || key === 'longestPauseSeconds' ? Math.max(...both) : toTenth(both[0] + both[1]);
  }
  return {
    figures,
    runs: Math.min(first.runs, second.runs),
    hazards: [...first.hazards, ...second.hazards],
    needsHelp: first.needsHelp || second.needsHelp,
  };
}

function withCodes(outcome: Outcome): Pick<PlayedAlternative, keyof Outcome> {
  return { ...outcome, hazards: [...new Set(outcome.hazards.map(({ code }) => code))] };
}

/** Ending well counts first, then errors, and then other hazards. After that it is unread time on a clock, and else pauses, moves and rebalances. */
function isLessDisruptive(one: Outcome, other: Outcome, leastSaving: number): boolean {
  const errorsIn = ({ hazards }: Outcome): number => hazards.filter(({ severity }) => severity === 'error').length;
  const byHazards =
    Number(one.needsHelp) - Number(other.needsHelp) ||
    errorsIn(one) - errorsIn(other) ||
    one.hazards.length - other.hazards.length;
  if (byHazards !== 0) return byHazards < 0;
  const [a, b] = [one.figures, other.figures];
  if (a.pausedSeconds !== undefined && b.pausedSeconds !== undefined)
    return a.pausedSeconds < (1 - leastSaving) * b.pausedSeconds;
  return (a.pauses - b.pauses || a.moved - b.moved || a.rebalances - b.rebalances) < 0;
}

function gainInWords(best: Outcome, own: Outcome): string {
  const { rebalances, pauses, pausedSeconds, longestPauseSeconds = 0 } = best.figures;
  const { pausedSeconds: ownSeconds = 0 } = own.figures;
  if (pausedSeconds === undefined) return `with ${plural(rebalances, 'rebalance')} and ${plural(pauses, 'pause')}`;
  const longest = `a longest pause of ${secondsInWords(longestPauseSeconds)}`;
  if (own.needsHelp && !own.hazards.some(({ severity }) => severity === 'error'))
    return `which leaves nothing unread, with ${longest}`;
  const avoided = own.hazards.find(({ code }) => !best.hazards.some((hazard) => hazard.code === code));
  if (avoided) return `which avoids ${avoided.code}, with ${longest}`;
  if (pausedSeconds >= ownSeconds) return `with fewer hazards and ${longest}`;
  return `with ${Math.round(100 * (1 - pausedSeconds / ownSeconds))}% less unread time and ${longest}`;
}

function switchInWords({ hazards, longestPauseSeconds = 0 }: Deploy): string {
  const later = 'That holds for later deploys.';
  if (hazards.some(({ code }) => code === 'no-common-assignor'))
    return `${later} The switch itself cannot be made in one rolling deploy, so preview it first.`;
  return `${later} The one that makes the switch has a longest pause of ${secondsInWords(longestPauseSeconds)}.`;
}
