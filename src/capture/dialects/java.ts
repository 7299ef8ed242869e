// The Java client from 0.10 on, at INFO and above, with the exceptions that applications print. Kafka Streams, Connect,
// Spring, Logstash and Flink all log through it. forms/java-text.ts reads the assignments in the same lines.
import type { EventCause } from '../../core/model/model';
import { assignorsIn, CONSUMER_PREFIX, GROUP_IN_OLD_MESSAGE } from '../forms/java-context';
import { readHeartbeatDuringRebalance, readRebalanceNoticed } from './client-rows';
import type { Dialect, DialectRow } from './dialect';
import {
  emitIfFirstEvent,
  isPollTimeout,
  onCoordinatorError,
  onCoordinatorLoading,
  onCoordinatorLost,
  onEvicted,
  onFailedCommit,
  onFailedConnection,
  onJoined,
  onJoining,
  onLeave,
  onPollTimeout,
  onRejoin,
  onKip848Transition,
} from './java-events';

/** What a consumer prints as it starts, one setting to a line. */
const SETTING_ROWS: DialectRow[] = [
  { marker: 'client.id = ', pattern: /(?:^|\s)client\.id = (?<client>\S+)\s*$/ },
  { marker: 'group.id = ', pattern: /(?:^|\s)group\.id = (?!null)(?<group>\S+)\s*$/ },
  {
    marker: 'group.protocol = ',
    pattern: /(?:^|\s)group\.protocol = (?<protocol>\w+)\s*$/,
    read: ({ consumer, fields }) => (consumer.usesKip848 = fields.protocol?.toLowerCase() !== 'classic'),
  },
  {
    // The settings are printed in alphabetical order, so the protocol is known by now.
    marker: 'heartbeat.interval.ms = ',
    pattern: /(?:^|\s)heartbeat\.interval\.ms = (?<millis>\d+)\s*$/,
    read: ({ consumer, fields }) => (consumer.heartbeatIntervalMs = consumer.usesKip848 ? null : Number(fields.millis)),
  },
  { marker: 'max.poll.interval.ms = ', pattern: /(?:^|\s)max\.poll\.interval\.ms = (?<pollTimeout>\d+)\s*$/ },
  { marker: 'session.timeout.ms = ', pattern: /(?:^|\s)session\.timeout\.ms = (?<sessionTimeout>\d+)\s*$/ },
  {
    marker: 'partition.assignment.strategy = ',
    read: ({ consumer, text }) => (consumer.protocols = assignorsIn(text) ?? null),
  },
];

