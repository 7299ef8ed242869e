import { assign } from '../assign/assign';
import type { Assignor } from '../assign/assignors';
import type { Leader } from '../assign/leaders';
import { LeaderError } from '../errors';
import { difference, type Partitions } from '../group/partitions';
import { type Consumer, join } from './consumer';

export interface Setting {
  assignor: Assignor;
  leader: Leader;
  topics: Record<string, number>;
}

/** A real group would go on for ever. Two rounds are usual, and differing subscriptions can take a few more. */
const MOST_ROUNDS = 50;

/** The protocol whose metadata carries the members' claims to this assignor. */
export function protocolFor(assignor: Assignor): string {
  return assignor.isCooperative ? 'cooperative-sticky' : 'sticky';
}

/** Plays a rebalance until the group is stable, and gives the consumers as they are after each round. */
export function rebalance(consumers: readonly Consumer[], { assignor, leader, topics }: Setting): Consumer[][] {
  const protocol = protocolFor(assignor);
  const rounds: Consumer[][] = [];
  for (let joining = consumers; rounds.length < MOST_ROUNDS; joining = rounds[rounds.length - 1]) {
    const members = joining.map((consumer) => join(consumer, protocol));
    const plan = assign({ protocol, topics, members }, { assignor: assignor.name, leader: leader.name });
    const generation = joining.reduce((highest, consumer) => Math.max(highest, consumer.generation), 0) + 1;
    const synced = joining.map((consumer) => {
      return { ...consumer, assignment: plan.listOf(consumer.memberId), generation, isFenced: false };
    });
    rounds.push(synced);
    // KIP-429: a member that has to revoke anything rejoins at once.
    const hasRevoked = (): boolean =>
      joining.some((consumer, i) => difference(held(consumer), synced[i].assignment).length > 0);
    if (!assignor.isCooperative || !hasRevoked()) return rounds;
  }
  throw new LeaderError(
    `A ${leader.label} leader would still be rebalancing after ${MOST_ROUNDS} rounds. Try another assignor.`,
  );
}

function held({ assignment, topics, isFenced }: Consumer): Partitions {
  const subscribed = new Set(topics);
  return isFenced ? [] : (assignment ?? []).filter(({ topic }) => subscribed.has(topic));
}
