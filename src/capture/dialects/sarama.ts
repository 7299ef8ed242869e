// Sarama's logger, and the errors that it returns. It logs no joins, so most of what it shows is in the errors.
import { REQUEST_TYPE_PATTERNS, errorRows, readFailedConnection } from './client-rows';
import type { Dialect } from './dialect';

const COORDINATOR_FOR_GROUP = String.raw`coordinator for (?:consumer ?group )?(?<group>\S{1,500})`;

export const sarama: Dialect = {
  library: 'sarama',
  signature: /\[[sS]arama\]|kafka server: /,
  commonPatterns: [/consumergroup\/(?!session\/)(?<group>[^\s:]{1,500})/, ...REQUEST_TYPE_PATTERNS],
  rows: [
    ...errorRows({
      COORDINATOR_LOAD_IN_PROGRESS: [
        'kafka server: The broker is still loading offsets',
        'kafka server: The coordinator is still loading',
      ],
      COORDINATOR_NOT_AVAILABLE: [
        'kafka server: The coordinator is not available',
        "kafka server: Offset's topic has not yet been created",
      ],
      NOT_COORDINATOR: 'kafka server: Request was for a consumer group that is not coordinated',
      ILLEGAL_GENERATION: 'kafka server: The provided generation id is not',
      INCONSISTENT_GROUP_PROTOCOL: 'kafka server: The provider group protocol type is incompatible',
      UNKNOWN_MEMBER_ID: 'kafka server: The provided member is not known',
      INVALID_SESSION_TIMEOUT: 'kafka server: The provided session timeout is outside',
      GROUP_AUTHORIZATION_FAILED: 'kafka server: The client is not authorized to access this group',
      GROUP_MAX_SIZE_REACHED: 'kafka server: Consumer group The consumer group has reached its max size',
      FENCED_INSTANCE_ID: 'kafka server: The broker rejected this static consumer',
    }),
    {
      marker: 'JoinGroup failed: group instance id ',
      pattern: /JoinGroup failed: group instance id (?<instance>\S{1,500}) has been fenced/,
      kind: 'member-fenced',
    },
    {
      marker: 'client was not authorized to access group ',
      pattern: /client was not authorized to access group (?<group>\S{1,500})/,
      kind: 'join-refused',
      cause: 'not-authorized',
    },
    {
      marker: 'client/coordinator ',
      pattern: new RegExp(`${COORDINATOR_FOR_GROUP} is #\\d`),
      kind: 'coordinator-found',
    },
    {
      marker: 'client/coordinator ',
      pattern: new RegExp(`${COORDINATOR_FOR_GROUP} is not available`),
      kind: 'coordinator-unavailable',
    },
    { marker: 'client/coordinator ', pattern: new RegExp(`requesting ${COORDINATOR_FOR_GROUP} from`) },
    { marker: 'client/coordinator no available broker', kind: 'coordinator-unavailable' },
    {
      marker: 'loop check partition number goroutine find partitions',
      kind: 'member-rejoined',
      cause: 'metadata-changed',
    },
    { marker: 'Failed to connect to broker ', pattern: /to broker \S{1,300}:\d+: /, read: readFailedConnection },
  ],
};
