import { isSticky } from '../../model/member';
import { union } from '../../model/partitions';
import { namesWithVerb } from '../finding';
import type { Rule } from '../rule-context';

/** Finds members that claim partitions under a sticky assignor without giving a generation. */
export const missingGeneration: Rule = ({ round, claimants, nameOf }) => {
  const withoutGeneration = claimants.filter(({ claim }) => claim.generation === null);
  if (withoutGeneration.length === 0 || !isSticky(round.protocol)) return [];
  const members = withoutGeneration.map(({ member }) => member.memberId);
  return [
    {
      code: 'missing-generation',
      severity: 'info',
      members,
      partitions: union(withoutGeneration.map(({ claim }) => claim.partitions)),
      title: `${namesWithVerb(members, nameOf, 'claims', 'claim')} partitions with no generation.`,
      details: [
        'After a pause, the leader could not tell a stale claim from a fresh one.',
        round.protocol === 'sticky'
          ? 'Java sends a generation from 2.3 on (KIP-341), so upgrade older clients. aiokafka never sends one.'
          : 'Java sends a generation from 2.8.1 on, so upgrade older clients. kafka-python never sends one here.',
      ],
    },
  ];
};
