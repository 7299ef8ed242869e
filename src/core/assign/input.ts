import { UserError } from '../errors';
import { printable } from '../words';

/** What a leader has when it starts to assign. */
export interface AssignInput {
  /** The protocol that the members' metadata was written for, such as `sticky`. */
  protocol: string;
  /** Partition counts by topic. */
  topics: Readonly<Record<string, number>>;
  /** In JoinGroup order. `metadata` is the subscription's bytes. */
  members: readonly {
    memberId: string;
    groupInstanceId?: string | null;
    metadata: Uint8Array;
    /**
     * Only for bytes that are read again and again, never change, and always come with the same `topics`.
     * @internal
     */
    memo?: ClaimMemo;
  }[];
  /** By topic and then by partition: the racks of its replicas. It matters only where members have racks. */
  replicaRacks?: Readonly<Record<string, readonly (readonly string[])[]>>;
  /**
   * By topic: its partitions in the order of the Metadata response, which a KRaft broker does not sort. Some leaders
   * deal in that order. For a topic that is left out they are taken to deal in ascending order, and the plan has a caveat.
   */
  partitionOrder?: Readonly<Record<string, readonly number[]>>;
  /** The member id of the leader. It matters only for a client that treats its own subscription specially. */
  leaderId?: string;
  /** True if `members` may not be in JoinGroup order. A plan that depends on that order then has a caveat. */
  isMemberOrderUnknown?: boolean;
}

/**
 * Keeps what a leader read in one member's bytes, as reading a million claimed partitions takes longer than assigning them.
 * @internal
 */
export interface ClaimMemo {
  /** Names the way in which the bytes were read. */
  key?: string;
  /** The fields of a `DenseMember` that come from the bytes after the list of topics. */
  fields?: object;
}

export const MOST_MEMBERS = 50_000;
export const MOST_PARTITIONS = 10_000_000;

/** The library is also called from plain JavaScript, where nothing has checked the types. */
export function checkInput(input: Partial<AssignInput> | undefined, options: unknown): void {
  const { protocol, topics, members, replicaRacks, partitionOrder } = input ?? {};
  if (typeof protocol !== 'string' || !topics || !members?.map)
    throw new UserError('The input is incomplete. Give protocol, topics and members.');
  if (!isPlainObject(topics)) throw new UserError('The topics are not a plain object. Give one such as { orders: 6 }.');
  if (
    !isPlainObject(options) ||
    !Object.values(options).every((value) => value === undefined || typeof value === 'string')
  ) {
    throw new UserError('The options are not an object of names. Give one such as { assignor: "range" }.');
  }
  if (
    replicaRacks &&
    !(
      isPlainObject(replicaRacks) &&
      Object.values(replicaRacks).every((racks) => Array.isArray(racks) && racks.every(Array.isArray))
    )
  ) {
    throw new UserError('The replicas’ racks are not lists by partition. Give them as { orders: [["az1", "az2"]] }.');
  }
  checkSize(members.length, MOST_MEMBERS, 'members');
  for (const [topic, count] of Object.entries(topics)) {
    if (!Number.isInteger(count) || count < 0) {
      throw new UserError(
        printable(`The partition count of ${topic} is ${valueForMessage(count)}. Give a whole number, zero or more.`),
      );
    }
    checkSize(count, MOST_PARTITIONS, 'partitions');
  }
  if (partitionOrder) checkPartitionOrder(partitionOrder, topics);
  const index = members.findIndex(
    (member) => typeof member?.memberId !== 'string' || !ArrayBuffer.isView(member.metadata),
  );
  if (index >= 0)
    throw new UserError(`members[${index}] is incomplete. Give a memberId, and metadata as a Uint8Array or a Buffer.`);
}

function checkPartitionOrder(partitionOrder: unknown, topics: AssignInput['topics']): void {
  if (!isPlainObject(partitionOrder))
    throw new UserError('The order of partitions is not a plain object. Give one such as { orders: [1, 0, 2] }.');
  for (const [topic, order] of Object.entries(partitionOrder)) {
    if (!Object.hasOwn(topics, topic) || isPartitionOrder(order, topics[topic])) continue;
    throw new UserError(`The order of partitions of ${printable(topic)} is wrong. List each of its partitions once.`);
  }
}

/** Whether `order` lists each number from 0 to count - 1 exactly once. */
export function isPartitionOrder(order: unknown, count: number): boolean {
  if (!Array.isArray(order) || order.length !== count) return false;
  const isListed = new Uint8Array(count);
  for (const index of order as unknown[]) if (typeof index === 'number') isListed[index] = 1;
  return !isListed.includes(0);
}

/** JSON.stringify alone would show NaN as null, and throw on a bigint. */
export function valueForMessage(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'number' ? String(value) : JSON.stringify(value);
}

export function isPlainObject(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Throws if the group has more than `max` members or partitions. `what` is the noun for the message. */
export function checkSize(size: number, max: number, what: string): void {
  if (size <= max) return;
  const [has, limit] = [size, max].map((number) => number.toLocaleString('en-US'));
  throw new UserError(`This group has ${has} ${what}, and the limit is ${limit}. Preview a smaller one.`);
}
