// Checks what the library's caller gives, and numbers it. Plain JavaScript may call it, where nothing has checked the types.
import { isSameList } from '../../collections';
import { UserError } from '../../errors';
import { printable } from '../../words';
import { checkSize, isPlainObject, MOST_MEMBERS, MOST_PARTITIONS, valueForMessage } from '../input';
import { inHashOrder, stringHash } from '../java-hash';
import { PartitionSpace } from '../partition-space';
import { type TargetGroup, type TargetMember, TopicNumbers } from './target-group';
import { parseTopicId, type TopicId } from './topic-id';

/** What the broker has when it computes a target. Every order counts, so give each as ConsumerGroupDescribe sends it. */
export interface TargetsInput {
  /** `uniform` or `range`. */
  assignor: string;
  /** By name. The id is in Base64, as Kafka prints it. A topic that is not listed is taken not to exist. */
  topics: Readonly<Record<string, { id: string; partitions: number }>>;
  /** A member that joins comes last. */
  members: readonly {
    memberId: string;
    groupInstanceId?: string | null;
    topics: readonly string[];
    /** The member's previous target, as `{ orders: [4, 1] }`. A member that joins has none. */
    target?: Readonly<Record<string, readonly number[]>> | null;
  }[];
}

type InputMember = TargetsInput['members'][number];

/** @internal */
export function readTargetsInput(input: Partial<TargetsInput> | undefined): TargetGroup {
  const { assignor, topics, members } = input ?? {};
  if (typeof assignor !== 'string' || !topics || !Array.isArray(members))
    throw new UserError('The input is incomplete. Give assignor, topics and members.');
  checkSize(members.length, MOST_MEMBERS, 'members');
  const { space, topicIds } = readTopics(topics);
  const caveats = new Set<string>();
  const read = readMembers(members, space);
  const ordered = assignor === 'range' ? read : inHashOrder(read, ({ memberId }) => stringHash(memberId), caveats);
  return { space, counts: space.counts, topicIds, members: ordered, caveats };
}

function readTopics(topics: TargetsInput['topics']): { space: PartitionSpace; topicIds: TopicId[] } {
  if (!isPlainObject(topics))
    throw new UserError('The topics are not a plain object. Give one such as { orders: { id, partitions: 6 } }.');
  const names = Object.keys(topics).sort();
  const namesById = new Map<string, string>();
  const topicIds = names.map((name) => {
    const { id, partitions } = topics[name] ?? {};
    const topicId = typeof id === 'string' ? parseTopicId(id) : null;
    if (!id || !topicId)
      fail(`The id of ${name} is ${valueForMessage(id)}. Give the 22 characters that kafka-topics --describe prints.`);
    if (namesById.has(id)) fail(`${namesById.get(id)} and ${name} have the same id. Give each topic its own.`);
    namesById.set(id, name);
    if (!Number.isInteger(partitions) || Number(partitions) < 0)
      fail(`The partition count of ${name} is ${valueForMessage(partitions)}. Give a whole number, zero or more.`);
    return topicId;
  });
  const total = names.reduce((sum, name) => sum + topics[name].partitions, 0);
  checkSize(total, MOST_PARTITIONS, 'partitions');
  return { space: PartitionSpace.of(names.map((name) => [name, topics[name].partitions])), topicIds };
}

function readMembers(members: readonly InputMember[], space: PartitionSpace): TargetMember[] {
  const memberIds = new Set<string>();
  const instanceIds = new Set<string>();
  const numbers = new TopicNumbers(space);
  const targets = new TargetReader(space);
  // Neighbours with equal lists share one array, so that later work on the list is done only once.
  let given: readonly string[] = [];
  let topics: readonly number[] = [];
  return Array.from(members, (member: InputMember | undefined, i): TargetMember => {
    if (typeof member?.memberId !== 'string' || !Array.isArray(member.topics))
      fail(`members[${i}] is incomplete. Give a memberId, and topics as a list of names.`);
    const { memberId, groupInstanceId = null } = member;
    if (memberIds.has(memberId)) fail(`Two members have the id ${memberId}. Give each member once.`);
    memberIds.add(memberId);
    if (groupInstanceId !== null) {
      if (typeof groupInstanceId !== 'string')
        fail(`The groupInstanceId of ${memberId} is not text. Give text or null.`);
      if (instanceIds.has(groupInstanceId))
        fail(`Two members have the instance id ${groupInstanceId}. Give only the newer.`);
      instanceIds.add(groupInstanceId);
    }
    if (!isSameList(member.topics, given)) {
      given = member.topics;
      if (!given.every((name) => typeof name === 'string'))
        fail(`The topics of ${memberId} are not all text. Give their names.`);
      topics = numbers.of(given);
    }
    return { memberId, groupInstanceId, topics, target: targets.read(member) };
  });
}

/** Numbers the members' targets. All of them share one array, since no partition can be in two. */
class TargetReader {
  private readonly partitions: Int32Array;
  private readonly isTaken: Uint8Array;
  private size = 0;

  constructor(private readonly space: PartitionSpace) {
    this.partitions = new Int32Array(space.total);
    this.isTaken = new Uint8Array(space.total);
  }

  read({ memberId, target }: InputMember): Int32Array {
    const start = this.size;
    if (target !== undefined && target !== null) {
      if (!isPlainObject(target)) failOnShape(memberId);
      for (const name of Object.keys(target)) this.readTopic(memberId, name, target[name]);
    }
    return this.partitions.subarray(start, this.size);
  }

  private readTopic(memberId: string, name: string, indexes: readonly number[]): void {
    const { space, partitions, isTaken } = this;
    if (!Array.isArray(indexes)) failOnShape(memberId);
    const topic = space.topicNamed(name);
    // The broker drops the partitions of a topic that has been deleted.
    if (topic === space.topicNames.length) return;
    const first = space.firstOf(topic);
    const count = space.countOf(topic);
    let { size } = this;
    for (let i = 0; i < indexes.length; i++) {
      const index = indexes[i] as number;
      if (!Number.isInteger(index) || index < 0 || index >= count)
        fail(
          `The target of ${memberId} has partition ${valueForMessage(index)} of ${name}, whose partition count is ${count}. Check both.`,
        );
      if (isTaken[first + index])
        fail(`${name}-${index} is in the targets twice. Give the members’ targets of one epoch.`);
      isTaken[first + index] = 1;
      partitions[size++] = first + index;
    }
    this.size = size;
  }
}

function failOnShape(memberId: string): never {
  fail(`The target of ${memberId} is not lists by topic. Give one such as { orders: [4, 1] }.`);
}

function fail(message: string): never {
  throw new UserError(printable(message));
}
