// The targets and the steps of KIP-848 members in a broker's log. Kafka 4 logs them at DEBUG, and earlier versions did at
// INFO. These lines can be very long, so they are not read as rows of dialects/broker.ts.
import type { MemberStep } from '../../core/model/model';
import type { Partitions } from '../../core/model/partitions';
import { printedSubscription } from '../../core/protocol/printed';
import type { Evidence } from '../evidence';
import type { LogForm } from '../form';
import { parseDashedPartitions, parsePartitionsByTopicId } from '../from-text';

const GROUP = /\[GroupId (.{0,500}?)\] /;
const TARGET = /new target assignment for epoch (\d+)(?: with '([^']{1,200})' assignor)?(?: in \d+ms)?: \{/;
const MEMBER_TARGET = /(?:^|, )([^=]{1,1000})=MemberAssignment\(\w+=\{([^{}]*)\}\)/gy;
const STEP =
  /\] Member (.{1,1000}?) new assignment state: epoch=(\d+), previousEpoch=-?\d+, state=(\w+), assignedPartitions=\[([^\]]*)\] and revokedPartitions=\[([^\]]*)\]/;
const SUBSCRIPTION =
  /\] Member (.{1,1000}?) updated its subscribed (?:topics to: \[([^\]]*)\]|regex to: (.*?)\.(?: \(org\.|$))/;

const STATES = new Map<string, MemberStep['state']>([
  ['STABLE', 'stable'],
  ['UNREVOKED_PARTITIONS', 'unrevoked'],
  ['UNRELEASED_PARTITIONS', 'unreleased'],
]);

/** Share groups log their targets in the same words, and this is the name of their assignor. */
const SHARE_GROUP_ASSIGNOR = 'simple';

export const brokerTargetsLog: LogForm = {
  isWrittenByBroker: true,
  marker: /=MemberAssignment\(| and revokedPartitions=| updated its subscribed /,
  start: (evidence) => ({
    read(line) {
      const groupId = GROUP.exec(line.slice(0, 4000))?.[1];
      if (groupId === undefined) return;
      readTarget(evidence, groupId, line);
      readStep(evidence, groupId, line);
      readSubscription(evidence, groupId, line);
    },
  }),
};

function readTarget(evidence: Evidence, groupId: string, line: string): void {
  const head = TARGET.exec(line);
  if (!head || head[2] === SHARE_GROUP_ASSIGNOR) return;
  const list = line.slice(head.index + head[0].length);
  const entries = [...list.matchAll(MEMBER_TARGET)];
  const members = entries.map(([, memberId, partitions]) => ({
    memberId,
    target: reported(evidence, parsePartitionsByTopicId(partitions)),
  }));
  // A logger may cut the line short, and the map then lacks its closing brace.
  const hasAllMembers = list[entries.reduce((length, [entry]) => length + entry.length, 0)] === '}';
  evidence.addTarget(
    groupId,
    { assignmentEpoch: Number(head[1]), protocol: head.at(2) ?? null, hasAllMembers },
    members,
  );
}

function readStep(evidence: Evidence, groupId: string, line: string): void {
  const [, memberId, epoch, state, ...lists] = STEP.exec(line) ?? [];
  if (!memberId) return;
  // Newer brokers add the epoch in which each partition was assigned, as in `ID-0@3`.
  const [assigned, revoking] = lists.map((list) =>
    reported(evidence, parseDashedPartitions(list.replace(/@-?\d+/g, ''))),
  );
  const step = { memberEpoch: Number(epoch), state: STATES.get(state) ?? null, assigned, revoking };
  evidence.addMemberStep(groupId, { memberId }, step);
}

function readSubscription(evidence: Evidence, groupId: string, line: string): void {
  const match = SUBSCRIPTION.exec(line);
  if (!match) return;
  const topics = match.at(2)?.split(', ').filter(Boolean);
  const subscription = topics ? printedSubscription({ topics }, null, null) : null;
  evidence.addMemberMetadata(groupId, { memberId: match[1], subscription, pattern: match.at(3) || null });
}

/** Reports the topic ids in the list, and returns the list. */
function reported(evidence: Evidence, byTopicId: Partitions): Partitions {
  for (const { topic } of byTopicId) evidence.addTopicId(topic);
  return byTopicId;
}
