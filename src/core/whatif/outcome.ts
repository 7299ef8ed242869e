import { balanceScore } from '../assign/ownership';
import { namesOf, sortedByName } from '../group/member';
import type { Round } from '../group/model';
import { difference, holdersOf, type Partitions, select, sizeOf, union } from '../group/partitions';
import { listOf, plural } from '../words';
import type { Consumer } from './consumer';
import type { Scenario } from './scenario';

export interface Outcome {
  /** The answer in one sentence. */
  summary: string;
  /** Sorted by name, with those that leave. */
  members: MemberOutcome[];
  rounds: { title: string; assignment: Assignments }[];
  /** Partitions that had an owner and end with another. */
  moved: number;
  balanceScoreBefore: number;
  balanceScore: number;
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

export type Assignments = [memberId: string, partitions: Partitions][];

/** `rebalances` holds the rounds of the change itself, and then those of the paused members' return. */
export function compare(round: Round, consumers: Consumer[], rebalances: Consumer[][][], scenario: Scenario): Outcome {
  const nameOf = namesOf(round.members);
  const before = assignmentsOf(consumers);
  const [change, comeback] = rebalances.map((rounds) => rounds.map(assignmentsOf));
  const away = change[change.length - 1];
  const after = comeback.at(-1) ?? away;
  const [had, has] = [new Map(before), new Map(after)];

  const members = [...new Set([...had.keys(), ...has.keys()])].map((memberId): MemberOutcome => {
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

  const paused = listOf(members.filter(({ change }) => change === 'pauses').map(({ name }) => name));
  const moved = countMoved(before, after);
  const total = sizeOf(union(after.map(([, partitions]) => partitions)));
  const moving = (count: number): string =>
    `${count.toLocaleString('en-US')} of ${plural(total, 'partition')} ${count === 1 ? 'moves' : 'move'}`;
  const inRounds = `in ${plural(change.length + comeback.length, 'round')}`;
  return {
    summary:
      comeback.length === 0
        ? `${moving(moved)}, ${inRounds}.`
        : `${moving(countMoved(before, away))} in the pause and ${countMoved(away, after)} on the return, ${inRounds}. ` +
          `${moved} ${moved === 1 ? 'ends' : 'end'} with a new owner.`,
    members: sortedByName(members, nameOf),
    rounds: [
      ...titled(change, comeback.length > 0 ? `Without ${paused}` : 'The rebalance'),
      ...titled(comeback, `With ${paused} back`),
    ],
    moved,
    balanceScoreBefore: scoreOf(before),
    balanceScore: scoreOf(after),
  };
}

function assignmentsOf(consumers: Consumer[]): Assignments {
  return consumers.map(({ memberId, assignment }) => [memberId, assignment ?? []]);
}

function titled(rounds: Assignments[], title: string): Outcome['rounds'] {
  const step = (i: number): string =>
    i === 0 ? 'revoke' : i === rounds.length - 1 ? 'hand over' : 'hand over and revoke';
  return rounds.map((assignment, i) => ({ title: rounds.length > 1 ? `${title}: ${step(i)}` : title, assignment }));
}

function countMoved(before: Assignments, after: Assignments): number {
  const ownersOf = holdersOf(before, ([, partitions]) => partitions);
  const gains = after.map(([memberId, partitions]) =>
    select(partitions, (topic, partition) => {
      const owners = ownersOf(topic, partition);
      return owners.length > 0 && !owners.some(([owner]) => owner === memberId);
    }),
  );
  return sizeOf(union(gains));
}

function scoreOf(assignments: Assignments): number {
  return balanceScore(assignments.map(([, partitions]) => sizeOf(partitions)));
}
