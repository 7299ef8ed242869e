// kafka-python and aiokafka at INFO and above. aiokafka began as a copy of kafka-python, so they share most wordings.
import {
  REQUEST_TYPE_PATTERNS,
  errorRows,
  readFailedConnection,
  readLeave,
  readPollTimeout,
  readHeartbeatDuringRebalance,
} from './client-rows';
import type { Dialect, DialectRow } from './dialect';

/** A full stop or a colon after a group's id belongs to the sentence. */
const GROUP = String.raw`(?<group>[^\s'"]{1,500}?)(?=[.:;]?(?:\s|$))`;

const COMMON_PATTERNS = [
  new RegExp(String.raw`(?:for|[jJ]oin(?:ing|ed)?) group (?!respon|request|failed)${GROUP}`),
  ...REQUEST_TYPE_PATTERNS,
];

const SHARED_ROWS: DialectRow[] = [
  // A commit that fails because a rebalance is under way is normal.
  { marker: 'CommitFailedError', pattern: /RebalanceInProgress/ },
  {
    marker: 'Error sending JoinGroupRequest',
    pattern: /Error sending JoinGroupRequest.{0,100}RequestTimedOutError/,
    kind: 'coordinator-unavailable',
    cause: 'join-timeout',
  },
  { marker: 'Coordinator unknown during heartbeat', kind: 'coordinator-unavailable' },
  {
    marker: 'Heartbeat successful',
    read({ consumer, emit }) {
      if (consumer.recentEvents.at(-1)?.kind === 'coordinator-unavailable') emit({ kind: 'coordinator-found' });
    },
  },
  { marker: 'Heartbeat session expired', kind: 'coordinator-unavailable', cause: 'session-timeout' },
  { marker: 'local member_id was not recognized', kind: 'member-evicted', cause: 'unknown-member-id' },
  {
    marker: ': generation id is not ',
    pattern: /Heartbeat failed for group/,
    kind: 'member-evicted',
    cause: 'stale-generation',
  },
  {
    marker: 'is either not started or not valid',
    pattern: /Heartbeat failed/,
    kind: 'coordinator-unavailable',
    cause: 'not-coordinator',
  },
  ...errorRows({
    COORDINATOR_LOAD_IN_PROGRESS: ['GroupLoadInProgressError', 'CoordinatorLoadInProgressError'],
    COORDINATOR_NOT_AVAILABLE: 'CoordinatorNotAvailableError',
    NOT_COORDINATOR: ['NotCoordinatorForGroupError', 'NotCoordinatorError'],
    ILLEGAL_GENERATION: 'IllegalGenerationError',
    INCONSISTENT_GROUP_PROTOCOL: 'InconsistentGroupProtocolError',
    UNKNOWN_MEMBER_ID: 'UnknownMemberIdError',
    INVALID_SESSION_TIMEOUT: 'InvalidSessionTimeoutError',
    GROUP_AUTHORIZATION_FAILED: 'GroupAuthorizationFailedError',
    GROUP_MAX_SIZE_REACHED: 'GroupMaxSizeReachedError',
    FENCED_INSTANCE_ID: 'FencedInstanceIdError',
  }),
  { marker: 'CommitFailedError', pattern: /CommitFailedError(?::|\(['"])/, kind: 'commit-failed' },
  {
    marker: 'Marking the coordinator dead (node ',
    read({ consumer, emit }) {
      // This line usually follows a line that gave the reason. Together they are one loss of the coordinator.
      const previous = consumer.recentEvents.at(-1);
      if (previous?.kind !== 'coordinator-unavailable' || previous.text?.startsWith('Marking'))
        emit({ kind: 'coordinator-unavailable' });
    },
  },
  {
    marker: 'Discovered coordinator ',
    pattern: /Discovered coordinator [\w-]{1,50} for group/,
    kind: 'coordinator-found',
  },
  { marker: '(Re-)joining group ', kind: 'rebalance-started' },
  {
    marker: "Joined group '",
    pattern: /Joined group '(?<group>.{1,500}?)' \(generation (?<generation>\d+)\) with member_id (?<member>\S+)/,
    kind: 'rebalance-completed',
  },
  { marker: 'because it is rebalancing', pattern: /Heartbeat failed for group /, read: readHeartbeatDuringRebalance },
  // Only the group's id is of use here, for the lines that follow and do not name it.
  { marker: 'Heartbeat failed for group ' },
];

export const kafkaPython: Dialect = {
  library: 'kafka-python',
  signature: /(?<![\w.])kafka\.(?:errors\.|(?:coordinator(?:\.consumer|\.heartbeat)?|conn|client)(?![\w.]))/,
  commonPatterns: COMMON_PATTERNS,
  rows: [
    { marker: 'Consumer poll timeout has expired', pattern: /Consumer poll.{0,200}max_poll_/, read: readPollTimeout },
    { marker: 'Heartbeat poll expired', read: readPollTimeout },
    {
      marker: 'Leaving consumer group ',
      pattern: /Leaving consumer group \(?(?<group>[^\s)]{1,500})(?:\)\.| \(member )/,
      read: readLeave,
    },
    {
      marker: 'Successfully joined group ',
      pattern:
        /Successfully joined group \S{1,500} (?:with generation |<Generation )(?<generation>\d+)(?: \(member_id: (?<member>.{1,1000}?),)?/,
      kind: 'rebalance-completed',
    },
    {
      marker: 'Heartbeat thread started: ',
      pattern:
        /<Heartbeat group_id=(?<group>\S{1,500}) heartbeat_interval_ms=(?<heartbeatInterval>\d+) session_timeout_ms=(?<sessionTimeout>\d+) max_poll_interval_ms=(?<pollTimeout>\d+)/,
    },
    { marker: 'due to fenced id error', pattern: /fenced id error: (?<instance>\S*)/, kind: 'member-fenced' },
    { marker: 'caught fenced group_instance_id', kind: 'member-fenced' },
    {
      marker: 'failed due to unknown member id',
      pattern: /Attempt to join group \S{1,500} failed/,
      kind: 'member-evicted',
      cause: 'unknown-member-id',
    },
    { marker: 'lost membership; forcibly revoking', pattern: /Group (?<group>\S{1,500}) lost/ },
    { marker: 'Offset commit failed: group membership out of date', kind: 'commit-failed' },
    { marker: 'Triggering follow-up rebalance for group ', kind: 'member-rejoined', cause: 'planned' },
    { marker: 'Connect attempt ', pattern: /Connect attempt .{0,500}returned error/, read: readFailedConnection },
    ...SHARED_ROWS,
  ],
};

export const aiokafka: Dialect = {
  library: 'aiokafka',
  signature: /(?<![\w-])aiokafka(?![\w-])/,
  commonPatterns: COMMON_PATTERNS,
  rows: [
    { marker: 'Unable connect to ', read: readFailedConnection },
    { marker: 'LeaveGroup request succeeded', read: readLeave },
    ...SHARED_ROWS,
  ],
};
