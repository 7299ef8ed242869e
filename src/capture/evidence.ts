import { UserError } from '../core/errors';
import { newEvent } from '../core/model/events';
import { newKip848Member } from '../core/model/member';
import type {
  ClassicRound,
  FileLine,
  Group,
  GroupEvent,
  Kip848Member,
  Kip848Round,
  Member,
  MemberStep,
  Round,
  Timeouts,
} from '../core/model/model';
import { newKip848Round, newRound } from '../core/model/round';
import type { Time } from '../core/model/time';
import { emptiedEvent, type RecordedRound } from '../core/protocol/group-record';
import { type MemberBytes, toMember } from '../core/protocol/payload';
import type { Kip848Record } from '../core/protocol/recorded-targets';
import { formatMib, BYTE_LIMITS } from './limits';

const MAX_EVENT_TEXT_LENGTH = 300;

/** What one line, packet or record shows of a group: a part of a round, or an event. */
export type Observation = {
  groupId: string | null;
  /** The timeouts with which members joined the generation of the round or event. */
  timeouts?: Partial<Timeouts>;
} & ({ round: Round; event?: undefined } | { event: GroupEvent; round?: undefined });

/** What a file says about a group as a whole, such as the output of kafka-consumer-groups --describe --state. */
export interface GroupFacts {
  groupId: string | null;
  state?: string;
  /** The epoch of a KIP-848 group when it had this state. */
  stateEpoch?: number;
  /** The group's assignor. */
  protocol?: string;
  isKip848?: boolean;
  memberCount?: number;
  /** The file lists only the members that have partitions. */
  omitsIdleMembers?: boolean;
  offsets?: Group['offsets'];
  seenUntil?: Time;
}

/** A member as a reader found it: as raw bytes, or with a subscription and assignment rebuilt from text. */
export type ObservedMember = MemberBytes &
  Partial<Pick<Member, 'subscription' | 'protocols'>> & { assigned?: Member['assignment'] };

/**
 * What a reader found of a KIP-848 member. `printedSubscription` and `printedAssignment` make its subscription and its
 * assignment. Wherever a topic is named, its id may stand in for the name.
 */
export type ObservedKip848Member = Pick<Kip848Member, 'memberId'> & Partial<Kip848Member>;

/** A record of a KIP-848 group, with its place in __consumer_offsets and in the file. */
export interface FoundRecord extends Kip848Record {
  offset: number | null;
  /** The group's last observation before the record. */
  follows: Observation | undefined;
}

/** What the readers find in one file. */
export class Evidence {
  /** In the order of the file. */
  readonly observations: Observation[] = [];
  readonly factsByGroup = new Map<string | null, GroupFacts>();
  /** The name of each topic id. It is null for an id that the file has without its name. */
  readonly topicNamesById = new Map<string, string | null>();
  /** In the order of the file. See recorded-history.ts. */
  readonly kip848RecordsByGroup = new Map<string | null, FoundRecord[]>();
  /** The time of the newest record of __consumer_offsets in the file, whichever group it is of. */
  lastRecordTime: Time | null = null;
  /** What was in the file but could not be used, and what to do about it. */
  readonly problems = new Set<string>();
  /** Why the file could not be read, if it could not. */
  failure: string | null = null;
  /**
   * For a file that shows no group: how specific its problem is. If no file shows a group, the user sees the problem
   * with the highest rank.
   */
  adviceRank = 0;
  /** The groups of a file that is a snapshot. */
  snapshotGroups: Group[] = [];
  /** The line that is being read, and that line's time. Every round and event that is added gets both. */
  where: FileLine | null = null;
  at: Time | null = null;
  /** Each group's last observation among the first `indexedObservations`. */
  private readonly lastObservations = new Map<string | null, Observation>();
  private indexedObservations = 0;
  private keptBytes = 0;
  private readonly internedNames = new Map<string, string>();

  constructor(readonly fileName: string) {}

  get isEmpty(): boolean {
    return this.observations.length + this.factsByGroup.size + this.snapshotGroups.length === 0;
  }

  /** Adds what one line or message shows of a round. The parts of each round are merged later. */
  addRound(
    groupId: string | null,
    known: Partial<ClassicRound>,
    members: readonly ObservedMember[] = [],
    timeouts?: Partial<Timeouts>,
  ): ClassicRound {
    const { where } = this;
    const round = newRound({ at: this.at, ...known, where });
    round.members = members.map(({ subscription, assigned, protocols, ...seen }) => {
      const member = toMember(seen, round);
      const sent = subscription ?? member.subscription;
      const given = assigned ?? member.assignment;
      return {
        ...member,
        ...(protocols && { protocols }),
        subscription: sent && { ...sent, where },
        assignment: given && { ...given, where },
      };
    });
    this.observations.push({ groupId, round, timeouts });
    return round;
  }

  /**
   * Reports a topic id, in Base64 as Kafka prints it, with the topic's name if that is known. A reader that calls a
   * topic by its id must report the id. The id is replaced by the name if any file gives the name.
   */
  addTopicId(id: string, name: string | null = null): void {
    if (name !== null || !this.topicNamesById.has(id)) this.topicNamesById.set(id, name);
  }

