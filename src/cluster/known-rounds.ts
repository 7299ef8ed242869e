// Combines the broker's current description of a group with the group's earlier rounds.
import { fromEpoch } from '../core/model/time';
import { notesOnKip848History } from '../core/model/kip-848-notes';
import { assignedTo, isOffTarget } from '../core/model/member';
import { mergeTargets } from '../core/model/merge-targets';
import type { Group, GroupEvent, Kip848Member, Kip848Round, Member, MemberStep, Round } from '../core/model/model';
import { areSame, difference, union } from '../core/model/partitions';
import { generationOf, inferredGeneration, isClassic, isKip848, statedGeneration } from '../core/model/round';
import type { RecordedHistory } from './history';
import { MAX_KEPT_ROUNDS } from './kept-records';

/**
 * One group's rounds. They come from its records in __consumer_offsets if those can be read, and otherwise from
 * describing the group repeatedly.
 */
export class KnownRounds {
  private rounds: Round[] = [];
  private events: GroupEvent[] = [];
  /** How many of the first rounds are known only from descriptions. */
  private describedCount = Infinity;

  /**
   * Takes in the group's latest description and records, and returns the group with every round that is known so far.
   */
  add(group: Group, recorded?: RecordedHistory): Group {
    const described = group.rounds.at(0);
    // The description of a classic group shows a finished round only while the group is stable.
    const current = described && (group.state === 'Stable' || !isClassic(described)) ? described : undefined;
    if (recorded?.isCurrent) this.events = recorded.events;
    if (recorded?.isCurrent && recorded.rounds.length > 0) this.addRecorded(recorded.rounds);
    else if (current) this.addDescribed(current);
    if (recorded?.isCurrent && recorded.rounds.length > 0 && current && isKip848(current)) this.addToRecorded(current);

    const result: Group = { ...group, events: this.events };
    result.notes = [
      ...group.notes,
      ...notesOnKip848History({ rounds: this.rounds, events: this.events }),
      ...(recorded?.notes ?? []),
    ];
    if (group.usesKip848) result.seenUntil = fromEpoch(Date.now()) ?? undefined;
    if (recorded) result.history = { hasMore: recorded.hasMore, problem: recorded.problem };
    if (recorded?.timeouts) result.timeouts = recorded.timeouts;
    const newest = this.rounds.at(-1);
    if (!newest) return result;
    if (current) return { ...result, rounds: this.rounds.with(-1, withRestartedMembers(newest, current)) };
    return { ...result, rounds: this.rounds, isOutdated: true };
  }

  /** Described rounds from before the oldest record are kept, because the records may not go back that far. */
  private addRecorded(recorded: Round[]): void {
    const firstRecord = this.rounds.findIndex((round) => statedGeneration(round) !== null);
    const describedRounds = this.rounds.slice(
      0,
      Math.min(this.describedCount, firstRecord < 0 ? Infinity : firstRecord),
    );
    const older = describedRounds.filter((described) => !recorded.some((round) => isSameRound(described, round)));
    this.rounds = [...older, ...recorded];
    this.describedCount = older.length;
  }

  /**
   * A description adds the broker's order of members to the record of its target. The records are read after the
   * description, so they may have a newer target.
   */
  private addToRecorded(described: Kip848Round): void {
    const newest = this.rounds[this.rounds.length - 1];
    if (isKip848(newest) && isSameRound(described, newest)) {
      this.rounds = this.rounds.with(-1, mergeTargets([newest, described])[0]);
      return;
    }
    // The newest records may be of a version that cannot be read.
    const isNewer = isKip848(newest)
      ? Number(described.assignmentEpoch) > Number(newest.assignmentEpoch)
      : this.events.findLast(({ kind }) => kind === 'protocol-changed')?.cause !== 'downgrade';
    if (isNewer) this.rounds = [...this.rounds, described];
  }

  /**
   * A description has no time, so a new round gets the time when it was first seen. The first round gets none, as it
   * began earlier.
   */
  private addDescribed(described: Round): void {
    const last = this.rounds.at(-1);
    const isNew = !last || !isSameRound(described, last);
    if (!isNew && isClassic(described)) return;
    const at = isNew ? last && fromEpoch(Date.now()) : last.at;
    const seen = { ...described, at: at ?? null };
    const round = isKip848(seen) ? withSeenSteps({ ...seen, isFirstSeen: !!at }, last, isNew) : seen;
    this.rounds = isNew ? [...this.rounds, round].slice(-MAX_KEPT_ROUNDS) : this.rounds.with(-1, round);
  }
}

/** Without records, a member's steps are the changes between two descriptions, timed by when they were first seen. */
function withSeenSteps(described: Kip848Round, last: Round | undefined, isNewRound: boolean): Kip848Round {
  const before = new Map(last && isKip848(last) ? last.members.map((member) => [member.memberId, member]) : []);
  const members = described.members.map((member): Kip848Member => {
    const earlier = before.get(member.memberId);
    const steps = isNewRound ? [] : (earlier?.steps ?? []);
    const has = assignedTo(member) ?? [];
    const hasChanged = earlier ? !areSame(has, assignedTo(earlier) ?? []) : isOffTarget(member);
    if (!hasChanged) return { ...member, steps };
    const revoking = difference(has, member.target ?? []);
    const step: MemberStep = {
      at: fromEpoch(Date.now()),
      where: null,
      memberEpoch: member.memberEpoch ?? 0,
      state: isOffTarget(member) ? null : 'stable',
      assigned: difference(has, revoking),
      revoking,
    };
    return { ...member, steps: [...steps, step] };
  });
  return { ...described, members };
}

/**
 * Gives each static member that has restarted its current id and host, from `described`. A record has those from when
 * the member joined.
 */
function withRestartedMembers(round: Round, described: Round): Round {
  if (!isClassic(round) || !isClassic(described)) return round;
  const present = new Map(described.members.map((member) => [member.groupInstanceId, member]));
  const members = round.members.map((member): Member => {
    const now = member.groupInstanceId === null ? member : (present.get(member.groupInstanceId) ?? member);
    if (now.memberId === member.memberId) return member;
    const restart = { formerId: member.memberId, topics: now.subscription?.value?.topics ?? null };
    return { ...member, memberId: now.memberId, clientId: now.clientId, host: now.host, hasRestarted: true, restart };
  });
  const leader = members.find(({ restart }) => restart?.formerId === round.leader)?.memberId ?? round.leader;
  return { ...round, leader, members };
}

/**
 * Whether a description shows the same round as `round`. A static member that restarts gets a new id and loses its
 * claim, so neither is compared.
 */
function isSameRound(described: Round, round: Round): boolean {
  if (described.type !== round.type) return false;
  if (isKip848(described) && isKip848(round))
    return described.assignmentEpoch === round.assignmentEpoch && !round.seriesAgo;
  const planOf = ({ members }: Round): string =>
    members
      .map((member) => JSON.stringify([member.groupInstanceId ?? member.memberId, union([assignedTo(member) ?? []])]))
      .sort()
      .join();
  const generation = generationOf(round) ?? Infinity;
  return (inferredGeneration(described) ?? 0) <= generation && planOf(described) === planOf(round);
}
