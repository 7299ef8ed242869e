// KafkaJS at INFO and above: its JSON records, the same fields after a message as NestJS prints them, and its errors.
import * as v from 'valibot';
import { idPrefix } from '../../core/model/member';
import { printedAssignment } from '../../core/protocol/printed';
import { parseJson } from '../../io/json';
import {
  REQUEST_TYPE_PATTERNS,
  errorRows,
  readFailedConnection,
  readFailedConnectionToCoordinator,
  readJoinStart,
  structuredFieldPattern,
} from './client-rows';
import type { Dialect, MatchedLine, DialectRow } from './dialect';

const SIGNATURE =
  /logger\\*["']?[:=] ?\\*["']?kafkajs|KafkaJS[A-Z]|\[(?:Connection\] Response|Runner\]|ConsumerGroup\]) /;

const ROWS: DialectRow[] = [
  { marker: 'Consumer has joined the group', pattern: /(?<text>Consumer has joined the group)/, read: readJoin },
  { marker: 'The group is rebalancing, re-joining', kind: 'rebalance-started' },
  { marker: 'The coordinator is not aware of this member, re-joining', read: readEviction, clearsMemberId: true },
  {
    // KafkaJS gives up with this only after all its retries have failed.
    marker: 'Crash: KafkaJSGroupCoordinatorNotFound',
    read: readFailedConnectionToCoordinator,
  },
  ...errorRows({
    COORDINATOR_LOAD_IN_PROGRESS: "The coordinator is loading and hence can't process requests",
    COORDINATOR_NOT_AVAILABLE: ['The group coordinator is not available', 'Failed to find group coordinator'],
    NOT_COORDINATOR: 'This is not the correct coordinator for this group',
    ILLEGAL_GENERATION: 'Specified group generation id is not valid',
    INCONSISTENT_GROUP_PROTOCOL: 'supported protocols are incompatible with those of existing members',
    UNKNOWN_MEMBER_ID: 'The coordinator is not aware of this member',
    INVALID_SESSION_TIMEOUT: 'The session timeout is not within the range allowed by the broker',
    GROUP_AUTHORIZATION_FAILED: 'Not authorized to access group: Group authorization failed',
    GROUP_MAX_SIZE_REACHED: 'The consumer group has reached its max size',
    FENCED_INSTANCE_ID: 'The broker rejected this static consumer since another consumer',
  }),
  { marker: '[Consumer] Stopped', kind: 'member-left', clearsMemberId: true },
  { marker: '[Consumer] Starting' },
  {
    marker: '[Consumer] Crash: ',
    pattern: /Crash: \w{1,60}: Connection (?:error|timeout)/,
    read: readFailedConnection,
  },
  { marker: '[Connection] Connection ', pattern: /Connection (?:error: |timeout)/, read: readFailedConnection },
];

export const kafkaJs: Dialect = {
  library: 'kafkajs',
  signature: SIGNATURE,
  readsJson: true,
  commonPatterns: [
    structuredFieldPattern('groupId', 'group'),
    structuredFieldPattern('memberId', 'member'),
    structuredFieldPattern('leaderId', 'leader'),
    structuredFieldPattern('groupProtocol', 'protocol'),
    // Only the lines of a connection have the client id, and they have no group. So the client id cannot tell consumers
    // apart.
    structuredFieldPattern('clientId', 'connectionClient'),
    /memberAssignment\\*"?: ?(?<assignment>\{[^{}]*\})/,
    /duration\\*"?: ?(?<joinMillis>\d{1,9})\b/,
    new RegExp(`(?<signature>${SIGNATURE.source})`),
    ...REQUEST_TYPE_PATTERNS,
  ],
  rows: ROWS.map((row) => ({ ...row, read: (line) => readWithKafkaJsDefaults(row, line) })),
};

/** Reads a line as its row says, and gives each event the client id, library and text that a KafkaJS record shows. */
function readWithKafkaJsDefaults({ kind, read }: DialectRow, line: MatchedLine): void {
  const { fields, consumer, text } = line;
  const emit: MatchedLine['emit'] = (known) =>
    line.emit({
      clientId: fields.connectionClient ?? idPrefix(consumer.memberId ?? ''),
      // KafkaJS uses Kafka's own sentences for errors, so a bare sentence could be from any client.
      library: fields.signature ? 'kafkajs' : null,
      text: text.split(/\\*"| \{/, 1)[0].slice(0, 300),
      ...known,
    });
  if (read) read({ ...line, emit });
  else if (kind) emit({ kind });
}

const AssignmentSchema = v.record(v.string(), v.array(v.pipe(v.number(), v.integer(), v.minValue(0))));

/** KafkaJS logs no generation, and only the member's own assignment. */
function readJoin(line: MatchedLine): void {
  const { fields, consumer, evidence, emit } = line;
  readJoinStart(line);
  emit({ kind: 'rebalance-completed' });
  const { member: memberId, leader = null, protocol = null } = fields;
  const byTopic = parseJson(fields.assignment?.replaceAll('\\', '') ?? '');
  if (memberId === undefined || !v.is(AssignmentSchema, byTopic)) return;
  const partitions = Object.entries(byTopic).map(([topic, numbers]) => ({ topic, partitions: numbers }));
  evidence.addRound(consumer.groupId, { protocolType: 'consumer', protocol, leader }, [
    { memberId, clientId: idPrefix(memberId), assigned: printedAssignment(partitions) },
  ]);
}

/**
 * KafkaJS first logs this error with no group or member, and then again with both. The first event gets them from the
 * second line.
 */
function readEviction({ consumer, evidence, emit }: MatchedLine): void {
  const previous = evidence.observations.at(-1);
  if (previous?.event?.cause === 'unknown-member-id' && !previous.event.text?.includes('re-joining')) {
    previous.groupId = consumer.groupId;
    previous.event.memberId = consumer.memberId;
  }
  emit({ kind: 'member-evicted', cause: 'unknown-member-id' });
}
