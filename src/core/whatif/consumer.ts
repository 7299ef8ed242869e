import type { AssignInput } from '../assign/input';
import { claimOf } from '../group/member';
import type { Member, Round, UserData } from '../group/model';
import { type Partitions, select } from '../group/partitions';
import { encodeSubscription, LATEST_VERSION } from '../protocol/consumer';
import { encodeUserData } from '../protocol/user-data';

/** A member between two rebalances: all that decides what it sends to the next. */
export interface Consumer {
  memberId: string;
  groupInstanceId: string | null;
  topics: string[];
  dialect: Dialect;
  /** Its last assignment, if it has had one, and that round's generation. */
  assignment: Partitions | null;
  generation: number;
  /** It dropped out of the group since then. */
  isFenced: boolean;
}

/** How its client library writes a claim. The leader does not understand them all. */
export interface Dialect {
  version: number;
  /** Null for no user data. */
  layout: UserData['layout'] | null;
  hasGeneration: boolean;
}

export function javaDialect(protocol: string): Dialect {
  return {
    version: LATEST_VERSION,
    layout: protocol === 'sticky' ? 'sticky-v1' : 'generation-only',
    hasGeneration: true,
  };
}

/** A member is expected to write as it did last time. If it had nothing to write then, Java's way is assumed. */
export function dialectOf(member: Member, round: Round, wasAssignedBefore: boolean): Dialect {
  const java = javaDialect(round.protocol ?? '');
  const subscription = member.subscription?.value;
  if (!subscription) return java;
  const version = Math.min(subscription.version, LATEST_VERSION);
  const claim = claimOf(member, round.protocol);
  if (!claim && !wasAssignedBefore) return { ...java, version };
  const layout = subscription.userData?.layout ?? 'empty';
  const isClaim = !['empty', 'unknown', 'streams'].includes(layout);
  return { version, layout: isClaim ? layout : null, hasGeneration: claim?.generation !== null };
}

/** What the consumer sends in its JoinGroup request. */
export function join(consumer: Consumer, protocol: string): AssignInput['members'][number] {
  const { memberId, groupInstanceId, topics, dialect, assignment, isFenced } = consumer;
  const generation = assignment && dialect.hasGeneration ? consumer.generation : null;
  const isEager = protocol === 'sticky';
  // An eager member revokes everything before it joins. A cooperative one revokes the topics that it no longer reads,
  // or everything if it was fenced. Neither clears its user data, which is how a stale claim comes about.
  const subscribed = new Set(topics);
  const ownedPartitions = isEager || isFenced ? [] : select(assignment ?? [], (topic) => subscribed.has(topic));
  const hasUserData = dialect.layout !== null && (assignment !== null || !isEager);
  const userData =
    dialect.layout && hasUserData ? encodeUserData(dialect.layout, { partitions: assignment ?? [], generation }) : null;
  const header = {
    version: dialect.version,
    topics,
    ownedPartitions,
    generation: isFenced ? null : generation,
    rack: null,
  };
  return { memberId, groupInstanceId, metadata: encodeSubscription(header, userData) };
}
