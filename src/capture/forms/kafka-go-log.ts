// kafka-go's Logger. The leader logs the members, the partitions and its plan, with one line for each.
import type { ClassicRound } from '../../core/model/model';
import { partitionOrdersOf } from '../../core/model/partition-order';
import type { Partitions } from '../../core/model/partitions';
import { printedAssignment } from '../../core/protocol/printed';
import { AwaitingAssignment } from '../awaiting-assignment';
import type { Evidence } from '../evidence';
import type { LineReader, LogForm } from '../form';
import { groupByTopic } from '../from-text';

const JOINED = /[jJ]oined group (\S{1,500}) as member (.{1,1000}?) in generation (\d+)/;
const BALANCER = /using '([^']{1,200})' balancer to assign group, ([^\s"\\]{1,500})/;
const MEMBER = /found member: (.{1,1000}?)\/\[\]byte/;
const PARTITION = /found topic\/partition: ([\w.-]{1,300})\/(\d{1,6})\b/;
const PLAN_ENTRY = /assigned member\/topic\/partitions (.{1,1000}?)\/([\w.-]{1,300})\/\[([\d ]*)\]/;
const OWN_ASSIGNMENT = /subscribed to topics and partitions: map\[(?=[{\]])/;

export const kafkaGoLog: LogForm = {
  marker:
    / as member |' balancer to assign group|found member: |found topic\/partition: |assigned member\/topic|joinGroup succeeded for|subscribed to topics and partitions: /,
  start: (evidence) => new KafkaGoLogReader(evidence),
};

interface JoinedRound {
  groupId: string;
  memberId: string;
  generation: number;
}

/** What the leader has logged so far of one round. */
interface Plan extends JoinedRound {
  protocol: string;
  partitionsByMember: Map<string, Partitions>;
  partitionCounts: Map<string, number>;
  /** By topic: its partitions in the order of the Metadata response. */
  listed: Map<string, number[]>;
}

class KafkaGoLogReader implements LineReader {
  private readonly joinedByGroup = new Map<string, JoinedRound>();
  /** The line with a member's own assignment does not name the group, so the members of all groups wait together. */
  private readonly waiting = new AwaitingAssignment<JoinedRound>();
  private plan: Plan | undefined;
  /**
   * The groups whose plans are being logged. A plan's lines name no group, so if a process logs two plans at once,
   * neither can be read.
   */
  private readonly groupsBeingAssigned = new Set<string>();

  constructor(private readonly evidence: Evidence) {}

  read(line: string, mayBeCut: boolean): void {
    const start = line.slice(0, 4000);
    this.onJoined(start);
    this.onBalancer(start);
    if (this.plan) addToPlan(this.plan, line);
    if (start.includes('joinGroup succeeded for')) this.onPlanEnd(start);
    if (OWN_ASSIGNMENT.test(start)) this.onOwnAssignment(line, mayBeCut);
  }

  private onJoined(line: string): void {
    const [, groupId, memberId, generation] = JOINED.exec(line) ?? [];
    if (!generation) return;
    const joined = { groupId, memberId, generation: Number(generation) };
    this.joinedByGroup.set(groupId, joined);
    this.waiting.add(memberId, 0, joined);
    this.evidence.addRound(groupId, { generation: joined.generation }, [{ memberId }]);
  }

  private onBalancer(line: string): void {
    const [, protocol, groupId] = BALANCER.exec(line) ?? [];
    const joined = protocol && this.joinedByGroup.get(groupId);
    if (!joined) return;
    this.groupsBeingAssigned.add(groupId);
    this.plan =
      this.groupsBeingAssigned.size === 1
        ? { ...joined, protocol, partitionsByMember: new Map(), partitionCounts: new Map(), listed: new Map() }
        : undefined;
    this.evidence.addRound(groupId, roundFieldsOfLeader({ ...joined, protocol }), [{ memberId: joined.memberId }]);
  }

  private onPlanEnd(line: string): void {
    const groupId = /for response, (\S{1,500})\. /.exec(line)?.[1] ?? '';
    this.groupsBeingAssigned.delete(groupId);
    const { plan } = this;
    if (plan?.groupId !== groupId || !plan.partitionsByMember.has(plan.memberId)) return;
    this.plan = undefined;
    this.evidence.addRound(
      groupId,
      {
        ...roundFieldsOfLeader(plan),
        hasAllMembers: true,
        partitionCounts: [...plan.partitionCounts],
        partitionOrders: partitionOrdersOf(plan.listed),
      },
      [...plan.partitionsByMember].map(([memberId, partitions]) => ({
        memberId,
        assigned: printedAssignment(partitions),
      })),
    );
  }

  private onOwnAssignment(line: string, mayBeCut: boolean): void {
    const joined = this.waiting.take();
    if (!joined || (mayBeCut && !line.endsWith(']'))) return;
    const pairs = [...line.matchAll(/\{topic:([\w.-]{1,300}) partition:(\d+)\}/g)];
    const partitions = groupByTopic(pairs.map(([, topic, partition]) => [topic, Number(partition)]));
    this.evidence.addRound(joined.groupId, { generation: joined.generation }, [
      { memberId: joined.memberId, assigned: printedAssignment(partitions) },
    ]);
  }
}

function roundFieldsOfLeader({
  generation,
  protocol,
  memberId,
}: JoinedRound & { protocol: string }): Partial<ClassicRound> {
  return { generation, protocol, protocolType: 'consumer', leader: memberId, leaderClient: 'kafka-go' };
}

function addToPlan({ partitionsByMember, partitionCounts, listed }: Plan, line: string): void {
  const found = MEMBER.exec(line)?.[1];
  if (found) partitionsByMember.set(found, []);
  const [, topic, partition] = PARTITION.exec(line) ?? [];
  if (topic) {
    partitionCounts.set(topic, Math.max(partitionCounts.get(topic) ?? 0, Number(partition) + 1));
    if (!listed.has(topic)) listed.set(topic, []);
    listed.get(topic)?.push(Number(partition));
  }
  const [, memberId, plannedTopic, list] = PLAN_ENTRY.exec(line) ?? [];
  if (list)
    partitionsByMember.get(memberId)?.push({ topic: plannedTopic, partitions: list.trim().split(/ +/).map(Number) });
}
