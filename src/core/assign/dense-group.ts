import { LeaderError, UserError } from '../errors';
import { compareText, printable } from '../words';
import { Cursor, Malformed, type TopicList } from './cursor';
import { inHashOrder, stringHash } from './java-hash';
import type { Leader } from './leaders';
import { PartitionSpace } from './partition-space';
import { TopicTable } from './topic-table';

/** What a leader has when it starts to assign. */
export interface AssignInput {
  /** The protocol that the members' metadata was written for, such as `sticky`. */
  protocol: string;
  /** Partition counts by topic. */
  topics: Readonly<Record<string, number>>;
  /** In JoinGroup order. `metadata` is the subscription's bytes. */
  members: readonly { memberId: string; groupInstanceId?: string | null; metadata: Uint8Array }[];
}

/** A group in dense numbers. */
export interface DenseGroup {
  space: PartitionSpace;
  /** Sorted by member id, so that the lower number wins a tie as the lower id does. */
  members: DenseMember[];
  /** The members' numbers, in the order in which the leader goes through them. */
  order: number[];
}

export interface DenseMember {
  memberId: string;
  groupInstanceId: string | null;
  /** As sent, so a topic may repeat or not exist. Members with the same bytes share the array. */
  topics: Int32Array;
  /** What the member says that it holds now. */
  owned: Int32Array;
  /** What the leader takes it to have had. Null if it says nothing at all. */
  claim: Int32Array | null;
  /** Of the claim. */
  generation: number | null;
  /** The subscription's own field, or -1. */
  headerGeneration: number;
}

export const MOST_MEMBERS = 50_000;
export const MOST_PARTITIONS = 10_000_000;

const NONE = new Int32Array();

export function toDenseGroup(input: AssignInput, leader: Leader): DenseGroup {
  checkInput(input);
  const table = new TopicTable(Object.keys(input.topics).sort());
  const counts = Int32Array.from(table.names, (name) => input.topics[name]);

  // Only subscribed topics have partitions to give, so every subscription is read before any claim.
  let earlier: TopicList | undefined;
  const opened = input.members.map(({ memberId, groupInstanceId, metadata }) =>
    asLeader(memberId, leader, () => {
      const cursor = new Cursor(metadata, table);
      const version = cursor.int16();
      if (version < 0) throw new Malformed();
      earlier = cursor.topics(earlier);
      return { memberId, groupInstanceId: groupInstanceId ?? null, topics: earlier.topics, version, cursor };
    }),
  );
  const subscribedCounts = new Int32Array(counts.length);
  for (const topics of new Set(opened.map((member) => member.topics))) {
    for (const topic of topics) if (topic < counts.length) subscribedCounts[topic] = counts[topic];
  }
  checkSize(
    subscribedCounts.reduce((a, b) => a + b, 0),
    MOST_PARTITIONS,
    'partitions',
  );
  const space = new PartitionSpace(table.names, subscribedCounts);

  const received = opened.map(({ cursor, version, ...member }) =>
    asLeader(member.memberId, leader, (): DenseMember => {
      const known = Math.min(version, leader.subscriptionVersion);
      const bytes = cursor.bytes(cursor.int32());
      const owned = known >= 1 ? cursor.partitions(space) : NONE;
      const headerGeneration = known >= 2 ? Math.max(cursor.int32(), -1) : -1;
      if (known >= 3) cursor.bytes(cursor.int16());
      const userData = bytes && new Cursor(bytes, table);
      const claim =
        input.protocol === 'sticky'
          ? eagerClaim(userData, space, leader)
          : { claim: owned, generation: headerGeneration >= 0 ? headerGeneration : bareGeneration(userData, leader) };
      return { ...member, owned, headerGeneration, ...claim };
    }),
  );

  const members = received.toSorted((a, b) => compareText(a.memberId, b.memberId));
  const numbers = new Map(members.map((member, number) => [member, number]));
  const order = inHashOrder(received, (member) => stringHash(member.memberId)).map(
    (member) => numbers.get(member) ?? -1,
  );
  return { space, members, order };
}

/** KIP-341: try v1, then v0, and then take the member to have no claim. Before it, unreadable user data was fatal. */
function eagerClaim(
  userData: Cursor | null,
  space: PartitionSpace,
  leader: Leader,
): Pick<DenseMember, 'claim' | 'generation'> {
  if (!userData?.remaining) return { claim: null, generation: null };
  try {
    const claim = userData.partitions(space);
    return { claim, generation: userData.remaining >= 4 ? userData.int32() : null };
  } catch (error) {
    if (error instanceof Malformed && leader.claims !== 'all-stand') return { claim: null, generation: -1 };
    throw error;
  }
}

/** Java takes the first four bytes, even where they are another client's count of topics. */
function bareGeneration(userData: Cursor | null, leader: Leader): number | null {
  if (!userData || !leader.readsBareGeneration) return null;
  return userData.remaining >= 4 ? userData.int32() : -1;
}

function asLeader<T>(memberId: string, leader: Leader, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new LeaderError(
      `A ${leader.label} leader would throw, as it cannot read the subscription of ${printable(memberId)}. ` +
        'Fix or remove that member.',
    );
  }
}

function checkInput({ topics, members }: AssignInput): void {
  checkSize(members.length, MOST_MEMBERS, 'members');
  for (const [topic, count] of Object.entries(topics)) {
    if (!Number.isInteger(count) || count < 0) {
      throw new UserError(`The partition count of ${printable(topic)} is ${count}. Give a whole number, zero or more.`);
    }
    checkSize(count, MOST_PARTITIONS, 'partitions');
  }
  const seen = new Set<string>();
  for (const { memberId, metadata } of members) {
    if (seen.has(memberId)) throw new UserError(`Two members have the id ${printable(memberId)}. Give each its own.`);
    if (!ArrayBuffer.isView(metadata)) {
      throw new UserError(`The metadata of ${printable(memberId)} is not bytes. Give a Uint8Array or a Buffer.`);
    }
    seen.add(memberId);
  }
}

export function checkSize(size: number, most: number, what: string): void {
  if (size <= most) return;
  const [has, limit] = [size, most].map((number) => number.toLocaleString('en-US'));
  throw new UserError(`This group has ${has} ${what}, and the limit is ${limit}. Preview a smaller one.`);
}
