import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UserError } from '../core/errors';
import type { Group, GroupListing } from '../core/group/model';
import { subscribedTopics } from '../core/group/round';
import { compareNames, listOf, printable } from '../core/words';
import { type Address, formatAddress, parseAddresses } from './address';
import type { Connection } from './connection';
import { fromDescription, fromListing, unread } from './described-group';
import { dialer, type Link } from './link';
import { describeGroups, ErrorCode, listGroups, metadata } from './requests';

export interface Listing {
  groups: GroupListing[];
  /** Brokers that could not be asked, whose groups are missing. */
  problems: string[];
}

/** Connects for the length of `work`. Nothing stays open, so an idle cluster costs nothing. */
export async function withCluster<T>(
  connection: Connection,
  work: (cluster: Cluster) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  signal?.throwIfAborted();
  const cluster = new Cluster(connection);
  const close = (): void => cluster.close();
  signal?.addEventListener('abort', close);
  try {
    return await work(cluster);
  } finally {
    signal?.removeEventListener('abort', close);
    close();
  }
}

export class Cluster {
  private readonly links = new Map<string, Link>();
  private readonly coordinators = new Map<string, Link>();
  private isClosed = false;

  private readonly dial: (address: Address) => Link;

  constructor(private readonly connection: Connection) {
    this.dial = dialer(connection);
  }

  async listGroups(): Promise<Listing> {
    const brokers = await this.findBrokers();
    const answers = await Promise.allSettled(brokers.map((address) => this.groupsAt(this.linkTo(address))));
    const groups = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
    const problems = answers.flatMap((answer, i) =>
      answer.status === 'rejected'
        ? `The cluster advertises a broker at ${formatAddress(brokers[i])}. ${messageOf(answer.reason)}`
        : [],
    );
    if (problems.length === brokers.length)
      throw new UserError(problems[0] ?? 'The cluster has no brokers yet. Try again in a moment.');
    return { groups: groups.sort((a, b) => compareNames(a.groupId, b.groupId)), problems };
  }

  /**
   * One group, or all. Coordinators are found by listing, because FindCoordinator would make a new cluster create its
   * offsets topic.
   */
  async describeGroups(groupId?: string): Promise<Group[]> {
    const { groups: all, problems } = await this.listGroups();
    const listed = all.filter((group) => groupId === undefined || group.groupId === groupId);
    if (listed.length === 0 && groupId !== undefined) {
      const next =
        all.length === 0
          ? 'It lists no groups at all.'
          : `Its groups are ${listOf(
              all.map((group) => group.groupId),
              8,
            )}.`;
      throw new UserError(
        printable(
          `The cluster has no group "${groupId}". ${problems[0] ?? next} Check the name, and that you may describe it. A group also goes when it is deleted or expires.`,
        ),
      );
    }
    const classic = listed.filter(({ type }) => type === 'classic').map((group) => group.groupId);
    const batches = [...this.links.values()].map(async (link) => {
      const groupIds = classic.filter((id) => this.coordinators.get(id) === link);
      try {
        const groups = groupIds.length > 0 ? await link.send(describeGroups(groupIds)) : [];
        return await this.withTopics(groups.map(fromDescription), link);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return groupIds.map((id) => unread(id, error.message));
      }
    });
    const described = new Map((await Promise.all(batches)).flat().map((group) => [group.groupId, group]));
    const groups = listed.map((listing) => described.get(listing.groupId) ?? fromListing(listing));
    if (groupId !== undefined && groups[0].isUnread)
      throw new UserError(`${printable(groupId)} cannot be read. ${groups[0].notes[0]}`);
    return groupId === undefined ? groups.map((group) => ({ ...group, notes: [...group.notes, ...problems] })) : groups;
  }

  close(): void {
    this.isClosed = true;
    for (const link of this.links.values()) link.close();
  }

  private async findBrokers(): Promise<Address[]> {
    const seeds = parseAddresses(this.connection.bootstrapServers).map((address) => this.linkTo(address));
    try {
      return (await Promise.any(seeds.map((seed) => seed.send(metadata([]))))).brokers;
    } catch (error) {
      throw (error as AggregateError).errors[0];
    }
  }

  private async groupsAt(link: Link): Promise<GroupListing[]> {
    let answer = await link.send(listGroups);
    for (let tries = 1; tries < 10 && answer.errorCode === ErrorCode.COORDINATOR_LOAD_IN_PROGRESS; tries++) {
      await sleep(300);
      answer = await link.send(listGroups);
    }
    if (answer.errorCode !== ErrorCode.NONE) {
      throw new UserError(`It cannot list its groups (error ${answer.errorCode}). Try again in a moment.`);
    }
    for (const { groupId } of answer.groups) this.coordinators.set(groupId, link);
    return answer.groups;
  }

  private async withTopics(groups: Group[], link: Link): Promise<Group[]> {
    const rounds = groups.flatMap((group) => group.rounds);
    const topics = [...new Set(rounds.flatMap(subscribedTopics))];
    if (topics.length === 0) return groups;
    const known = (await link.send(metadata(topics))).topics;
    for (const round of rounds) {
      const racks = subscribedTopics(round)
        .filter((topic) => known.has(topic))
        .map((topic): [string, string[][]] => [topic, known.get(topic) ?? []]);
      round.partitionCounts = racks.map(([topic, partitions]) => [topic, partitions.length]);
      if (round.members.some(({ subscription }) => subscription?.value?.rack)) round.replicaRacks = racks;
    }
    return groups;
  }

  private linkTo(address: Address): Link {
    if (this.isClosed) throw new UserError('The request was cancelled.');
    const key = formatAddress(address);
    const link = this.links.get(key) ?? this.dial(address);
    this.links.set(key, link);
    return link;
  }
}
