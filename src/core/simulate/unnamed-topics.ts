// Subscriptions give topics by name, and KIP-848 targets give them by id. A source may not say which name has which id.
import { hasEqualSubscriptions } from '../assign/targets/target-group';
import { UserError } from '../errors';
import type { Round } from '../model/model';
import { isClassic } from '../model/round';
import { unnamedTopics } from '../model/topic-ids';

/**
 * Returns a function that puts the ids of the unnamed topics in place of the names that have no id. That is right only
 * if all members have the same topics.
 */
export function topicsAsTargetsCallThem(round: Round): (topics: string[]) => string[] {
  if (isClassic(round) || unnamedTopics(round).length === 0) return (topics) => topics;
  const known = (round.topicIds ?? []).map(([topic]) => topic);
  return () => known;
}

export function checkTopicsAreNamed(round: Round): void {
  if (isClassic(round) || unnamedTopics(round).length === 0) return;
  if (hasEqualSubscriptions(round.members.flatMap(({ subscription }) => subscription?.value ?? []))) return;
  throw new UserError(
    'Members subscribe to different topics, and the source does not say which topic has which id. Read the live cluster, or add records of committed offsets.',
  );
}
