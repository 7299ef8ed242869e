// kafka-go's Logger and ErrorLogger, and the errors that it returns. An error starts with its code in brackets.
import { REQUEST_TYPE_PATTERNS, errorRows, readFailedConnectionToCoordinator, readLeave } from './client-rows';
import type { Dialect } from './dialect';

export const kafkaGo: Dialect = {
  library: 'kafka-go',
  signature: /\[\d{1,3}\] [A-Z][A-Za-z ]{5,40}: the /,
  commonPatterns: [
    /(?<text>(?:Failed to (?:join|sync|fetch offsets for)|Unable to establish connection to consumer group coordinator for) group (?<group>\S{1,500}): .*)/,
    ...REQUEST_TYPE_PATTERNS,
  ],
  rows: [
    // The answer to a LeaveGroup request changes nothing, as the member is leaving anyway.
    { marker: 'leave group failed for group, ' },
    ...errorRows({
      COORDINATOR_LOAD_IN_PROGRESS: '[14] Group Load In Progress',
      COORDINATOR_NOT_AVAILABLE: '[15] Group Coordinator Not Available',
      NOT_COORDINATOR: '[16] Not Coordinator For Group',
      ILLEGAL_GENERATION: '[22] Illegal Generation',
      INCONSISTENT_GROUP_PROTOCOL: '[23] Inconsistent Group Protocol',
      UNKNOWN_MEMBER_ID: '[25] Unknown Member ID',
      INVALID_SESSION_TIMEOUT: '[26] Invalid Session Timeout',
      GROUP_AUTHORIZATION_FAILED: '[30] Group Authorization Failed',
      GROUP_MAX_SIZE_REACHED: '[81] Group Max Size Reached',
      FENCED_INSTANCE_ID: '[82] Fenced Instance ID',
    }),
    {
      marker: 'Unable to establish connection to consumer group coordinator',
      read: readFailedConnectionToCoordinator,
    },
    {
      marker: ' as member ',
      pattern: /[jJ]oined group (?<group>\S{1,500}) as member (?<member>.{1,1000}?) in generation (?<generation>\d+)/,
      read({ fields, consumer, emit }) {
        // Each join is logged twice, as "joined group" and as "Joined group".
        if (consumer.generation !== Number(fields.generation)) emit({ kind: 'rebalance-completed' });
      },
    },
    { marker: 'entering loop for consumer group, ', pattern: /for consumer group, (?<group>[^\s"\\]{1,500})/ },
    {
      marker: 'Partition changes found, rebalancing group: ',
      pattern: /rebalancing group: (?<group>\S{1,500})\./,
      kind: 'member-rejoined',
      cause: 'metadata-changed',
    },
    {
      marker: 'Leaving group ',
      pattern: /Leaving group (?<group>\S{1,500}), member /,
      read: readLeave,
    },
  ],
};
