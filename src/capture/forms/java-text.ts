// What a Java consumer says in words: all that an INFO log has, and all that a client before 2.3 has at any level.
import type { Round } from '../../core/group/model';
import type { Evidence, SeenMember } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { dashedPartitions, printedAssignment, printedSubscription } from '../from-text';
import { clientIn, contextOf, type JavaContext, VERSION } from './java-context';

const JOINED =
  /Successfully joined group with generation (?:Generation\{generationId=(\d+), memberId='(.*?)', protocol='(.*?)'\}|(\d+)(?!\d))/;
const RESPONSE = /JoinGroupResponse(?:Data)?\(throttleTimeMs=\d+, error(?:Code=0|=NONE), generationId=(\d+), (.*)/;
const OLD_RESPONSE = /^groupProtocol=(.*?), memberId=(.*?), leaderId=(.*?), members=(.*?)\)/;
const SUBSCRIPTIONS = /Performing assignment using strategy (\S+) with subscriptions \{(.*)\}/;
const ASSIGNMENTS = /Finished assignment for group(?: at generation (\d+))?: \{(.*)\}/;
const NOTIFYING = /Notifying assignor about the new Assignment\(partitions=\[([^\]]*)\]/;
const NEWLY_ASSIGNED = /(Setting|Adding) newly assigned partitions:? ?([^(]*)/;

export const javaText: LogForm = {
  marker: new RegExp(
    'Successfully joined group with generation|JoinGroupResponse(?:Data)?\\(throttle|Performing assignment using strategy|' +
      'Finished assignment for group|Notifying assignor about|ing newly assigned partitions|Updating assignment with|' +
      `transitioned from UNSUBSCRIBED|${VERSION.source}`,
  ),
  start: (evidence, lines) => new JavaText(evidence, lines),
};

/** The round that one consumer is in. Its member id is empty until the log shows it. */
interface Joined extends Partial<Round> {
  memberId: string;
  /** Two pods with one client id have joined, so what is assigned next could be either's. */
  isAmbiguous?: boolean;
  isAssigned?: boolean;
}

class JavaText implements LineReader {
  private readonly consumers = new Map<string, Joined>();
  private readonly client: string | null;
  /** From 2.4, "newly assigned" is the whole assignment only for an eager member, and later clients have a better line. */
  private readonly addsAll: boolean;

  constructor(
    private readonly evidence: Evidence,
    lines: readonly string[],
  ) {
    this.client = clientIn(lines);
    this.addsAll = !lines.some((line) => NOTIFYING.test(line) || line.includes('Updating assignment with'));
  }

  read(line: string): void {
    const context = contextOf(line);
    const key = JSON.stringify(context);
    const joined = this.onJoin(line, context, this.consumers.get(key)) ?? this.consumers.get(key);
    if (joined) this.consumers.set(key, joined);
    if (context.groupId !== null && line.includes('transitioned from UNSUBSCRIBED'))
      this.evidence.mention({ groupId: context.groupId, isKip848: true });
    this.onPlan(line, context, joined);

    const newly = NEWLY_ASSIGNED.exec(line);
    const own = NOTIFYING.exec(line)?.[1] ?? (newly && (newly[1] === 'Setting' || this.addsAll) ? newly[2] : undefined);
    // Python clients use the same words for a list of objects.
    if (own === undefined || !joined || joined.isAssigned || line.includes('TopicPartition(')) return;
    joined.isAssigned = true;
    if (!joined.isAmbiguous)
      this.see(context, joined, [
        { ...context, memberId: joined.memberId, assigned: printedAssignment(dashedPartitions(own)) },
      ]);
  }

  private onJoin(line: string, context: JavaContext, earlier: Joined | undefined): Joined | undefined {
    const response = RESPONSE.exec(line);
    const old = response && OLD_RESPONSE.exec(response[2]);
    const [, generation = response?.[1], memberId, protocol, bare] = JOINED.exec(line) ?? [];
    if (!generation && !bare) return undefined;
    const joined: Joined = {
      generation: Number(generation ?? bare),
      memberId: memberId ?? old?.[2] ?? / memberId='(.*?)', members=/.exec(response?.[2] ?? '')?.[1] ?? '',
      protocol: protocol ?? old?.[1] ?? null,
    };
    const isSameRound = earlier !== undefined && earlier.generation === joined.generation;
    if (isSameRound && ['', earlier.memberId].includes(joined.memberId))
      return Object.assign(earlier, { protocol: joined.protocol ?? earlier.protocol });
    joined.isAmbiguous = isSameRound && !earlier.isAssigned;
    const members = old?.[4] ? old[4].split(',').map((id) => ({ memberId: id })) : [];
    if (old) this.see(context, { ...joined, leader: old[3], hasAllMembers: members.length > 0 }, members);
    if (old || !response) this.see(context, joined, [{ ...context, memberId: joined.memberId }]);
    return joined;
  }

  /** Only the leader logs these. */
  private onPlan(line: string, context: JavaContext, joined: Joined | undefined): void {
    const led = { ...joined, leader: joined?.memberId || null, leaderClient: this.client, hasAllMembers: true };
    const [, protocol, subscriptions] = SUBSCRIPTIONS.exec(line) ?? [];
    if (subscriptions && joined) {
      const members = entriesOf(subscriptions, 'Subscription').map(([memberId, fields]) =>
        toSubscriber(memberId, fields, protocol),
      );
      if (members.length > 0) this.see(context, { ...led, protocol }, members);
    }
    const [, generation = joined?.generation, assignments] = ASSIGNMENTS.exec(line) ?? [];
    if (assignments && generation) {
      const members = entriesOf(assignments, 'Assignment').map(([memberId, fields]) => {
        return { memberId, assigned: printedAssignment(dashedPartitions(listIn(fields, 'partitions') ?? '')) };
      });
      // Before 2.6, a leader logs its plan before it logs that it has joined.
      const isOwnRound = joined?.generation === Number(generation);
      if (members.length > 0)
        this.see(context, { ...(isOwnRound ? led : { hasAllMembers: true }), generation: Number(generation) }, members);
    }
  }

  private see({ groupId }: JavaContext, known: Partial<Round>, members: SeenMember[]): void {
    const { generation = null, protocol = null, leader = null, leaderClient = null, hasAllMembers = false } = known;
    this.evidence.see(groupId, { generation, protocol, leader, leaderClient, hasAllMembers }, members);
  }
}

/** The entries of a printed map, `a=Name(…), b=Name(…)`. None if its values are only objects' addresses. */
function entriesOf(map: string, name: string): [memberId: string, fields: string][] {
  return map.split(/(?<=\)), (?=[^=]{0,2000}=\w+\()/).flatMap((entry): [string, string][] => {
    const at = entry.lastIndexOf(`=${name}(`);
    return at < 0 ? [] : [[entry.slice(0, at), entry.slice(at)]];
  });
}

function toSubscriber(memberId: string, fields: string, protocol: string): SeenMember {
  const valueOf = (field: string): string | null | undefined => {
    const value = new RegExp(`${field}=([^,)]*)`).exec(fields)?.[1];
    return value === 'null' ? null : value;
  };
  const [owned, generation] = [listIn(fields, 'ownedPartitions'), valueOf('generationId')];
  const printed = {
    topics: listIn(fields, 'topics')?.split(', ').filter(Boolean) ?? [],
    ownedPartitions: owned === undefined ? null : dashedPartitions(owned),
    generation: generation ? Number(generation) : undefined,
    rack: valueOf('rackId'),
  };
  return {
    memberId,
    groupInstanceId: valueOf('groupInstanceId'),
    subscription: printedSubscription(printed, protocol),
  };
}

function listIn(fields: string, name: string): string | undefined {
  return new RegExp(`${name}=\\[([^\\]]*)\\]`).exec(fields)?.[1];
}
