// Seeded groups with a past. Only their input is made here: what a leader should do with it is never decided here.
import { createHash } from 'node:crypto';
import * as wire from './wire';

export function seeded(seed: number) {
  let state = createHash('sha1').update(String(seed)).digest().readUInt32BE();
  const fraction = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const upTo = (most: number) => Math.floor(fraction() * (most + 1));
  return {
    upTo,
    chance: (odds: number) => fraction() < odds,
    oneOf: <T>(items: readonly T[]) => items[upTo(items.length - 1)],
    shuffled: <T>(items: readonly T[]) =>
      items
        .map((item) => [fraction(), item] as const)
        .sort((a, b) => a[0] - b[0])
        .map(([, item]) => item),
  };
}

type Random = ReturnType<typeof seeded>;

export interface Shape {
  /** Claims on missing partitions, repeated claims, unknown topics, no topics and junk for user data. */
  isOdd?: boolean;
  /** Every claim is of the last generation, and no two overlap. */
  isHealthy?: boolean;
  hasRacks?: boolean;
}

const RACKS = ['az1', 'az2', 'az3'];
const TOPICS = ['orders', 'payments', 't0', 't1', 't10', 't2', 'audit.log', '__proto__', '7', 'Zebra'];

export function randomGroup(
  seed: number,
  protocol: string,
  { isOdd = false, isHealthy = false, hasRacks = false }: Shape = {},
) {
  const random = seeded(seed);
  const isLarge = random.chance(0.1);
  const names = random.shuffled(TOPICS).slice(0, 1 + random.upTo(isLarge ? 9 : 3));
  const topics = Object.fromEntries(names.map((name) => [name, 1 + random.upTo(isLarge ? 30 : 7)]));
  const differs = random.chance(0.5);
  const subscribe = () => {
    const some = differs ? names.filter(() => random.chance(0.6)) : names;
    const odd = isOdd && random.chance(0.1) ? random.oneOf([[], [...some, 'missing']]) : undefined;
    return random.shuffled(odd ?? (some.length > 0 ? some : [random.oneOf(names)]));
  };
  const hasStatic = random.chance(0.25);
  const members = Array.from({ length: 1 + random.upTo(isLarge ? 30 : 6) }, (_, i) => ({
    memberId: `app-${random.upTo(3)}-${random.upTo(2 ** 31).toString(16)}-${i}`,
    groupInstanceId: hasStatic && random.chance(0.7) ? `pod-${random.upTo(99)}-${i}` : null,
    topics: subscribe(),
  }));

  // Three past generations, each dealt unevenly among the members of its day, some of which have left since.
  const past = [5, 4, 3].map(() =>
    deal(
      random,
      topics,
      members.map((member) => (random.chance(0.15) ? subscribe() : member.topics)),
    ),
  );
  const isTroubled = !isHealthy && random.chance(0.6);
  const isMixed = !isHealthy && random.chance(0.4);
  const isFresh = random.chance(0.07);
  const withMetadata = members.map(({ topics: subscribed, ...member }, i) => {
    const age = isTroubled && random.chance(0.35) ? 1 + random.upTo(1) : 0;
    const claim = isFresh || random.chance(0.2) ? null : past[age][i];
    if (claim && isOdd && random.chance(0.2)) spoil(random, claim, topics);
    // A member can also misdate its claim, which makes ties.
    const generation = claim ? 5 - (random.chance(0.2) ? 0 : age) : -1;
    const header = isTroubled && random.chance(0.25) ? random.oneOf([-1, generation + 1]) : generation;
    const isEager = protocol !== 'cooperative-sticky';
    const version = isMixed ? random.oneOf(isEager ? [0, 1, 2, 3] : [1, 2, 3]) : 3;
    const owned = Object.fromEntries(claim ?? []);
    const usual = isEager ? claim && wire.sticky(owned, generation) : wire.int32(generation);
    const others = isEager
      ? [claim && wire.sticky(owned), claim && wire.sticky(owned, -1)]
      : [null, Buffer.of(), wire.sticky(owned, generation)];
    const junk = isOdd && random.chance(0.03) ? Buffer.of(0, 1, 0, 0, 0, 9, 9) : undefined;
    const userData = junk ?? (isMixed && random.chance(0.3) ? random.oneOf(others) : usual);
    const rack = hasRacks && random.chance(0.85) ? random.oneOf([...RACKS, '']) : null;
    const fields = { version, rack, topics: subscribed, userData, owned: isEager ? {} : owned, generation: header };
    return { ...member, topics: subscribed, claim: owned, metadata: wire.subscription(fields) };
  });
  const replicas = 1 + random.upTo(2);
  const replicasOf = () => (random.chance(0.03) ? [] : random.shuffled(RACKS).slice(0, replicas));
  const replicaRacks = Object.fromEntries(
    names.map((name) => [name, Array.from({ length: topics[name] }, replicasOf)]),
  );
  return { protocol, topics, members: withMetadata, replicaRacks: hasRacks ? replicaRacks : undefined };
}

function deal(random: Random, topics: Record<string, number>, subscriptions: string[][]) {
  const claims = subscriptions.map(() => new Map<string, number[]>());
  const everyone = [...subscriptions.keys()];
  const present = everyone.filter(() => random.chance(0.8));
  const all = Object.entries(topics).flatMap(([topic, count]) =>
    Array.from({ length: count }, (_, index) => [topic, index] as const),
  );
  const isEven = random.chance(0.5);
  const lossRate = random.oneOf([0, 0, 0.2]);
  const load = (member: number) => [...claims[member].values()].flat().length;
  for (const [topic, index] of random.shuffled(all)) {
    const takers = present.filter((member) => subscriptions[member].includes(topic));
    if (takers.length === 0 || random.chance(lossRate)) continue;
    const claim = claims[isEven ? takers.sort((a, b) => load(a) - load(b))[0] : random.oneOf(takers)];
    claim.set(topic, [...(claim.get(topic) ?? []), index]);
  }
  return claims;
}

function spoil(random: Random, claim: Map<string, number[]>, topics: Record<string, number>) {
  const topic = random.oneOf([...Object.keys(topics), 'deleted']);
  const held = claim.get(topic) ?? [];
  const count = Object.hasOwn(topics, topic) ? topics[topic] : 0;
  claim.set(topic, [...held, random.oneOf([count, 2 ** 31 - 1, -1, held[0] ?? 0, held[0] ?? 0])]);
}