  /**
   * Adds what one line or message shows of a KIP-848 target: its epoch alone, some members, or all of them with
   * `hasAllMembers`. The parts that have the same `assignmentEpoch` are merged later.
   */
  addTarget(
    groupId: string | null,
    known: Partial<Omit<Kip848Round, 'members'>>,
    members: readonly ObservedKip848Member[] = [],
  ): Kip848Round {
    const round = newKip848Round({ at: this.at, where: this.where, ...known, members: members.map(newKip848Member) });
    this.observations.push({ groupId, round });
    return round;
  }

  /**
   * Adds what a KIP-848 member says about itself, such as its client id, subscription and rebalance timeout. Each round
   * that has the member takes the fields that it lacks from here.
   */
  addMemberMetadata(groupId: string | null, member: ObservedKip848Member, timeouts?: Partial<Timeouts>): void {
    this.addTarget(groupId, {}, [member]);
    if (timeouts) this.observations[this.observations.length - 1].timeouts = timeouts;
  }

  /**
   * Adds a step of a KIP-848 member. `targetEpoch` is the epoch of the target that the member moves to. If the source
   * does not show it, it is worked out from the step's epoch, state and time.
   */
  addMemberStep(
    groupId: string | null,
    member: ObservedKip848Member,
    step: Omit<MemberStep, 'at' | 'where'>,
    targetEpoch: number | null = null,
  ): void {
    const steps = [{ at: this.at, where: this.where, ...step }];
    this.addTarget(groupId, { assignmentEpoch: targetEpoch }, [{ ...member, steps }]);
  }

  addEvent(groupId: string | null, known: Parameters<typeof newEvent>[0]): void {
    const event = newEvent({ ...known, at: known.at ?? this.at, where: known.where ?? this.where });
    this.observations.push({ groupId, event });
  }

  /** Adds a decoded record of __consumer_offsets. */
  addGroupRecord(groupId: string | null, round: RecordedRound): void {
    if (round.members.length > 0) this.observations.push({ groupId, round, timeouts: round.timeouts });
    else this.addEvent(groupId, emptiedEvent(round));
  }

  /** Adds a record of a KIP-848 group from __consumer_offsets. */
  addKip848Record(groupId: string, record: Omit<FoundRecord, 'where' | 'follows'>): void {
    for (const each of this.observations.slice(this.indexedObservations)) this.lastObservations.set(each.groupId, each);
    this.indexedObservations = this.observations.length;
    const records = this.kip848RecordsByGroup.get(groupId) ?? [];
    if (records.length === 0) this.markKip848(groupId);
    records.push({ ...record, where: this.where, follows: this.lastObservations.get(groupId) });
    this.kip848RecordsByGroup.set(groupId, records);
    this.noteRecordTime(record.at);
  }

  private noteRecordTime(at: Time | null): void {
    if (at && at.millis > (this.lastRecordTime?.millis ?? 0)) this.lastRecordTime = at;
  }

  /**
   * Takes the time of each group's last commit in __consumer_offsets. Call it after the file's other records, because
   * commits are worth an event only for a group whose members the file does not show.
   */
  addLastCommits(lastCommits: ReadonlyMap<string, Time | null>): void {
    if (lastCommits.size === 0) return;
    const withMembers = new Set(this.observations.filter(({ round }) => round).map(({ groupId }) => groupId));
    for (const [groupId, at] of lastCommits) {
      this.noteRecordTime(at);
      if (withMembers.has(groupId) || this.factsByGroup.has(groupId)) continue;
      this.addEvent(groupId, { kind: 'offsets-committed', reportedBy: 'coordinator', at });
    }
  }

  /** Records that the group uses the consumer protocol of KIP-848. Does nothing if the group is unknown. */
  markKip848(groupId: string | null): void {
    if (groupId !== null) this.addFacts({ groupId, isKip848: true });
  }

  addFacts(facts: GroupFacts): void {
    this.factsByGroup.set(facts.groupId, { ...this.factsByGroup.get(facts.groupId), ...facts });
  }

  /** The start of a text, as a copy that does not keep the whole line in memory. */
  shortCopyOf(text: string | null): string | null {
    return text && copyString(text.slice(0, MAX_EVENT_TEXT_LENGTH));
  }

  /** Returns one shared copy of a name, however many lines have the name. */
  internName(name: string): string {
    const known = this.internedNames.get(name);
    if (known !== undefined) return known;
    const copy = copyString(name);
    this.internedNames.set(copy, copy);
    return copy;
  }

  /** Call this before keeping a part of the file in memory. It throws once the total is over the limit. */
  countKeptBytes(bytes: number): void {
    this.keptBytes += bytes;
    if (this.keptBytes <= BYTE_LIMITS.kept) return;
    throw new UserError(
      `${this.fileName} has over ${formatMib(BYTE_LIMITS.kept)} of group messages. Cut it to the time or the group that matters.`,
    );
  }
}

/** In V8, a part of a string keeps the whole string in memory, and a copy does not. */
export function copyString(text: string): string {
  return Buffer.from(text).toString();
}
