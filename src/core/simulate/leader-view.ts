// A real leader may get another input than the simulator gives it, in ways that no source shows.
import { listOf } from '../words';
import { topicsOf } from './member-config';
import type { SimulatedMember } from './simulated-member';

/** Follows what the leader knows from round to round. */
export class LeaderView {
  /** The leader of the latest round, and the lists of topics that the members had in it. */
  private latest: { leader: SimulatedMember; members: { topics: readonly string[] }[] } | null = null;

  /** Call for each round, and for the one that a simulation starts from. Returns why the round may go otherwise. */
  see(leader: SimulatedMember, members: readonly SimulatedMember[]): string[] {
    const { client } = leader.config;
    const unknown = client.plansBeforeMetadata ? this.topicsNewTo(leader, members) : [];
    const caveats: string[] = [];
    if (unknown.length > 0) {
      caveats.push(
        `A ${client.name} leader does not wait for the metadata of a topic that is new to it, such as ${listOf(unknown)}. It may leave that topic unassigned for one more rebalance, and move more partitions.`,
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
