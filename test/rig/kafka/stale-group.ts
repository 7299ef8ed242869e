import { isDeepStrictEqual } from 'node:util';
import type { GroupDescription, MemberDescription } from './admin';
import type { Broker } from './broker';
import { startMember, type Member } from './member';

export interface StaleGroup {
  /** By client id. */
  members: Map<string, Member>;
  stop(): Promise<void>;
}

const TOPICS = { orders: 6, payments: 3 };

/** Every set-up waits this long once. Much shorter, and a busy machine could drop the member a second time. */
const SHORT_SESSION = { 'session.timeout.ms': '8000' };

/**
 * A Stable sticky group whose last member has a real stale claim in its metadata: it slept through a rebalance and came
 * back claiming what it had before. The claim lasts until the group next rebalances.
 */
export async function startStaleGroup(
  broker: Broker,
  { group = 'checkout', clientIds = ['checkout-1', 'checkout-2', 'checkout-3'] } = {},
): Promise<StaleGroup> {
  const members = new Map<string, Member>();
  const sleeperId = clientIds[clientIds.length - 1];
  const stop = async (): Promise<void> => void (await Promise.all([...members.values()].map((each) => each.stop())));

  // Stable is not enough: a member that has yet to receive its assignment would next claim an older one.
  const hasReceived = ({ clientId, assignment }: MemberDescription): boolean => {
    const assigned = Object.entries(assignment).flatMap(([topic, ids]) => ids.map((id) => `${topic}-${id}`));
    return isDeepStrictEqual(members.get(clientId)?.partitions().toSorted(), assigned.sort());
  };
  const settleAt = (size: number): Promise<GroupDescription> =>
    broker.waitForGroup(
      group,
      (seen) => seen.state === 'Stable' && seen.members.length === size && seen.members.every(hasReceived),
      `${size} members that have their assignments`,
    );

  try {
    await broker.createTopics(TOPICS);
    for (const clientId of clientIds) {
      // They commit nothing, so any lag that the group was given stays.
      const properties = { 'enable.auto.commit': 'false', ...(clientId === sleeperId && SHORT_SESSION) };
      const topics = Object.keys(TOPICS);
      members.set(clientId, await startMember(broker, { group, clientId, topics, assignor: 'sticky', properties }));
      await settleAt(members.size);
    }
    members.get(sleeperId)?.pause();
    await settleAt(members.size - 1);
    members.get(sleeperId)?.resume();
    await settleAt(members.size);
    return { members, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
