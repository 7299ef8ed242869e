import { seeded } from '../../support/random-group';
import { type Shape, sizeOf } from './shapes';

type Random = ReturnType<typeof seeded>;

export const NOBODY = -1;

interface Member {
  id: string;
  /** Topic numbers, ascending. */
  reads: number[];
  isNew: boolean;
}

/** A shape made real. Partition p of topic t has the number t × shape.partitions + p. */
export interface Group {
  shape: Shape;
  /** Sorted, as a Java member sends them. */
  topics: string[];
  /** In JoinGroup order. */
  members: Member[];
  /** By partition: the member that claims it, or NOBODY. */
  claimants: Int32Array;
}

export function buildGroup(shape: Shape): Group {
  const random = seeded(shape.number);
  const { joined = 0, left = 0 } = shape.change ?? {};
  const topics = Array.from({ length: shape.topics }, (_, topic) => `topic-${topic}`).sort();
  const all = [...topics.keys()];
  const readsOf = (member: number): number[] => {
    if (shape.reads === 'all-but-one-member' && member === 0) return [0];
    if (shape.reads !== 'a-third') return all;
    const third = random.shuffled(all).slice(0, Math.round(all.length / 3));
    return third.sort((a, b) => a - b);
  };
  const everyone = Array.from({ length: shape.members }, (_, member) => ({
    id: `consumer-bench-${member}-${uuid(random)}`,
    reads: readsOf(member),
    isNew: !shape.change || member >= shape.members - joined,
  }));

  const before = everyone.filter(({ isNew }) => !isNew);
  const members = random.shuffled(everyone).slice(left);
  const placesNow = before.map((member) => members.indexOf(member));
  const claimants = spreadEvenly(shape, before).map((owner) => placesNow[owner] ?? NOBODY);
  return { shape, topics, members, claimants };
}

/** By partition, its owner among these members. */
function spreadEvenly(shape: Shape, members: Member[]): Int32Array {
  const owners = new Int32Array(sizeOf(shape)).fill(NOBODY);
  if (members.length === 0) return owners;
  if (shape.reads === 'all') return owners.map((_, partition) => partition % members.length);

  const loads = members.map(() => 0);
  for (let topic = 0; topic < shape.topics; topic++) {
    const subscribers = [...members.keys()].filter((member) => members[member].reads.includes(topic));
    for (let index = 0; index < shape.partitions; index++) {
      const lightest = subscribers.reduce((best, member) => (loads[member] < loads[best] ? member : best));
      owners[topic * shape.partitions + index] = lightest;
      loads[lightest]++;
    }
  }
  return owners;
}

const uuid = (random: Random): string =>
  'xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx'.replace(/x/g, () => random.upTo(15).toString(16));
