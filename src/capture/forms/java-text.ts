// Reads the rounds in the plain-text messages of a Java consumer. An INFO log has nothing else, and neither has any log
// before 2.3. dialects/java.ts reads the events in the same messages.
import type { ClassicRound, FileLine } from '../../core/model/model';
import type { Time } from '../../core/model/time';
import { printedAssignment, printedSubscription } from '../../core/protocol/printed';
import type { Evidence, ObservedMember } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { parseDashedPartitions } from '../from-text';
import { AwaitingAssignment } from '../awaiting-assignment';
import {
  clientVersionIn,
  SETTING_LINE,
  consumerIdsIn,
  type ConsumerIds,
  assignorsByClientId,
  VERSION_LINE,
} from './java-context';

const JOINED =
  /Successfully (?:joined group (?:[\w.-]{1,500} )?with|synced group in) generation (?:Generation\{generationId=(\d+), memberId='(.{0,2000}?)', protocol='([^']{0,200})'\}|(\d+)(?!\d))/;
const JOIN_RESPONSE = /JoinGroupResponse(?:Data)?\(throttleTimeMs=\d+, error(?:Code=0|=NONE), generationId=(\d+), (.*)/;
const OLD_JOIN_RESPONSE_FIELDS = /^groupProtocol=(\S*), memberId=(.{0,2000}?), leaderId=(.{0,2000}?), members=(.*?)\)/;
const SUBSCRIPTIONS = /Performing assignment using strategy (\S+) with subscriptions \{(.*)\}/;
const ASSIGNMENTS = /Finished assignment for group(?: at generation (\d+))?: \{(.*)\}/;
const OWN_ASSIGNMENT = /Notifying assignor about the new Assignment\(partitions=\[([^\]]*)\]/;
const NEWLY_ASSIGNED = /(Setting|Adding) newly assigned partitions:? ?([^(]*)/;

export const javaTextLog: LogForm = {
  marker: new RegExp(
    'Successfully joined group |Successfully synced group in generation|JoinGroupResponse(?:Data)?\\(throttle|Performing assignment using strategy|' +
      'Finished assignment for group|Notifying assignor about|ing newly assigned partitions|Updating assignment with|' +
      `${VERSION_LINE.source}|${SETTING_LINE.source}`,
  ),
  start: (evidence, lines) => new JavaTextReader(evidence, lines),
};

/** The round that a consumer is in. Its member id is empty until the log shows it. */
interface JoinedRound extends Partial<ClassicRound> {
  memberId: string;
}

/** The state of all consumers that log under one client id. */
interface ClientState {
  latestRound?: JoinedRound;
  waiting: AwaitingAssignment<JoinedRound>;
  /** An assignment that was logged before any join, so that its generation is unknown. */
  assignmentBeforeJoin?: { context: ConsumerIds; member: ObservedMember; where: FileLine | null; at: Time | null };
}

class JavaTextReader implements LineReader {
  private readonly stateByConsumer = new Map<string, ClientState>();
  private readonly clientVersion: string | null;
  private readonly assignorsByClient: Map<string | null, string[] | undefined>;
  /**
   * Whether "Adding newly assigned partitions" lists the whole assignment. In 2.4 and 2.5 it does for an eager member. A
   * cooperative member is recognised by "Updating assignment with".
   */
  private readonly isAddedListComplete: boolean;

  constructor(
    private readonly evidence: Evidence,
    lines: readonly string[],
  ) {
    this.clientVersion = clientVersionIn(lines);
    this.assignorsByClient = assignorsByClientId(lines);
    this.isAddedListComplete =
      /^java-2\.[45]\b/.test(this.clientVersion ?? '') &&
      !lines.some((line) => line.includes('Updating assignment with'));
  }

  read(line: string, mayBeCut: boolean): void {
    // Python clients use the words of Java 0.10.
    const context = consumerIdsIn(line);
    if (context.clientId === null && /kafka\.coordinator|aiokafka|partitions set\(/.test(line.slice(0, 500))) return;
    const key = JSON.stringify(context);
    const state = this.stateByConsumer.get(key) ?? { waiting: new AwaitingAssignment() };
    this.stateByConsumer.set(key, state);
    this.onJoin(line, context, state);
    this.onPlan(line, context, state);

    // Python clients use the same words for a list of objects.
    const [, verb, newly] = (!mayBeCut && !line.includes('TopicPartition(') && NEWLY_ASSIGNED.exec(line)) || [];
    const own = OWN_ASSIGNMENT.exec(line)?.[1] ?? (verb === 'Setting' || this.isAddedListComplete ? newly : undefined);
    const joined = own === undefined ? undefined : state.waiting.take();
    if (joined)
      this.addRound(context, joined, [
        { ...context, memberId: joined.memberId, assigned: printedAssignment(parseDashedPartitions(own ?? '')) },
      ]);
    else if (own !== undefined && !state.latestRound) {
      const member = { ...context, memberId: '', assigned: printedAssignment(parseDashedPartitions(own)) };
      state.assignmentBeforeJoin = { context, member, where: this.evidence.where, at: this.evidence.at };
    }
  }

  end(): void {
    for (const { assignmentBeforeJoin } of this.stateByConsumer.values()) {
      if (!assignmentBeforeJoin) continue;
      this.evidence.where = assignmentBeforeJoin.where;
      this.evidence.at = assignmentBeforeJoin.at;
      this.addRound(assignmentBeforeJoin.context, {}, [assignmentBeforeJoin.member]);
    }
  }

  private onJoin(line: string, context: ConsumerIds, state: ClientState): void {
    const response = JOIN_RESPONSE.exec(line);
    const old = response && OLD_JOIN_RESPONSE_FIELDS.exec(response[2]);
    const [, number = response?.[1], id, protocol, bareGeneration] = JOINED.exec(line) ?? [];
    if (!number && !bareGeneration) return;
    const generation = Number(number ?? bareGeneration);
    const memberId = id ?? old?.[2] ?? / memberId='(.{0,2000}?)', members=/.exec(response?.[2] ?? '')?.[1] ?? '';
    // The line about the SyncGroup is needed only if the log starts after the join.
    if (line.includes('Successfully synced') && (state.latestRound?.generation ?? -1) >= generation) return;
    // An old client's line at INFO adds nothing to its response at DEBUG.
    if (memberId === '' && state.latestRound?.generation === generation && state.latestRound.memberId !== '') return;
    const joined: JoinedRound = { generation, memberId, protocol: protocol ?? old?.[1] ?? null };
    state.latestRound = joined;
    state.waiting.add(memberId, generation, joined);
    const members = old?.[4] ? old[4].split(',').map((each) => ({ memberId: each })) : [];
    if (old) this.addRound(context, { ...joined, leader: old[3], hasAllMembers: members.length > 0 }, members);
    if (!old && response) return;
    const offered = this.assignorsByClient.get(context.clientId);
    const protocols = offered?.includes(joined.protocol ?? '') ? offered : undefined;
    this.addRound(context, joined, [{ ...context, memberId, protocols }]);
  }

  /** Reads the members' subscriptions and assignments, which only the leader logs. */
  private onPlan(line: string, context: ConsumerIds, { latestRound, waiting }: ClientState): void {
    const leaderFields = {
      ...latestRound,
      leader: waiting.onlyMember?.memberId || null,
      leaderClient: this.clientVersion,
      hasAllMembers: true,
    };
    const [, protocol, subscriptions] = SUBSCRIPTIONS.exec(line) ?? [];
    if (subscriptions && latestRound) {
      const members = parseMemberMap(subscriptions, 'Subscription').map(([memberId, fields]) =>
        memberWithSubscription(memberId, fields, protocol),
      );
      if (members.length > 0) this.addRound(context, { ...leaderFields, protocol }, members);
    }
    const [, generation = latestRound?.generation, assignments] = ASSIGNMENTS.exec(line) ?? [];
    if (assignments && generation) {
      const members = parseMemberMap(assignments, 'Assignment').map(([memberId, fields]) => {
        return {
          memberId,
          assigned: printedAssignment(parseDashedPartitions(listFieldIn(fields, 'partitions') ?? '')),
        };
      });
      // Before 2.6, a leader logs its plan before it logs that it has joined.
      const isOwnRound = latestRound?.generation === Number(generation);
      if (members.length > 0)
        this.addRound(
          context,
          { ...(isOwnRound ? leaderFields : { hasAllMembers: true }), generation: Number(generation) },
          members,
        );
    }
  }

  private addRound({ groupId }: ConsumerIds, known: Partial<ClassicRound>, members: ObservedMember[]): void {
    const { generation = null, protocol = null, leader = null, leaderClient = null, hasAllMembers = false } = known;
    this.evidence.addRound(groupId, { generation, protocol, leader, leaderClient, hasAllMembers }, members);
  }
}

/** The entries of a printed map, `a=Name(…), b=Name(…)`. Empty if Java printed only the addresses of the values. */
function parseMemberMap(map: string, name: string): [memberId: string, fields: string][] {
  return map.split(/(?<=\)), (?=[^=]{0,2000}=\w+\()/).flatMap((entry): [string, string][] => {
    const at = entry.lastIndexOf(`=${name}(`);
    return at < 0 ? [] : [[entry.slice(0, at), entry.slice(at)]];
  });
}

function memberWithSubscription(memberId: string, fields: string, protocol: string): ObservedMember {
  const valueOf = (field: string): string | null | undefined => {
    const value = new RegExp(`${field}=([^,)]*)`).exec(fields)?.[1];
    return value === 'null' ? null : value;
  };
  const [owned, generation] = [listFieldIn(fields, 'ownedPartitions'), valueOf('generationId')];
  const printed = {
    topics: listFieldIn(fields, 'topics')?.split(', ').filter(Boolean) ?? [],
    ownedPartitions: owned === undefined ? null : parseDashedPartitions(owned),
    generation: generation ? Number(generation) : undefined,
    rack: valueOf('rackId'),
  };
  return {
    memberId,
    groupInstanceId: valueOf('groupInstanceId'),
    subscription: printedSubscription(printed, protocol),
  };
}

/** The text between the brackets of `name=[…]`. */
function listFieldIn(fields: string, name: string): string | undefined {
  return new RegExp(`${name}=\\[([^\\]]*)\\]`).exec(fields)?.[1];
}
