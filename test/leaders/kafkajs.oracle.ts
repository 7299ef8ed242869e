// Calls KafkaJS's assigner as its leader does: with every member, and with the leader's own topics.
import { PartitionAssigners } from 'kafkajs';
import { version } from 'kafkajs/package.json';
import * as wire from '../support/wire';
import { partitionsIn } from './harness/assignment';
import type { Answer, Library } from './harness/library';
import { type LeaderRound, seededRound } from './harness/rounds';

async function assign({ members, leaderId, partitionOrder }: LeaderRound): Promise<Answer> {
  const orders = new Map(Object.entries(partitionOrder));
  const cluster = {
    findTopicPartitionMetadata: (topic: string) => (orders.get(topic) ?? []).map((partitionId) => ({ partitionId })),
  };
  const plan = await PartitionAssigners.roundRobin({ cluster } as never).assign({
    members: members.map(({ memberId, metadata }) => ({ memberId, memberMetadata: metadata })),
    topics: members.find(({ memberId }) => memberId === leaderId)!.topics,
  });
  const byMember = new Map(plan.map(({ memberId, memberAssignment }) => [memberId, memberAssignment]));
  return Object.fromEntries(members.map(({ memberId }) => [memberId, partitionsIn(byMember.get(memberId))]));
}

export const LIBRARIES: Library[] = [
  {
    name: 'kafkajs',
    version,
    leader: 'kafkajs',
    assignors: { RoundRobinAssigner: 'exact' },
    round(seed, protocol) {
      const round = seededRound(seed, protocol, { isOdd: seed % 4 === 0 });
      for (const member of round.members)
        member.metadata = wire.subscription({ version: 0, topics: member.topics, userData: Buffer.of() });
      return round;
    },
    missingTools: () => [],
    start: () => Promise.resolve({ assign, stop: () => Promise.resolve() }),
  },
];
