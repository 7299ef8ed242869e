// librdkafka with debug=cgrp. It logs no bytes, and one line for each partition. Each binding has its own prefix.
import type { Round } from '../../core/group/model';
import { type Partitions, sizeOf } from '../../core/group/partitions';
import type { Evidence } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { grouped, printedAssignment, printedSubscription, withoutHandovers } from '../from-text';

const JOINED =
  /JoinGroup response: GenerationId (\d+), Protocol (.*?), LeaderId (.*?)(?: \(me\))?, my MemberId (.*?), member metadata count (\d+): \(no error/;
const GROUP = /(?:Joining group|Group) "(.*?)"(?: with \d+ subscribed| running \S+ assignor)/;
const MEMBER =
  / Member "(.*?)"(?: \(me\))? (?:with (\d+) owned partition\(s\) and (\d+) subscribed|assigned (\d+) partition)/;
const LIST = /List with (\d+) partition/;
const ITEM = /\]: +([\w.-]+) \[(-?\d+)\]/;

export const librdkafkaLog: LogForm = {
  marker:
    /JoinGroup response: GenerationId|Joining group \\*"| running \S+ assignor| Member \\*"|SyncGroup response: Success|List with \d+ partition|\]: {2,3}[\w.-]+ \[-?\d+\]/,
  start(evidence) {
    const clients = new Map<string, Client>();
    return {
      read(line) {
        const name = /([^|\s[]+#consumer-\d+)/.exec(line.slice(0, 500))?.[1] ?? '';
        clients.set(name, clients.get(name) ?? new Client(evidence));
        clients.get(name)?.read(line);
      },
    };
  },
};

type Item = [topic: string, partition: number];

/** The round that a client is in. */
interface Joined {
  memberId: string;
  known: Partial<Round>;
  memberCount: number;
  /** By member, as the leader lists them: how many partitions it owns, and the plan for it. */
  ownedCounts: Map<string, number>;
  plan: Map<string, Partitions>;
}

class Client implements LineReader {
  private groupId: string | null = null;
  private joined: Joined | undefined;
  private lastAssignment = new Map<string, Partitions>();
  private awaitsOwnList = false;
  /** A list whose header has been read, and whose lines are still coming. */
  private open: { size: number; items: Item[]; close: (items: Item[]) => void } | undefined;

  constructor(private readonly evidence: Evidence) {}

  read(line: string): void {
    this.groupId = GROUP.exec(line)?.[1] ?? this.groupId;
    const [, topic, partition] = ITEM.exec(line) ?? [];
    if (topic) this.open?.items.push([topic, Number(partition)]);
    else this.onHeader(line);
    if (this.open && this.open.items.length === this.open.size) {
      this.open.close(this.open.items);
      this.open = undefined;
    }
  }

  private onHeader(line: string): void {
    const [, generation, protocol, leader, memberId, memberCount] = JOINED.exec(line) ?? [];
    if (generation) {
      const known = {
        generation: Number(generation),
        protocol,
        leader,
        leaderClient: leader === memberId ? 'librdkafka' : null,
      };
      this.joined = { memberId, known, memberCount: Number(memberCount), ownedCounts: new Map(), plan: new Map() };
      this.evidence.see(this.groupId, known, [{ memberId }]);
    }
    const { joined } = this;
    const [, member, owned, topics, assigned] = MEMBER.exec(line) ?? [];
    const ownSize = this.awaitsOwnList ? LIST.exec(line)?.[1] : undefined;
    this.awaitsOwnList = line.includes('SyncGroup response: Success');
    const size = topics ?? assigned ?? ownSize;
    const close = (items: Item[]): void => {
      if (!joined) return;
      if (topics) this.onSubscription(joined, member, Number(owned), items);
      else if (assigned) this.onPlan(joined, member, grouped(items));
      else
        this.evidence.see(this.groupId, joined.known, [
          { memberId: joined.memberId, assigned: printedAssignment(grouped(items)) },
        ]);
    };
    this.open = size === undefined ? undefined : { size: Number(size), items: [], close };
  }

  private onSubscription(
    { known, memberCount, ownedCounts }: Joined,
    memberId: string,
    owned: number,
    items: Item[],
  ): void {
    const subscription = printedSubscription({ topics: items.map(([topic]) => topic) }, known.protocol ?? null);
    this.evidence.see(this.groupId, known, [{ memberId, subscription }]);
    if (ownedCounts.set(memberId, owned).size !== memberCount) return;
    this.evidence.see(
      this.groupId,
      { ...known, hasAllMembers: true },
      [...ownedCounts.keys()].map((id) => ({ memberId: id })),
    );
  }

  /** The log has only a count of what each member owns. Where that is not its last assignment, the outcome is unknown. */
  private onPlan({ known, memberCount, ownedCounts, plan }: Joined, memberId: string, partitions: Partitions): void {
    if (plan.set(memberId, partitions).size !== memberCount) return;
    const owned = new Map(
      [...ownedCounts].map(([id, count]) => [id, count > 0 ? (this.lastAssignment.get(id) ?? []) : []]),
    );
    const isCooperative = known.protocol === 'cooperative-sticky';
    const isKnown = !isCooperative || [...owned].every(([id, list]) => sizeOf(list) === ownedCounts.get(id));
    this.lastAssignment = !isKnown ? new Map() : isCooperative ? withoutHandovers(plan, owned) : plan;
    this.evidence.see(
      this.groupId,
      known,
      [...this.lastAssignment].map(([id, list]) => ({ memberId: id, assigned: printedAssignment(list) })),
    );
  }
}
