// librdkafka, at its default level and with debug=cgrp. Each binding has its own logger and error type, but all of them
// pass on librdkafka's own words.
import {
  REQUEST_TYPE_PATTERNS,
  errorRows,
  errorNameRows,
  readFailedConnectionToCoordinator,
  readJoinStart,
  readPollTimeout,
} from './client-rows';
import type { Dialect, MatchedLine, DialectRow } from './dialect';

const FAILED_CONNECTION_MARKERS = [
  'Connect to ipv',
  'Failed to resolve ',
  'Connection setup timed out',
  ' brokers are down',
];

export const librdkafka: Dialect = {
  library: 'librdkafka',
  signature: /\[thrd:|#consumer-\d|\b(?:Broker|Local): [A-Z]/,
  commonPatterns: [
    /(?<![^\s|["'=(])(?<handle>(?<client>[^\s|["'=(]{1,300})#consumer-\d+)/,
    /(?:Joining group|Group) "(?<group>[^"]{1,500})"/,
    /(?<coordinator>GroupCoordinator)/,
    /\[thrd:[^\]]{0,300}\]: (?<text>.+)/,
    ...REQUEST_TYPE_PATTERNS,
  ],
  rows: [
    {
      marker: 'Application maximum poll interval (',
      pattern: /Application maximum poll interval \((?<timeout>\d+) ?ms\)/,
      read: readPollTimeoutOnce,
      clearsMemberId: true,
    },
    // The tag MAXPOLL comes early in the line, so it is there even if the line is cut.
    { marker: '|MAXPOLL|', read: readPollTimeoutOnce, clearsMemberId: true },
    { marker: 'Local: Maximum application poll interval', read: readPollTimeoutOnce, clearsMemberId: true },
    {
      marker: 'Consumer group session timed out',
      pattern: /Consumer group session timed out(?:.{0,100}? after (?<timeout>\d+) ms)?/,
      read(line) {
        // The line ends with the last error. If that is a failed connection, the member was running but cut off.
        if (line.text.includes('Broker transport failure')) readFailedConnectionToCoordinator(line);
        line.emit({ kind: 'member-left', cause: 'session-timeout' });
      },
      clearsMemberId: true,
    },
    {
      marker: 'JoinGroup response: GenerationId',
      pattern:
        /JoinGroup response: GenerationId (?<generation>\d+),.{0,2000}? my MemberId (?<member>[^,]{1,1000}),[^:]{0,50}: \(no error/,
      kind: 'rebalance-completed',
    },
    {
      // This line does not say whether the answer was an error. An error comes at once, so only a long wait counts.
      marker: 'Received JoinGroupResponse (',
      pattern: /Received JoinGroupResponse \(.{0,60}rtt (?<joinMillis>\d{5,9})\./,
      read(line) {
        readJoinStart(line);
        line.emit({ kind: 'rebalance-completed' });
      },
    },
    { marker: 'Joining group "', kind: 'rebalance-started' },
    {
      marker: 'changed state wait-broker-transport -> up',
      kind: 'coordinator-found',
    },
    {
      marker: 'Broker: Coordinator load in',
      pattern: /JoinGroup (?:response|error): /,
      read({ consumer, emit }) {
        // A new consumer may find its coordinator still loading. That is an outage only if it happens again.
        const tries = consumer.recentEvents.filter(({ kind }) => kind === 'rebalance-started').length;
        if (consumer.generation !== null || tries !== 1)
          emit({ kind: 'coordinator-unavailable', cause: 'not-coordinator' });
      },
    },
    ...errorRows({
      COORDINATOR_LOAD_IN_PROGRESS: ['Broker: Coordinator load in', 'Broker: Group coordinator load in'],
      COORDINATOR_NOT_AVAILABLE: ['Broker: Coordinator not available', 'Broker: Group coordinator not available'],
      NOT_COORDINATOR: 'Broker: Not coordinator',
      ILLEGAL_GENERATION: 'Broker: Specified group generation id',
      INCONSISTENT_GROUP_PROTOCOL: 'Broker: Inconsistent group protocol',
      UNKNOWN_MEMBER_ID: 'Broker: Unknown member',
      INVALID_SESSION_TIMEOUT: 'Broker: Invalid session timeout',
      GROUP_AUTHORIZATION_FAILED: ['Broker: Group authorization failed', 'FindCoordinator response error: Group auth'],
      GROUP_MAX_SIZE_REACHED: 'Broker: Consumer group has reached maximum size',
      FENCED_INSTANCE_ID: 'Broker: Static consumer fenced',
      FENCED_MEMBER_EPOCH: 'Broker: The member epoch is fenced',
      UNRELEASED_INSTANCE_ID: 'Broker: The instance ID is still used',
      UNSUPPORTED_ASSIGNOR: 'Broker: The assignor or its version range',
    }),
    // librdkafka drops the broker's message, which says why the group cannot be upgraded.
    {
      marker: 'Broker: The group id does not exist',
      pattern: /ConsumerGroupHeartbeat fatal error: /,
      kind: 'join-refused',
      cause: 'migration-refused',
    },
    // A code's name is in Python's errors, and with debug=cgrp in the answer to a search for the coordinator.
    ...errorNameRows((code) => [`KafkaError{code=${code}`, `response error: ${code}: `]),
    { marker: 'Local: Group partition assignment lost', kind: 'commit-failed' },
    {
      marker: 'Group failed: Local: ',
      pattern: /(?:Join|Sync)Group failed: Local: .{0,10}[Tt]imed out/,
      kind: 'coordinator-unavailable',
      cause: 'join-timeout',
    },
    { marker: 'KafkaError{code=_WAIT_COORD', kind: 'coordinator-unavailable' },
    {
      marker: ': no coordinator available',
      pattern: /Deferring .{0,50}offset commit/,
      kind: 'coordinator-unavailable',
    },
    { marker: 'Local: Waiting for coordinator', kind: 'coordinator-unavailable' },
    { marker: 'JoinGroup failed: Broker: ', pattern: /JoinGroup failed: Broker: Invalid/, kind: 'join-refused' },
    {
      marker: 'Request in flight (after ',
      pattern: /Timed out (?:Heartbeat|ConsumerGroupHeartbeat|OffsetCommit|SyncGroup)Request in flight/,
      kind: 'coordinator-unavailable',
    },
    { marker: 'Timed out JoinGroupRequest in flight', kind: 'coordinator-unavailable', cause: 'join-timeout' },
    // "localhost" is tried over IPv6 first, and that may fail while all is well.
    { marker: 'Connect to ipv6#[::1]' },
    ...FAILED_CONNECTION_MARKERS.map((marker): DialectRow => ({ marker, read: readFailedConnection })),
  ],
};

/**
 * librdkafka logs a poll timeout at once, and returns it as an error from the next poll. The two reports are one event.
 */
function readPollTimeoutOnce(line: MatchedLine): void {
  const isLogged = (text: string | null | undefined): boolean => !!text?.includes('leaving group');
  const earlier = line.consumer.recentEvents.findLast(({ cause }) => cause === 'poll-timeout');
  if (isLogged(line.text) || !isLogged(earlier?.text)) readPollTimeout(line);
}

/** A producer logs the same lines, so a line counts only if it names a consumer or a group's coordinator. */
function readFailedConnection(line: MatchedLine): void {
  if (line.fields.coordinator) readFailedConnectionToCoordinator(line);
  else if (line.fields.handle) line.emit({ kind: 'broker-unreachable' });
}
