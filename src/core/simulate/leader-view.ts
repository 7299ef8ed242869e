// A real leader may get another input than the simulator gives it, in ways that no source shows.
import type { ClientModel } from '../clients/client-model';
import { isSameList } from '../collections';
import { listOf } from '../words';
import { topicsOf } from './member-config';
import type { SimulatedMember } from './simulated-member';

/** Follows what the leader knows from round to round. */
export class LeaderView {
  /** The leader of the latest round, and the lists of topics that the members had in it. */
  private latest: { leader: SimulatedMember; members: { topics: readonly string[] }[] } | null = null;

  /** Call for each round, and for the one that a simulation starts from. Returns why the round may go otherwise. */
  see(leader: SimulatedMember, members: readonly SimulatedMember[], assignor: string): string[] {
    const { client } = leader.config;
    const unknown = client.plansBeforeMetadata ? this.topicsNewTo(leader, members) : [];
    const caveats: string[] = [];
    if (unknown.length > 0) {
      caveats.push(
        `A ${client.name} leader does not wait for the metadata of a topic that is new to it, such as ${listOf(unknown)}. It may leave that topic unassigned for one more rebalance, and move more partitions.`,
      );
    }
    if (assignor === 'sticky' && dependsOnUnknownTopicOrder(client, members)) {
      caveats.push(
        'This leader moves other partitions if all members list their topics in the same order, and each process picks its order at random.',
      );
    }
    return caveats;
  }

  /** A leader has the metadata of its own topics, and of all those in the last round if it led that round too. */
  private topicsNewTo(leader: SimulatedMember, members: readonly SimulatedMember[]): string[] {
    const known = new Set(topicsOf(this.latest?.leader === leader ? [leader, ...this.latest.members] : [leader]));
    this.latest = { leader, members: members.map(({ topics }) => ({ topics })) };
    return topicsOf(members).filter((topic) => !known.has(topic));
  }
}

function dependsOnUnknownTopicOrder(client: ClientModel, members: readonly SimulatedMember[]): boolean {
  if (client.subscribedTopicOrder?.('sticky') !== 'random' || members.length < 2 || members[0].topics.length < 2)
    return false;
  const recorded = members.filter(({ hasRecordedTopics }) => hasRecordedTopics);
  if (recorded.length === members.length) return false;
  if (!recorded.every(({ topics }) => isSameList(topics, recorded[0].topics))) return false;
  const lists = new Set(members.map(({ topics }) => topics));
  return new Set([...lists].map((topics) => topics.toSorted().join())).size === 1;
}
