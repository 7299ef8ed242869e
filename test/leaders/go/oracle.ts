// franz-go, Sarama and kafka-go. One Go program calls the balancers of all three.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { run } from '../../rig/kafka/process';
import { seeded } from '../../support/random-group';
import * as wire from '../../support/wire';
import type { Library } from '../harness/library';
import { programOracle } from '../harness/programs';
import { type LeaderRound, seededRound } from '../harness/rounds';
import { runManyTimes } from './many-runs';

async function buildOracle(): Promise<string> {
  const program = join(__dirname, '../../../.cache/go-leaders');
  // Go keeps its own cache, so only the first build takes time.
  await run('go', ['build', '-C', __dirname, '-buildvcs=false', '-o', program]);
  return program;
}

/** `version` is the one in go.mod. */
function goLibrary(name: string, version: string, assignors: Library['assignors'], round: Library['round']): Library {
  return {
    name,
    version,
    leader: name,
    assignors,
    round,
    missingTools: () => (spawnSync('go', ['version']).status === 0 ? [] : ['go is not on PATH: install Go 1.26']),
    start: async () => programOracle(await buildOracle(), [name]),
  };
}

function withStickyAssignors(name: string, version: string): Library {
  const assignors = { range: 'exact', roundrobin: 'exact', sticky: 'random', 'cooperative-sticky': 'random' } as const;
  return {
    ...goLibrary(name, version, assignors, usualRound),
    judgedAfterHandover: ['cooperative-sticky'],
    runManyTimes: async (firstSeed, records) => runManyTimes(await buildOracle(), name, firstSeed, records),
  };
}

/** One round in five has odd input. */
function usualRound(seed: number, protocol: string): LeaderRound {
  return seededRound(seed, protocol, { isOdd: seed % 5 === 4 });
}

/** Members write their subscriptions as kafka-go does, but for a few that run another client. */
function kafkaGoRound(seed: number, protocol: string): LeaderRound {
  const round = seededRound(seed, protocol);
  const random = seeded(seed + 2 ** 40);
  const members = round.members.map((member) => {
    const v0 = wire.subscription({ version: 0, topics: member.topics });
    return random.chance(0.01) ? member : { ...member, metadata: wire.cat(wire.int16(1), v0.subarray(2)) };
  });
  return { ...round, members };
}

export const LIBRARIES: Library[] = [
  withStickyAssignors('franz-go', '1.22.3'),
  withStickyAssignors('sarama', '1.62.0'),
  { ...goLibrary('kafka-go', '0.4.51', { range: 'exact', roundrobin: 'exact' }, kafkaGoRound), roundCount: 550 },
];
