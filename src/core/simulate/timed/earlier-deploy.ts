// Finds the newest deploy in a group's past: a short time in which most members went, and as many new ones came.
import type { Group, Round } from '../../model/model';
import { isClassic, statedGeneration } from '../../model/round';
import { millisBetween, type Time } from '../../model/time';

/** A member came into the group, or went out of it. */
export interface MemberChange {
  isJoin: boolean;
  memberId: string;
  at: Time;
  generation: number | null;
  /** False if the change is known not to be a process that started or closed its consumer, as with a timeout. */
  isStartOrClose: boolean;
}

export interface EarlierDeploy {
  /** Oldest first, with as many joins as leaves. */
  changes: MemberChange[];
  /** True if each time is that of the end of the rebalance that followed the change. */
  isFromRounds: boolean;
}

/** Changes that are further apart than this do not belong to one deploy. */
const LONGEST_QUIET_MILLIS = 300_000;
const LEAST_SHARE_REPLACED = 0.8;
/** One member that is replaced is only a restart. */
const FEWEST_REPLACED = 2;

export function newestDeploy(group: Group): EarlierDeploy | null {
  const logged = changesInEvents(group);
  const isFromRounds = logged.length === 0;
  const changes = newestReplacement(isFromRounds ? changesBetweenRounds(group.rounds) : logged, group.rounds);
  return changes && { changes, isFromRounds };
}

/** Only the coordinator sees all the members, and on one clock. */
function changesInEvents({ events }: Group): MemberChange[] {
  const changes: MemberChange[] = [];
  const gone = new Set<string>();
  for (const { kind, cause, reportedBy, memberId, at, generation } of events) {
    if (reportedBy !== 'coordinator' || memberId === null || at === null || cause === 'pending-timeout') continue;
    if (kind !== 'member-joined' && kind !== 'member-left' && kind !== 'member-removed') continue;
    // Under KIP-848, a process that joins again keeps its member id.
    const isStartOrClose = kind !== 'member-removed' && cause === null && !gone.has(memberId);
    changes.push({ isJoin: kind === 'member-joined', memberId, at, generation, isStartOrClose });
    if (kind !== 'member-joined') gone.add(memberId);
  }
  return changes;
}

function changesBetweenRounds(rounds: readonly Round[]): MemberChange[] {
  const complete = rounds.filter(isClassic).filter(({ hasAllMembers, generation }) => hasAllMembers && generation);
  const changes: MemberChange[] = [];
  for (let index = 1; index < complete.length; index++) {
    const { at, generation } = complete[index];
    if (at === null) continue;
    const addMissing = (from: Round, other: Round, isJoin: boolean): void => {
      const otherIds = new Set(other.members.map(({ memberId }) => memberId));
      for (const { memberId, groupInstanceId } of from.members) {
        // A static member sends no LeaveGroup, so the group does not see when it stops.
        if (!otherIds.has(memberId))
          changes.push({ isJoin, memberId, at, generation, isStartOrClose: groupInstanceId === null });
      }
    };
    addMissing(complete[index - 1], complete[index], false);
    addMissing(complete[index], complete[index - 1], true);
  }
  return changes;
}

/** The newest series of changes in which most members go, as many others come, and none of the newcomers goes. */
function newestReplacement(changes: readonly MemberChange[], rounds: readonly Round[]): MemberChange[] | null {
  const statedSizes = new Map(
    rounds.map((round) => [statedGeneration(round), round.memberCount ?? round.members.length]),
  );
  const joinIndexes = new Map<string, number>();
  // `sizes[i]` is the number of members before change i, without those that the changes never name.
  const sizes = [countPresentAtStart(changes)];
  let start = 0;
  let newest: { start: number; end: number } | undefined;
  for (const [index, { isJoin, memberId, at, generation }] of changes.entries()) {
    const quiet = index === 0 ? 0 : millisBetween(changes[index - 1].at, at);
    if (quiet === null || Math.abs(quiet) > LONGEST_QUIET_MILLIS) start = index;
    if (isJoin) joinIndexes.set(memberId, index);
    else start = Math.max(start, (joinIndexes.get(memberId) ?? -1) + 1);

    const end = index + 1;
    sizes.push(sizes[index] + (isJoin ? 1 : -1));
    if (sizes[end] !== sizes[start]) continue;
    const size = Math.max(sizes[end], generation === null ? 0 : (statedSizes.get(generation) ?? 0));
    if ((end - start) / 2 >= Math.max(FEWEST_REPLACED, LEAST_SHARE_REPLACED * size)) newest = { start, end };
  }
  return newest ? changes.slice(newest.start, newest.end) : null;
}

/** A member whose first change is to go was there from the start. */
function countPresentAtStart(changes: readonly MemberChange[]): number {
  const seen = new Set<string>();
  let count = 0;
  for (const { isJoin, memberId } of changes) {
    if (!isJoin && !seen.has(memberId)) count++;
    seen.add(memberId);
  }
  return count;
}
