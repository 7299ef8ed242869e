import { ASSIGNORS } from '../assign/assignors';
import { balanceScore } from '../assign/ownership';
import { UserError } from '../errors';
import { namesOf, sortedByName } from '../group/member';
import type { Group, Round } from '../group/model';
import { difference, holdersOf, inWords, type Partitions, select, sizeOf, union } from '../group/partitions';
import { listOf, plural } from '../words';
import { type Footing, footingOf } from './caveats';
import { trackRecord } from './choose-leader';
import { countMoved, type Figures, figuresOf, loadsOf } from './figures';
import { type Play, play } from './play';
import { assignmentsOf } from './rebalance';
import type { Assignments } from './replay';
import type { Scenario } from './scenario';

export interface Preview extends Figures, Footing {
  assignor: string;
  leader: string;
  /** The answer in one sentence. */
  summary: string;
  /** The best plan for the same members, and this one's distance from it in a sentence. */
  optimum: Figures;
  verdict: string;
  hasDoubleAssignment: boolean;
  /** How the leader's model does on the recorded rounds. */
  trackRecord: string | null;
  /** Sorted by name, with those that leave. */
  members: MemberOutcome[];
  rounds: { title: string; assignment: Assignments }[];
  balanceScoreBefore: number;
}

export interface MemberOutcome {
  memberId: string;
  name: string;
  change: 'joins' | 'leaves' | 'pauses' | null;
  before: Partitions;
  after: Partitions;
  /** KIP-54's two differences: what a rebalance listener has to set up, and to clean up. */
  assigned: Partitions;
  revoked: Partitions;
}

export type Comparison = { assignor: string } & ({ figures: Figures; rounds: number } | { refusal: string });

/** What the group would do next. */
export function whatIf(group: Group, round: Round, scenario: Scenario): Preview {
  const played = play(group, round, scenario);
  const figures = figuresOf(played);
  const fault = faultOf(played);
  // A member that returns could have kept everything, so the best plan has no pause.
  const optimum = figuresOf(play(group, round, { ...scenario, assignor: 'optimal', pause: [] }));
  return {
    ...figures,
    assignor: played.setting.assignor.name,
    leader: played.setting.leader.name,
    summary: summaryOf(played, figures),
    optimum,
    verdict: fault ?? verdictOn(figures, optimum),
    hasDoubleAssignment: fault !== null,
    trackRecord: trackRecord(played.choice),
    ...footingOf(played),
    members: outcomesOf(played),
    rounds: titlesOf(played).flatMap((title, i) => titled(played.rebalances[i].rounds, title)),
    balanceScoreBefore: balanceScore(loadsOf(played.before)),
  };
}

/** The same scenario under every assignor. */
export function compareAssignors(group: Group, round: Round, scenario: Scenario): Comparison[] {
  return ASSIGNORS.map(({ name: assignor }) => {
    try {
      const played = play(group, round, { ...scenario, assignor });
      return { assignor, figures: figuresOf(played), rounds: played.rebalances.flatMap(({ rounds }) => rounds).length };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { assignor, refusal: error.message };
    }
  });
}

/** In a large group, only those for whom something changes. */
export function membersToShow({ members }: Preview): MemberOutcome[] {
  return members.length <= 6
    ? members
    : members.filter(({ change, assigned, revoked }) => change || assigned.length + revoked.length > 0);
}

/** One for each rebalance. */
export function titlesOf({ round, scenario, rebalances }: Play): string[] {
  const paused = listOf(scenario.pause?.map(namesOf(round.members)) ?? []);
  return rebalances.length > 1 ? [`Without ${paused}`, `With ${paused} back`] : ['The rebalance'];
}

function summaryOf({ before, rebalances, after }: Play, { moved }: Figures): string {
  const end = assignmentsOf(after);
  const total = plural(sizeOf(union(end.map(([, partitions]) => partitions))), 'partition');
  const moving = (count: number): string =>
    `${count.toLocaleString('en-US')} of ${total} ${count === 1 ? 'moves' : 'move'}`;
  const inRounds = `in ${plural(rebalances.flatMap(({ rounds }) => rounds).length, 'round')}`;
  if (rebalances.length === 1) return `${moving(moved)}, ${inRounds}.`;
  const away = assignmentsOf(rebalances[0].after);
  return (
    `${moving(countMoved(before, away))} in the pause and ${countMoved(away, end)} on the return, ${inRounds}. ` +
    `${moved} ${moved === 1 ? 'ends' : 'end'} with a new owner.`
  );
}

/** A plan that is wrong is not measured against the best. */
function faultOf({ after }: Play): string | null {
  const ownersOf = holdersOf(after, ({ assignment }) => assignment ?? []);
  const shared = union(
    after.map(({ assignment }) =>
      select(assignment ?? [], (topic, partition) => ownersOf(topic, partition).length > 1),
    ),
  );
  return shared.length > 0 ? `This leader would give ${inWords(shared)} to more than one owner.` : null;
}

function verdictOn(plan: Figures, best: Figures): string {
  if (plan.squaredLoads > best.squaredLoads) {
    return `A more even plan exists: balance score ${best.balanceScore}, with ${plural(best.moved, 'move')}.`;
  }
  if (plan.squaredLoads < best.squaredLoads) return 'This plan leaves partitions without an owner.';
  if (plan.moved > best.moved) return `It is as even as can be, but ${plural(best.moved, 'move')} would have done.`;
  return 'No plan is more even, and none as even moves fewer.';
}

function outcomesOf({ round, scenario, before, after }: Play): MemberOutcome[] {
  const nameOf = namesOf(round.members);
  const [had, has] = [new Map(before), new Map(assignmentsOf(after))];
  const outcomes = [...new Set([...had.keys(), ...has.keys()])].map((memberId): MemberOutcome => {
    const [from, to] = [had, has].map((assignments) => union([assignments.get(memberId) ?? []]));
    const isPaused = scenario.pause?.includes(memberId);
    return {
      memberId,
      name: nameOf(memberId),
      change: !has.has(memberId) ? 'leaves' : !had.has(memberId) ? 'joins' : isPaused ? 'pauses' : null,
      before: from,
      after: to,
      assigned: difference(to, from),
      revoked: difference(from, to),
    };
  });
  return sortedByName(outcomes, nameOf);
}

function titled(rounds: Assignments[], title: string): Preview['rounds'] {
  const step = (i: number): string =>
    i === 0 ? 'revoke' : i === rounds.length - 1 ? 'hand over' : 'hand over and revoke';
  return rounds.map((assignment, i) => ({ title: rounds.length > 1 ? `${title}: ${step(i)}` : title, assignment }));
}
