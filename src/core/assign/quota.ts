// The sticky algorithm for members that all subscribe to the same topics. An even share of the partitions, rounded
// down, is the floor, and one more is the ceiling. Every member ends with one of those two, which is its quota.
import { type DenseGroup, leaderError } from './dense-group';
import { firstById, sortById } from './member-order';
import { Ownership } from './ownership';
import type { Racks } from './racks';
import type { StickySetup } from './sticky-setup';
import { findUnassigned } from './unassigned';

export function assignByQuota(group: DenseGroup, setup: StickySetup, isCooperative: boolean): Ownership {
  const quota = new QuotaAssignment(group, setup);
  for (const member of setup.order) quota.keepClaim(member);
  const unassigned = findUnassigned(group.space, quota.ownership, group.space.nonEmptyTopics());
  if (group.leader.claimRanking === 'newer-than-last-claimant') quota.forgetTakenIfKept(unassigned);
  quota.assignRest(unassigned);
  if (isCooperative) quota.withholdHandovers();
  return quota.ownership;
}

class QuotaAssignment {
  readonly ownership: Ownership;
  /** An even share of the partitions for one member, rounded down. */
  private readonly floor: number;
  /** How many more members may go one above the floor. */
  private ceilingsLeft: number;
  /** The members that still need partitions. */
  private belowFloor: number[] = [];
  /** The members at the floor, in the order in which they are offered one more partition. */
  private atFloor: number[] = [];
  /** For each partition: the member that claimed it but could not keep it. */
  private readonly takenFrom = new Map<number, number>();

  constructor(
    private readonly group: DenseGroup,
    private readonly setup: StickySetup,
  ) {
    this.ownership = new Ownership(group);
    this.floor = Math.floor(group.space.total / group.members.length);
    this.ceilingsLeft = group.space.total % group.members.length;
  }

  /** Lets the member keep its claim, up to its quota. The members that come first are the ones allowed the ceiling. */
  keepClaim(member: number): void {
    const { space, leader } = this.group;
    const { floor, ownership } = this;
    let kept = this.keepableBy(member);
    const getsCeiling = kept.length > floor && this.ceilingsLeft > 0;
    const quota = getsCeiling ? floor + 1 : floor;
    if (kept.length > quota && leader.quota === 'lowest-index') kept = space.sortByIndex([...kept]);
    for (let i = 0; i < kept.length; i++) {
      if (i < quota) ownership.grant(kept[i], member);
      else this.takenFrom.set(kept[i], member);
    }
    if (getsCeiling) this.countMemberAtCeiling();
    else if (kept.length < floor) this.belowFloor.push(member);
    else if (this.ceilingsLeft > 0) this.atFloor.push(member);
  }

  /** If two claims on a partition were accepted, one member may have kept what the other could not. That is no handover. */
  forgetTakenIfKept(unassigned: Int32Array): void {
    for (const partition of this.takenFrom.keys())
      if (this.ownership.owner[partition] >= 0 && !unassigned.includes(partition)) this.takenFrom.delete(partition);
  }

  /**
   * Gives out the unassigned partitions. Members below the floor take turns until they reach it. Then each member gets
   * one more partition, in the order in which they reached the floor.
   */
  assignRest(unassigned: Int32Array): void {
    const { group, floor, ownership } = this;
    sortById(this.belowFloor, group);
    const { racks } = this.setup;
    this.atFloor = firstById(this.atFloor, racks ? group.members.length : unassigned.length, group);
    const rest = racks ? this.assignByRack(racks.fewestLocalMembersFirst(unassigned), racks) : unassigned;
    let given = 0;
    for (let waiting = this.belowFloor; waiting.length > 0;) {
      const stillWaiting: number[] = [];
      for (const member of waiting) {
        ownership.grant(rest[given++], member);
        (ownership.load[member] < floor ? stillWaiting : this.atFloor).push(member);
      }
      waiting = stillWaiting;
    }
    if (rest.length - given > this.atFloor.length) {
      const cause =
        group.space.size > group.space.total
          ? 'members claim partitions that do not exist'
          : 'three or more members claim one partition';
      throw leaderError(
        group.leader,
        `would throw ("No more unfilled consumers"), because ${cause}. Restart them, so that they forget those claims.`,
      );
    }
    for (let i = 0; given < rest.length; i++) ownership.grant(rest[given++], this.atFloor[i]);
  }

  /** A partition that somebody may still be reading waits for the next round. */
  withholdHandovers(): void {
    const { ownership, takenFrom } = this;
    // Before KAFKA-15170, a partition had to wait even if it went back to the same member.
    const mustWait = (partition: number): boolean =>
      takenFrom.get(partition) !== ownership.owner[partition] || this.group.leader.quota === 'first-claimed';
    for (const partition of new Set([...[...takenFrom.keys()].filter(mustWait), ...this.setup.claims.tied])) {
      if (ownership.owner[partition] >= 0) ownership.revoke(partition);
    }
  }

  /**
   * The partitions of the member's accepted claim, less those that are tied, in another rack, or of a missing topic.
   */
  private keepableBy(member: number): readonly number[] {
    const { space } = this.group;
    const { claims, racks } = this.setup;
    const isAllKeepable = !racks && claims.tied.size === 0 && space.size === space.total;
    if (isAllKeepable) return claims.kept[member];
    return claims.kept[member].filter((partition) => {
      if (!space.isOfNonEmptyTopic(partition)) return false;
      if (racks?.suits(member, partition) ?? true) return !claims.tied.has(partition);
      this.takenFrom.set(partition, member);
      return false;
    });
  }

  /** Gives partitions to members in their racks. Returns the partitions for which no such member has room. */
  private assignByRack(partitions: number[], racks: Racks): Int32Array {
    const { belowFloor, floor, ownership } = this;
    let turn = 0;
    // Room only shrinks, so racks that were once full need not be searched again.
    const full = new Set<readonly string[]>();
    const rest = partitions.filter((partition) => {
      const local = racks.racksOf(partition);
      if (full.has(local)) return true;
      const isLocal = (member: number): boolean => local.some((rack) => rack === this.group.members[member].rack);
      const steps = belowFloor.findIndex((_, i) => isLocal(belowFloor[(turn + i) % belowFloor.length]));
      if (steps >= 0) {
        turn = (turn + steps) % belowFloor.length;
        const member = belowFloor[turn];
        ownership.grant(partition, member);
        if (ownership.load[member] < floor) turn++;
        else belowFloor.splice(turn, 1);
        if (ownership.load[member] === floor && this.ceilingsLeft > 0) this.atFloor.push(member);
        turn %= Math.max(belowFloor.length, 1);
        return false;
      }
      const place = this.atFloor.findIndex(isLocal);
      if (place < 0) {
        full.add(local);
        return true;
      }
      ownership.grant(partition, this.atFloor.splice(place, 1)[0]);
      this.countMemberAtCeiling();
      return false;
    });
    return Int32Array.from(rest);
  }

  private countMemberAtCeiling(): void {
    if (--this.ceilingsLeft === 0) this.atFloor = [];
  }
}
