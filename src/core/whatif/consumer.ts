import type { AssignInput } from '../assign/input';
import { inComputedOrder, stringHash } from '../assign/java-hash';
import { claimOf } from '../group/member';
import type { Member, Round, UserData } from '../group/model';
import { type Partitions, union } from '../group/partitions';
import { encodeSubscription, LATEST_VERSION } from '../protocol/consumer';
import { encodeUserData } from '../protocol/user-data';
import { compareText } from '../words';

/** A member between two rebalances: all that decides what it sends to the next. */
export interface Consumer {
  memberId: string;
  groupInstanceId: string | null;
  rack: string | null;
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

/** Whether its bytes are such as a Java client with this version of the subscription writes. */
export function writesLikeJava({ subscription }: Member, protocol: string | null, version: number): boolean {
  const layouts = protocol === 'sticky' ? ['sticky-v0', 'sticky-v1'] : ['generation-only'];
  const userData = subscription?.value?.userData;
  return subscription?.value?.version === version && (!userData || layouts.includes(userData.layout));
}

/** A member is expected to write as it did last time. If it had nothing to write then, Java's way is assumed. */
export function dialectOf(member: Member, round: Round, wasAssignedBefore: boolean): Dialect {
  const java = javaDialect(round.protocol ?? '');
  const subscription = member.subscription?.value;
  if (!subscription || member.subscription?.printed === 'in-part') return java;
  const version = Math.min(subscription.version, LATEST_VERSION);
  const claim = claimOf(member, round.protocol);
  if (!claim && !wasAssignedBefore) return { ...java, version };
  const layout = subscription.userData?.layout ?? 'empty';
  const isClaim = !['empty', 'unknown', 'streams'].includes(layout);
  return { version, layout: isClaim ? layout : null, hasGeneration: claim?.generation !== null };
}

/** What the consumer sends in its JoinGroup request. */
export function join(consumer: Consumer, protocol: string): AssignInput['members'][number] {
  const { memberId, groupInstanceId, rack, topics, dialect, assignment, isFenced } = consumer;
  const { version, layout, hasGeneration } = dialect;
  const generation = assignment && hasGeneration ? consumer.generation : null;
  const isEager = protocol === 'sticky';
  // An eager member revokes everything before it joins, and a fenced one loses everything. Neither clears its user
  // data, which is how a stale claim comes about. Its order is a hash map's, and matters to leaders before 3.7.1.
  const partitions = inComputedOrder(assignment ?? [], ({ topic }) => stringHash(topic));
  const userData = layout && (assignment || !isEager) ? encodeUserData(layout, { partitions, generation }) : null;
  const ownedPartitions = isEager ? [] : held(consumer);
  const header = { version, topics, ownedPartitions, generation: isFenced ? null : generation, rack };
  return { memberId, groupInstanceId, metadata: encodeSubscription(header, userData) };
}

/** What a cooperative consumer still has when it joins, sorted as Java sends it. It revokes topics that it no longer reads. */
export function held({ assignment, topics, isFenced }: Consumer): Partitions {
  const subscribed = new Set(isFenced ? [] : topics);
  return union([assignment ?? []])
    .filter(({ topic }) => subscribed.has(topic))
    .sort((a, b) => compareText(a.topic, b.topic));
}