const JOIN_ROWS: DialectRow[] = [
  {
    marker: 'rebalance failed due to ',
    pattern: /rebalance failed due to .{0,200}(?:NotCoordinator|CoordinatorNotAvailable)Exception/,
    read({ consumer, emit }) {
      if (!consumer.recentEvents.some(({ kind }) => kind === 'coordinator-unavailable'))
        emit({ kind: 'coordinator-unavailable', cause: 'not-coordinator' });
    },
  },
  { marker: '(Re-)joining group', read: onJoining },
  {
    marker: 'Successfully joined group ',
    pattern:
      /Successfully joined group (?:\S{1,500} )?with generation (?:Generation\{generationId=)?(?<generation>\d+)(?:, memberId='(?<member>.{0,2000}?)', protocol=)?/,
    read: onJoined,
  },
  {
    marker: 'Successfully synced group in generation ',
    pattern: /Successfully synced .{0,40}generationId=(?<generation>\d+), memberId='(?<member>.{0,2000}?)', protocol=/,
    read(line) {
      if (line.consumer.generation !== Number(line.fields.generation)) onJoined(line);
    },
  },
  // The new member id in this line is not remembered, because late reports about the old id may still follow.
  { marker: 'need to re-join with the given member-id: ', read: readRebalanceNoticed },
  { marker: 'Request joining group due to: group is already rebalancing', read: readHeartbeatDuringRebalance },
  { marker: 'Request joining group due to: ', pattern: /Request joining group due to: (?<text>.*)/, read: onRejoin },
  { marker: 'Requesting to re-join the group and trigger rebalance since ', read: onRejoin },
  { marker: 'Need to revoke partitions ', pattern: /Need to revoke .*re-join the group/, read: onRejoin },
  { marker: 'failed since group is rebalancing', read: readHeartbeatDuringRebalance },
  { marker: 'the consumer is undergoing a rebalance', read: readRebalanceNoticed },
  { marker: 'SyncGroup failed: The group began another rebalance', read: readRebalanceNoticed },
  { marker: 'errors.MemberIdRequiredException', read: readRebalanceNoticed },
  { marker: 'errors.RebalanceInProgressException', read: readRebalanceNoticed },
  { marker: 'Revoking previously assigned partitions', read: readRebalanceNoticed },
  { marker: 'Adding newly assigned partitions', read: readRebalanceNoticed },
  { marker: 'Revoke previously assigned partitions', read: readRebalanceNoticed },
];

const LEAVE_ROWS: DialectRow[] = [
  {
    marker: ' sending LeaveGroup request to coordinator ',
    pattern: /Member (?<member>.{1,500}?) sending LeaveGroup request to coordinator (?:.{0,500}? due to (?<text>.*))?/,
    read: onLeave,
    clearsMemberId: true,
  },
  { marker: 'onsumer poll timeout has expired', pattern: /[Cc]onsumer poll timeout has expired/, read: onPollTimeout },
  { marker: 'This member will leave the group because consumer poll timeout', read: onPollTimeout },
  {
    marker: 'configured max.poll.interval.ms, exceeded approximately by ',
    pattern: /Time between subsequent calls.{0,200}? ms\. Member (?<member>\S+) will rejoin/,
    read(line) {
      if (!line.consumer.recentEvents.some(isPollTimeout)) onPollTimeout(line);
    },
  },
];

const FENCING_ROWS: DialectRow[] = [
  'FencedInstanceIdException',
  'UnreleasedInstanceIdException',
  'Get fenced exception for group.instance.id',
  'Caught fenced group.instance.id',
  'group.instance.id gets fenced',
  'has been fenced by another instance',
  'failed due to FENCED_INSTANCE_ID',
  'failed due to unreleased instance id',
  'failed due to fenced instance id',
  'HeartbeatRequest failed because instance id ',
].map((marker) => ({ marker, kind: 'member-fenced' }));

const EVICTION_ROWS: DialectRow[] = [
  { marker: 'Giving away all assigned partitions as lost', read: emitIfFirstEvent('member-evicted') },
  { marker: 'Lost previously assigned partitions', read: emitIfFirstEvent('member-evicted') },
  {
    marker: 'Attempt to heartbeat with ',
    pattern:
      /Attempt to heartbeat with Generation\{generationId=-?\d+, memberId='(?<member>.{0,500}?)', .{0,600}? failed due to (?:UNKNOWN_MEMBER_ID|ILLEGAL_GENERATION)/,
    read: onEvicted,
    clearsMemberId: true,
  },
  {
    marker: 'Attempt to heartbeat failed ',
    pattern: /Attempt to heartbeat failed (?:for )?since (?:member id (?<member>.{0,500}?) ?is not valid|generation)/,
    read: onEvicted,
    clearsMemberId: true,
  },
  {
    marker: 'Attempt to heart beat failed ',
    pattern: /Attempt to heart beat failed .{0,500}?since (?:member id is not valid|generation id is not legal)/,
    read: onEvicted,
  },
  {
    marker: ' failed due to unknown member id',
    pattern: /Attempt to join group (?:\S{1,500} )?failed due to unknown member id, resetting/,
    read: onEvicted,
    clearsMemberId: true,
  },
  {
    marker: 'Group failed: The coordinator is not aware of this member',
    pattern: /(?:Join|Sync)Group failed: (?:.{0,200}memberId='(?<member>[^']{0,500})')?/,
    read: onEvicted,
    clearsMemberId: true,
  },
  {
    marker: 'Resetting generation ',
    pattern: /Resetting generation .{0,20}due to: encountered (?:UNKNOWN_MEMBER_ID|ILLEGAL_GENERATION) from HEARTBEAT/,
    read: onEvicted,
    clearsMemberId: true,
  },
  {
    marker: 'HeartbeatRequest failed ',
    pattern:
      /\w{0,20}HeartbeatRequest failed (?:because|for) member (?<member>\S+) (?:is unknown|because epoch \d+ is fenced)/,
    read: onEvicted,
  },
  ...['errors.UnknownMemberIdException', 'errors.FencedMemberEpochException'].map((marker) => ({
    marker,
    read: onEvicted,
  })),
];

// Some of these messages blame a slow poll. A session timeout gives the same messages, so their events get no cause.
const COMMIT_ROWS: DialectRow[] = [
  {
    marker: 'Failing OffsetCommit request since the consumer is not part of an active group',
    read(line) {
      // A healthy consumer logs this too, if it commits while it is joining.
      if (line.consumer.recentEvents.at(-1)?.kind !== 'rebalance-started') onFailedCommit(line);
    },
  },
  { marker: 'Offset commit cannot be completed since the consumer is not part of an active', read: onFailedCommit },
  { marker: 'Commit cannot be completed since the group has already rebalanced', read: onFailedCommit },
  { marker: 'Commit cannot be completed due to group rebalance', read: onFailedCommit },
  { marker: 'Transaction offset Commit failed due to consumer group metadata mismatch', read: onFailedCommit },
  {
    marker: 'The coordinator is not aware of this member',
    pattern: /Offset ?[Cc]ommit failed .{0,1000}?The coordinator is not aware of this member/,
    kind: 'commit-failed',
    cause: 'unknown-member-id',
  },
  {
    marker: ' occurred while committing offsets for group ',
    pattern: /Error (?:UNKNOWN_MEMBER_ID|ILLEGAL_GENERATION) occurred while committing offsets for group (?<group>\S+)/,
    kind: 'commit-failed',
  },
  { marker: 'OffsetCommit failed with ', pattern: /OffsetCommit failed .{0,1000} fenced/, kind: 'member-fenced' },
];

const JOIN_REFUSALS: [marker: string, cause: EventCause | null][] = [
  ["group member's supported protocols are incompatible", 'no-common-assignor'],
  ['InconsistentGroupProtocolException', 'no-common-assignor'],
  ['InvalidSessionTimeoutException', 'invalid-session-timeout'],
  ['fatal error: The session timeout is not within', 'invalid-session-timeout'],
  ['GroupMaxSizeReachedException', 'group-full'],
  ['The group has reached its maximum size', 'group-full'],
  ['The consumer group has reached its max size', 'group-full'],
  ['already has the configured maximum number of members', 'group-full'],
  ['GroupAuthorizationException', 'not-authorized'],
  ['failed due to group authorization failure', 'not-authorized'],
  ['fatal error: Group authorization failed', 'not-authorized'],
  ['fatal error: Not authorized to access group', 'not-authorized'],
  ['UnsupportedAssignorException', 'protocol-not-supported'],
  ['does not support the new CONSUMER group protocol', 'protocol-not-supported'],
  ['failed due to unsupported version error. Please unset field group.instance.id', null],
  ['JoinGroup failed due to fatal error', null],
  ['Attempt to join group failed due to fatal error', null],
];

const COORDINATOR_ROWS: DialectRow[] = [
  { marker: 'Offset commit failed with a retriable exception', read: emitIfFirstEvent('coordinator-unavailable') },
  { marker: 'Discovered group coordinator ', kind: 'coordinator-found' },
  {
    marker: 'Discovered coordinator ',
    pattern: /Discovered coordinator .{0,500} for group /,
    kind: 'coordinator-found',
  },
  {
    marker: ' is unavailable or invalid',
    pattern: /Group coordinator .{0,500}? is unavailable/,
    read: onCoordinatorLost,
  },
  { marker: 'Marking the coordinator ', pattern: /Marking the coordinator \S.{0,500} dead/, read: onCoordinatorLost },
  { marker: 'Consumer has been disconnected from the group coordinator for ', read: onCoordinatorLost },
  { marker: 'JoinGroup failed: Coordinator ', read: onCoordinatorLoading },
  ...['This is not the correct coordinator', 'The coordinator is not available'].map((error) => ({
    marker: `Group failed: ${error}`,
    pattern: /(?:Join|Sync)Group failed: /,
    read: onCoordinatorError,
  })),
  { marker: 'is either not started or not valid', read: readRebalanceNoticed },
  {
    marker: 'Offset commit failed on partition ',
    pattern:
      /Offset commit failed on partition .{0,500}: (?:This is not the correct coordinator|The coordinator is loading)/,
    kind: 'coordinator-unavailable',
    cause: 'not-coordinator',
  },
  // Producers and brokers log this too, so the line must say that it is a consumer's.
  {
    marker: ' could not be established. ',
    pattern: /(?<=groupId=.{0,500}\] )Connection to node (?<node>-?\d+)/,
    read: onFailedConnection,
  },
];

