import { UserError } from '../errors';
import { printable } from '../words';

/** What a leader has when it starts to assign. */
export interface AssignInput {
  /** The protocol that the members' metadata was written for, such as `sticky`. */
  protocol: string;
  /** Partition counts by topic. */
  topics: Readonly<Record<string, number>>;
  /** In JoinGroup order. `metadata` is the subscription's bytes. */
  members: readonly { memberId: string; groupInstanceId?: string | null; metadata: Uint8Array }[];
  /** By topic and then by partition: the racks of its replicas. It matters only where members have racks. */
  replicaRacks?: Readonly<Record<string, readonly (readonly string[])[]>>;
}

export const MOST_MEMBERS = 50_000;
export const MOST_PARTITIONS = 10_000_000;

export function checkInput(input: Partial<AssignInput> | undefined): void {
  const { protocol, topics, members } = input ?? {};
  if (typeof protocol !== 'string' || !topics || !members?.map)
    throw new UserError('The input is incomplete. Give protocol, topics and members.');
  checkSize(members.length, MOST_MEMBERS, 'members');
  for (const [topic, count] of Object.entries(topics)) {
    if (!Number.isInteger(count) || count < 0) {
      throw new UserError(`The partition count of ${printable(topic)} is ${count}. Give a whole number, zero or more.`);
    }
    checkSize(count, MOST_PARTITIONS, 'partitions');
  }
  for (const { memberId, metadata } of members) {
    if (!ArrayBuffer.isView(metadata)) {
      throw new UserError(`The metadata of ${printable(memberId)} is not bytes. Give a Uint8Array or a Buffer.`);
    }
  }
}

export function checkSize(size: number, most: number, what: string): void {
  if (size <= most) return;
  const [has, limit] = [size, most].map((number) => number.toLocaleString('en-US'));
  throw new UserError(`This group has ${has} ${what}, and the limit is ${limit}. Preview a smaller one.`);
}
