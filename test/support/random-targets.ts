// Seeded lives of KIP-848 groups. Only the changes are made here: what a broker should do with them is never decided here.
import type { TargetStep } from '../rig/kafka/target-oracle';
import { seeded } from './random-group';

type Random = ReturnType<typeof seeded>;

export interface Life {
  assignor: string;
  /** `mixed` groups go back and forth between equal and differing subscriptions. */
  subscriptions: 'equal' | 'differing' | 'mixed';
  /** Whether topics gain partitions. */
  grows: boolean;
}

/** A topic id or a member id. */
export function randomId(random: Random): string {
  return Buffer.from(Array.from({ length: 16 }, () => random.upTo(255))).toString('base64url');
}

export function randomLife(seed: number, { assignor, subscriptions, grows }: Life, length: number): TargetStep[] {
  const random = seeded(seed);
  const mostPartitions = random.oneOf([3, 12, 40, 150]);
  const names = Array.from({ length: 1 + random.upTo(random.oneOf([1, 5, 30])) }, (_, i) => `topic-${seed}-${i}`);
  if (random.chance(0.1)) names.push('__proto__');
  const sharedCount = random.chance(0.3) ? 1 + random.upTo(mostPartitions) : null;
  let topics = Object.fromEntries(
    names.map((name) => [name, { id: randomId(random), partitions: sharedCount ?? 1 + random.upTo(mostPartitions) }]),
  );
  if (random.chance(0.2)) names.push('does-not-exist');
  const someTopics = (): string[] => names.filter(() => random.chance(0.6));
  let usual = names;
  const topicsOfOne = (): string[] => {
    const differs = subscriptions === 'differing' || (subscriptions === 'mixed' && random.chance(0.15));
    return random.shuffled(differs ? someTopics() : usual);
  };

  let members: TargetStep['put'] = [];
  return Array.from({ length }, (_, index) => {
    const step: TargetStep = { assignor, topics, leave: [], put: [] };
    const change =
      index === 0 ? 'many join' : random.oneOf(['join', 'join', 'many join', 'leave', 'many leave', 'other']);
    if (change.endsWith('leave')) {
      const count = Math.min(members.length - 1, change === 'leave' ? 1 : random.upTo(members.length));
      step.leave = random.shuffled(members.map(({ memberId }) => memberId)).slice(0, count);
    } else if (change.endsWith('join')) {
      step.put = Array.from({ length: change === 'join' ? 1 : 1 + random.upTo(random.oneOf([2, 8, 30])) }, () => ({
        memberId: randomId(random),
        groupInstanceId: random.chance(0.3) ? randomId(random) : null,
        topics: topicsOfOne(),
      }));
    } else if (grows && random.chance(0.5)) {
      const [name, topic] = random.oneOf(Object.entries(topics));
      topics = { ...topics, [name]: { ...topic, partitions: topic.partitions + 1 + random.upTo(mostPartitions) } };
      step.topics = topics;
    } else {
      usual = someTopics();
      step.put = members.map((member) => ({ ...member, topics: topicsOfOne() }));
    }
    const changed = new Set([...step.leave, ...step.put.map(({ memberId }) => memberId)]);
    members = [...members.filter(({ memberId }) => !changed.has(memberId)), ...step.put];
    return step;
  });
}