const KIP_848_ROWS: DialectRow[] = [
  {
    marker: ' cannot be set when group.protocol=',
    pattern: /(?<![\w.])[a-z.]{1,100}(?:, [a-z.]{1,100}){0,10} cannot be set when group\.protocol=/,
    kind: 'join-refused',
    cause: 'invalid-config',
  },
  // The request log has the same words as a JSON value, and its own reader reports them.
  {
    marker: ' is not supported. Supported assignors: ',
    pattern: /(?<!"errorMessage":")ServerAssignor \S{1,200} is not supported/,
    kind: 'join-refused',
    cause: 'protocol-not-supported',
  },
  {
    marker: ' to consumer group because ',
    pattern: /Cannot upgrade (?:the )?classic group (?<group>.{1,500}?) to consumer group/,
    kind: 'join-refused',
    cause: 'migration-refused',
  },
  { marker: ' received heartbeat interval ', pattern: / received heartbeat interval (?<heartbeatInterval>\d+)ms from/ },
  {
    marker: ' transitioned from ',
    pattern:
      /Member (?<member>\S{0,500}) with epoch (?<epoch>-?\d+) transitioned from (?<from>[A-Z_]+) to (?<to>[A-Z_]+)/,
    read: onKip848Transition,
  },
];

const STREAMS_AND_CONNECT_ROWS: DialectRow[] = [
  { marker: 'Detected that the thread is being fenced', kind: 'member-evicted' },
  { marker: 'errors.TaskMigratedException', kind: 'commit-failed' },
  { marker: 'that got migrated to another thread', kind: 'member-evicted' },
  { marker: 'Triggering the followup rebalance scheduled for ', kind: 'member-rejoined', cause: 'planned' },
  {
    marker: ' does not match group assignment ',
    pattern: /Current config state offset -?\d+ does not match group assignment/,
    kind: 'member-rejoined',
    cause: 'config-behind',
  },
  {
    marker: '] Rebalance started',
    pattern: /(?<=\[Worker .{0,1000}\] )(?<text>Rebalance started)/,
    kind: 'rebalance-started',
  },
  { marker: 'worker poll timeout has expired', kind: 'member-left', cause: 'poll-timeout' },
];

export const java: Dialect = {
  library: 'java',
  signature:
    /\[(?:Consumer|Worker) (?:instanceId|clientId)=|org\.apache\.kafka\.(?:clients|common|streams|connect)|o\.a\.k\.|internals\.\w{1,10}Coordinator/,
  // A consumer with no group, such as the one with which Kafka Streams restores its stores, is not a member.
  ignoredLines: /\[(?:Producer|AdminClient) clientId=|, groupId=null\] /,
  commonPatterns: [
    CONSUMER_PREFIX,
    /(?:clientId=|stream-thread \[)(?<handle>[^\s,\]]{1,300}?-StreamThread-\d+)/,
    GROUP_IN_OLD_MESSAGE,
    /Not authorized to access group: (?<group>[^\s'"]{0,500}[^\s'".])/,
  ],
  rows: [
    ...SETTING_ROWS,
    // The consumer ignores an error in the answer to a heartbeat that it sent before its last rebalance.
    { marker: 'Attempt to heartbeat with stale ' },
    ...FENCING_ROWS,
    ...JOIN_REFUSALS.map(([marker, cause]) => joinRefusalRow(marker, cause)),
    ...JOIN_ROWS,
    ...LEAVE_ROWS,
    ...EVICTION_ROWS,
    ...COMMIT_ROWS,
    ...COORDINATOR_ROWS,
    ...KIP_848_ROWS,
    ...STREAMS_AND_CONNECT_ROWS,
  ],
};

function joinRefusalRow(marker: string, cause: EventCause | null): DialectRow {
  return {
    marker,
    read({ consumer, emit }) {
      const timeoutMs = cause === 'invalid-session-timeout' ? consumer.sessionTimeoutMs : null;
      emit({ kind: 'join-refused', cause, timeoutMs, protocols: consumer.protocols });
    },
  };
}
