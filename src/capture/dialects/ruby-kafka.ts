// ruby-kafka at INFO and above, and its exceptions. Karafka 1 and Fluentd's plugin log through it.
import { REQUEST_TYPE_PATTERNS, errorRows, readLeave } from './client-rows';
import type { Dialect } from './dialect';

export const rubyKafka: Dialect = {
  library: 'ruby-kafka',
  signature: /(?<![\w:])Kafka::[A-Z]|ruby-kafka/,
  commonPatterns: [/ group `(?<group>[^`]{1,500})`/, ...REQUEST_TYPE_PATTERNS],
  rows: [
    ...errorRows({
      COORDINATOR_LOAD_IN_PROGRESS: ['Kafka::CoordinatorLoadInProgress', 'Coordinator broker still loading'],
      COORDINATOR_NOT_AVAILABLE: ['Kafka::CoordinatorNotAvailable', 'Group coordinator not available for group `'],
      NOT_COORDINATOR: ['Kafka::NotCoordinatorForGroup', 'Failed to find coordinator for group `'],
      ILLEGAL_GENERATION: 'Kafka::IllegalGeneration',
      INCONSISTENT_GROUP_PROTOCOL: 'Kafka::InconsistentGroupProtocol',
      UNKNOWN_MEMBER_ID: ['Kafka::UnknownMemberId', 'Failed to join group; resetting member id'],
      INVALID_SESSION_TIMEOUT: 'Kafka::InvalidSessionTimeout',
      GROUP_AUTHORIZATION_FAILED: 'Kafka::GroupAuthorizationFailed',
    }),
    {
      marker: '[join_group] Timed out while waiting for response',
      kind: 'coordinator-unavailable',
      cause: 'join-timeout',
    },
    { marker: 'Connection error while trying to join group `', kind: 'coordinator-unavailable' },
    { marker: 'Joining group `', kind: 'rebalance-started' },
    {
      marker: 'Joined group `',
      pattern: /Joined group `.{1,500}?` with member id `(?<member>[^`]{1,1000})`/,
      kind: 'rebalance-completed',
    },
    { marker: 'Leaving group `', read: readLeave, clearsMemberId: true },
  ],
};
