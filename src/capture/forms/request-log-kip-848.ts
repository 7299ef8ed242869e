// The messages of KIP-848, as a broker's request log prints them.
import * as v from 'valibot';
import { isClassicMemberType, type Kip848Message } from '../../core/protocol/kip-848-messages';

const [CONSUMER_GROUP_HEARTBEAT, CONSUMER_GROUP_DESCRIBE] = [68, 69];

const OptionalString = v.nullish(v.string(), null);
const Numbers = v.array(v.number());
const PartitionsSchema = v.pipe(
  v.array(v.object({ topicId: v.string(), partitions: Numbers })),
  v.transform((list) => list.map(({ topicId, partitions }) => ({ topic: topicId, partitions }))),
);
const DescribedTopicsSchema = v.pipe(
  v.object({ topicPartitions: v.array(v.object({ topicId: v.string(), topicName: v.string(), partitions: Numbers })) }),
  v.transform(({ topicPartitions }) =>
    topicPartitions.map(({ topicName, ...rest }) => ({ topic: topicName, ...rest })),
  ),
);
const MEMBER_FIELDS = {
  memberId: v.string(),
  memberEpoch: v.number(),
  instanceId: OptionalString,
  rackId: OptionalString,
  subscribedTopicNames: v.nullish(v.array(v.string()), null),
  subscribedTopicRegex: OptionalString,
};

const HeartbeatSchema = v.object({
  request: v.object({
    ...MEMBER_FIELDS,
    groupId: v.string(),
    rebalanceTimeoutMs: v.number(),
    serverAssignor: OptionalString,
    topicPartitions: v.nullish(PartitionsSchema, null),
  }),
  response: v.object({
    errorCode: v.number(),
    errorMessage: OptionalString,
    memberId: OptionalString,
    memberEpoch: v.number(),
    heartbeatIntervalMs: v.number(),
    assignment: v.nullish(v.object({ topicPartitions: PartitionsSchema })),
  }),
});

const DescribeSchema = v.object({
  response: v.object({
    groups: v.array(
      v.object({
        errorCode: v.number(),
        groupId: v.string(),
        groupState: v.string(),
        groupEpoch: v.number(),
        assignmentEpoch: v.number(),
        assignorName: v.string(),
        members: v.array(
          v.object({
            ...MEMBER_FIELDS,
            clientId: v.string(),
            clientHost: v.string(),
            assignment: DescribedTopicsSchema,
            targetAssignment: DescribedTopicsSchema,
            memberType: v.optional(v.number(), -1),
          }),
        ),
      }),
    ),
  }),
});

/** The messages in an entry of the log. Empty if the entry is of another API. */
export function kip848MessagesIn(apiKey: number, entry: unknown): Kip848Message[] {
  if (apiKey === CONSUMER_GROUP_HEARTBEAT) return heartbeatIn(entry);
  return apiKey === CONSUMER_GROUP_DESCRIBE ? descriptionIn(entry) : [];
}

function heartbeatIn(entry: unknown): Kip848Message[] {
  const { success, output } = v.safeParse(HeartbeatSchema, entry);
  if (!success) return [];
  const { request, response } = output;
  return [
    {
      kind: 'consumer-group-heartbeat-request',
      groupId: request.groupId,
      memberId: request.memberId,
      memberEpoch: request.memberEpoch,
      groupInstanceId: request.instanceId,
      rack: request.rackId,
      rebalanceTimeoutMs: request.rebalanceTimeoutMs < 0 ? null : request.rebalanceTimeoutMs,
      topics: request.subscribedTopicNames,
      pattern: request.subscribedTopicRegex,
      serverAssignor: request.serverAssignor,
      owned: request.topicPartitions,
    },
    {
      kind: 'consumer-group-heartbeat-response',
      ...response,
      assignment: response.assignment?.topicPartitions ?? null,
    },
  ];
}

function descriptionIn(entry: unknown): Kip848Message[] {
  const { success, output } = v.safeParse(DescribeSchema, entry);
  if (!success) return [];
  const groups = output.response.groups.map(({ groupState, assignorName, members, ...group }) => ({
    ...group,
    state: groupState,
    assignor: assignorName,
    members: members.map((member) => ({
      memberId: member.memberId,
      groupInstanceId: member.instanceId,
      rack: member.rackId,
      memberEpoch: member.memberEpoch,
      clientId: member.clientId,
      host: member.clientHost,
      topics: member.subscribedTopicNames ?? [],
      pattern: member.subscribedTopicRegex || null,
      assigned: member.assignment,
      target: member.targetAssignment,
      isClassic: isClassicMemberType(member.memberType),
    })),
  }));
  return [{ kind: 'consumer-group-describe-response', groups }];
}
