import { inHashOrder, JavaHashSet, stringHash } from '../assign/java-hash';
import type { CoordinatedMember, Coordinator } from './coordinator';

interface ClassicOptions {
  /** The member that leads at the start. By default it is the first to be added. */
  leaderId: string | null;
  /**
   * Kafka 4 keeps members in a hash map, whose order picks the next leader and settles some ties. `as-added` is for
   * members that are added in the order that a real broker was seen to have, whatever its version.
   */
  order: 'hash-map' | 'as-added';
  /** Runs this assignor, whichever the members would vote for. */
  forcedAssignor?: string;
}

/** The coordinator of a classic group: members vote for an assignor, and the leader runs it. */
export class ClassicCoordinator<M extends CoordinatedMember> implements Coordinator<M> {
  readonly type = 'classic';
  leader: M | undefined;
  private readonly hashed = new JavaHashSet<M>();
  private readonly added = new Set<M>();
  /** Most members offer the same list of assignors, so each list is kept once, with the number that offer it. */
  private readonly offers = new Map<string, { assignors: readonly string[]; members: number }>();

  constructor(private readonly options: ClassicOptions) {}

  get size(): number {
    return this.added.size;
  }

  members(): M[] {
    return this.options.order === 'hash-map' ? this.hashed.inOrder() : [...this.added];
  }

  add(member: M): void {
    this.hashed.add(member, stringHash(member.memberId));
    this.added.add(member);
    this.countOffer(member, 1);
    if (!this.leader || member.memberId === this.options.leaderId) this.leader = member;
  }

  remove(member: M): void {
    this.hashed.delete(member);
    this.added.delete(member);
    this.countOffer(member, -1);
    if (this.leader === member) this.leader = this.members().at(0);
  }

  replace(former: M, member: M): void {
    if (this.leader === former) this.leader = member;
    this.remove(former);
    this.add(member);
  }

  /** A leader that has not joined again gives way to the first member that has. */
  electLeaderAmong(hasJoined: (member: M) => boolean): void {
    if (!this.leader || !hasJoined(this.leader)) this.leader = this.members().find(hasJoined);
  }

  commonAssignors(): string[] | null {
    const lists = [...this.offers.values()].map(({ assignors }) => assignors);
    if (lists.length === 0) return null;
    return [...new Set(lists[0])].filter((name) => lists.every((list) => list.includes(name)));
  }

  /** Each member votes for the first assignor in its list that all members offer. Hash order settles a tie. */
  chooseAssignor(): string {
    if (this.options.forcedAssignor !== undefined) return this.options.forcedAssignor;
    const common = this.commonAssignors() ?? [];
    if (common.length === 1) return common[0];
    const votes = new Map<string | undefined, number>();
    for (const { assignors, members } of this.offers.values()) {
      const choice = assignors.find((name) => common.includes(name));
      votes.set(choice, (votes.get(choice) ?? 0) + members);
    }
    const votesFor = (name: string): number => votes.get(name) ?? 0;
    const candidates = inHashOrder(common, stringHash, new Set());
    return candidates.reduce((best, name) => (votesFor(name) > votesFor(best) ? name : best));
  }

  private countOffer({ assignors }: M, change: number): void {
    const key = assignors.join();
    const members = (this.offers.get(key)?.members ?? 0) + change;
    if (members > 0) this.offers.set(key, { assignors, members });
    else this.offers.delete(key);
  }
}
