// The same deploy, done in other ways.
import { findLeader } from '../assign/leaders';
import { UserError } from '../errors';
import type { Group, Round } from '../group/model';
import { plural } from '../words';
import { deploy, type Deploy, type DeployFigures, type Hooks } from './deploy';
import type { Hazard } from './hazards';
import type { DeploySpec } from './spec';

export type Alternative = { name: string; spec: DeploySpec } & (
  { figures: DeployFigures; hazards: Hazard['code'][] } | { refusal: string }
);

export interface Alternatives {
  /** The first is the deploy as given. */
  rows: Alternative[];
  /** The name of the row with the fewest errors, warnings, pauses, moves and rebalances, in that order. */
  gentlest: string;
  verdict: string;
}

export function compareDeploys(
  group: Group,
  round: Round,
  spec: DeploySpec,
  { onProgress }: Hooks = {},
  known?: Deploy,
): Alternatives {
  const given = known ?? deploy(group, round, spec);
  const others = otherWays(spec, given);
  const outcomes = others.map(([name, other], i) => {
    try {
      return {
        name,
        spec: other,
        outcome: brief(deploy(group, round, other, { onProgress: (part) => onProgress?.((i + part) / others.length) })),
      };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { name, spec: other, refusal: error.message };
    }
  });
  const first = { name: 'As given', spec, outcome: brief(given) };
  const best = outcomes.reduce((a, b) => (b.outcome && isGentler(b.outcome.rank, a.outcome.rank) ? b : a), first);
  const rows = [first, ...outcomes].map((row): Alternative =>
    row.outcome ? { name: row.name, spec: row.spec, figures: row.outcome.figures, hazards: row.outcome.hazards } : row,
  );
  const { rebalances, pauses } = best.outcome.figures;
  const verdict =
    best === first
      ? 'None of these ways is gentler than the deploy as given.'
      : `The gentlest is "${best.name}", with ${plural(rebalances, 'rebalance')} and ${plural(pauses, 'pause')}.`;
  return { rows, gentlest: best.name, verdict };
}

function brief({ rebalances, moved, pauses, mostMoves, peakLoad, hazards }: Deploy): {
  figures: DeployFigures;
  hazards: Hazard['code'][];
  rank: number[];
} {
  const errors = hazards.filter(({ severity }) => severity === 'error').length;
  return {
    figures: { rebalances, moved, pauses, mostMoves, peakLoad },
    hazards: [...new Set(hazards.map(({ code }) => code))],
    rank: [errors, hazards.length, pauses, moved, rebalances],
  };
}

function isGentler(rank: number[], other: number[]): boolean {
  return (rank.map((figure, i) => figure - other[i]).find((gap) => gap !== 0) ?? 0) < 0;
}

/** Another assignor or membership is supposed of both versions: it is what deploys would cost after the switch. */
function otherWays(spec: DeploySpec, { present, rollout }: Deploy): [name: string, spec: DeploySpec][] {
  const clients = [present.client, spec.newClient ?? present.client].map((name) => findLeader(name));
  const eager = clients.every((client) => client.eager) ? 'sticky' : 'range';
  const rolled = (maxSurge?: string, maxUnavailable?: string): DeploySpec => ({
    ...spec,
    recreate: maxSurge === undefined,
    maxSurge,
    maxUnavailable,
  });
  const withAssignor = (name: string, assignor: string): [string, DeploySpec] | false =>
    [present.assignors, spec.newAssignors ?? present.assignors].some((list) => list.join() !== assignor) && [
      name,
      { ...spec, assignors: [assignor], newAssignors: undefined },
    ];
  const withSurge = (surge: number, unavailable: number, text = String(surge)): [string, DeploySpec] | false =>
    rollout.strategy !== 'in-place' &&
    (rollout.strategy !== 'rolling' || rollout.maxSurge !== surge || rollout.maxUnavailable !== unavailable) && [
      `maxSurge ${text}, maxUnavailable ${unavailable}`,
      rolled(text, String(unavailable)),
    ];
  const ways: ([string, DeploySpec] | false)[] = [
    withAssignor(`Eager (${eager})`, eager),
    withAssignor('Cooperative', 'cooperative-sticky'),
    rollout.strategy === 'in-place'
      ? ['Dynamic membership', { ...spec, static: false, newStatic: undefined }]
      : ['Static membership', { ...spec, static: true, newStatic: undefined, late: undefined }],
    withSurge(0, 1),
    withSurge(1, 0),
    rollout.replicas > 1 && withSurge(rollout.replicas, 0, '100%'),
    rollout.strategy === 'rolling' && ['Recreate', rolled()],
  ];
  return ways.filter((way) => way !== false);
}
