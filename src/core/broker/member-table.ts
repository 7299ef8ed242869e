import { inHashOrder, stringHash } from '../assign/java-hash';

/** What the order of a group's members depends on, besides their ids. */
export interface MemberHistory {
  /** The ids of the members that the group starts with, in the order in which they joined. */
  joinOrder: readonly string[];
  /** The most members that the group has had at one time. */
  mostMembers: number;
}

interface Entry<M> {
  member: M;
  hash: number;
  /** The top 32 bits of the hash after the table has mixed it. The first few of them are the member's slot. */
  mixed: number;
  joinedAt: number;
}

/** The multiplier of Fibonacci hashing: 2 to the power of 64, divided by the golden ratio. */
const MULTIPLIER = 0x9e3779b97f4a7c15n;

/**
 * The members of a KIP-848 group. The coordinator keeps them in a hash table of its own, which never shrinks and which
 * lists the newest member of a slot first. For each target it copies them from there into a HashMap for the assignor.
 */
export class MemberTable<M extends { readonly memberId: string }> {
  private readonly entries = new Map<M, Entry<M>>();
  private readonly startingRanks: Map<string, number>;
  private joins: number;
  private mostMembers: number;

  constructor({ joinOrder, mostMembers }: MemberHistory) {
    this.startingRanks = new Map(joinOrder.map((memberId, rank) => [memberId, rank]));
    this.joins = joinOrder.length;
    this.mostMembers = mostMembers;
  }

  get size(): number {
    return this.entries.size;
  }

  add(member: M): void {
    const hash = stringHash(member.memberId);
    const mixed = Number(BigInt.asUintN(64, BigInt(hash) * MULTIPLIER) >> 32n);
    const joinedAt = this.startingRanks.get(member.memberId) ?? this.joins++;
    this.startingRanks.delete(member.memberId);
    this.entries.set(member, { member, hash, mixed, joinedAt });
  }

  delete(member: M): void {
    this.mostMembers = Math.max(this.mostMembers, this.size);
    this.entries.delete(member);
  }

  /** `newcomer` is a member whose own join starts the computation. It is not in the table yet, and is copied last. */
  inAssignorOrder(newcomer: M | undefined, caveats: Set<string>): M[] {
    const last = newcomer && this.entries.get(newcomer);
    const listed = [...this.entries.values()].filter((entry) => entry !== last);
    const shift = 32 - slotBits(Math.max(this.mostMembers, listed.length));
    listed.sort((a, b) => (a.mixed >>> shift) - (b.mixed >>> shift) || b.joinedAt - a.joinedAt);
    if (last) listed.push(last);
    return inHashOrder(listed, ({ hash }) => hash, caveats).map(({ member }) => member);
  }
}

/** The table doubles whenever a member is written while three quarters of its size, plus one member, exceed its slots. */
function slotBits(mostMembers: number): number {
  let bits = 1;
  while (0.75 * (mostMembers + 1) > 2 ** bits) bits++;
  return bits;
}
