// Combines the broker's current description of a group with the group's earlier rounds.
import { fromEpoch } from '../core/model/time';
import { assignedTo } from '../core/model/member';
import type { Group, GroupEvent, Member, Round } from '../core/model/model';
import { union } from '../core/model/partitions';
import { generationOf, inferredGeneration, isClassic, statedGeneration } from '../core/model/round';
import { MAX_KEPT_ROUNDS, type RecordedHistory } from './history';

/**
 * One group's rounds. They come from its records in __consumer_offsets if those can be read, and otherwise from
 * describing the group repeatedly.
 */
export class KnownRounds {
  private rounds: Round[] = [];
  private events: GroupEvent[] = [];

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

    const result: Group = { ...group, events: this.events };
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
    const describedRounds = firstRecord < 0 ? this.rounds : this.rounds.slice(0, firstRecord);
    const older = describedRounds.filter((described) => !recorded.some((round) => isSameRound(described, round)));
    this.rounds = [...older, ...recorded];
  }

  /**
   * A description has no time, so a new round gets the time when it was first seen. The first round gets none, as it
   * began earlier.
   */
  private addDescribed(described: Round): void {
    const last = this.rounds.at(-1);
    if (!last) this.rounds = [described];
    else if (!isSameRound(described, last))
      this.rounds = [...this.rounds, { ...described, at: fromEpoch(Date.now()) }].slice(-MAX_KEPT_ROUNDS);
    else if (!isClassic(described)) this.rounds = this.rounds.with(-1, { ...described, at: last.at });
  }
}

/**
 * Gives each static member that has restarted its current id and host, from `described`. A record has those from when
 * the member joined.
 */
function withRestartedMembers(round: Round, described: Round): Round {
  if (!isClassic(round)) return round;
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
  if (!isClassic(described)) return generationOf(described) === generationOf(round);
  const planOf = ({ members }: Round): string =>
    members
      .map((member) => JSON.stringify([member.groupInstanceId ?? member.memberId, union([assignedTo(member) ?? []])]))
      .sort()
      .join();
  const generation = generationOf(round) ?? Infinity;
  return (inferredGeneration(described) ?? 0) <= generation && planOf(described) === planOf(round);
}
