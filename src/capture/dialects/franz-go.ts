// franz-go at INFO and above, through its basic logger or a structured one.
import {
  REQUEST_TYPE_PATTERNS,
  errorNameRows,
  readFailedConnection,
  readLeave,
  structuredFieldPattern,
} from './client-rows';
import type { Dialect } from './dialect';

/** A message ends where its fields begin. Each logger marks that place in its own way. */
const MESSAGE_END = String.raw`(?=; \w+: |\\*"| +\w+=|\t|\\t)`;

const wholeMessagePattern = (words: string): RegExp =>
  new RegExp(String.raw`(?<=^|[^\w-]|\\t)(?<text>${words})${MESSAGE_END}`);

export const franzGo: Dialect = {
  library: 'franz-go',
  signature: /; group: /,
  // A broker's request log has franz-go's words too, as the reason in a JoinGroup request.
  ignoredLines: /requestApiKey/,
  readsJson: true,
  commonPatterns: [
    structuredFieldPattern('group', 'group'),
    structuredFieldPattern('member_id', 'member'),
    structuredFieldPattern('generation', 'generation'),
    // An instance id that is set may be printed as the address of a pointer.
    /instance_id\\*"?[:=] ?\\*"?(?!0x|null|nil)(?<instance>\w[\w.-]{0,300})/,
    /\b(?<text>[A-Z]{3,20}(?:_[A-Z]{2,20}){1,4}: [^"\\]{1,300}?)(?:, \w+: |["\\]|$)/,
    ...REQUEST_TYPE_PATTERNS,
  ],
  rows: [
    // franz-go prints an error as the name of its code, and then Kafka's sentence for it.
    ...errorNameRows((code) => `${code}: `),
    {
      marker: 'join returned UnknownMemberID',
      pattern: wholeMessagePattern('join returned UnknownMemberID, rejoining without a member id'),
      kind: 'member-evicted',
      cause: 'unknown-member-id',
      clearsMemberId: true,
    },
    { marker: 'joining group', pattern: wholeMessagePattern('joining group'), kind: 'rebalance-started' },
    {
      marker: 'instance_id',
      pattern: wholeMessagePattern('joined(?:, balancing group| as leader but unable to balance group[\\w -]{0,50}?)?'),
      kind: 'rebalance-completed',
    },
    { marker: 'leaving group', pattern: wholeMessagePattern('leaving group'), read: readLeave, clearsMemberId: true },
    { marker: 'beginning to manage the ' },
    {
      marker: 'unable to open connection to broker',
      pattern: /(?<text>unable to open connection to broker)/,
      read: readFailedConnection,
    },
    {
      marker: 'heartbeat errored',
      pattern: /heartbeat errored.{0,600}?(?<text>unable to dial|i\/o timeout|connection re(?:fused|set))/,
      kind: 'coordinator-unavailable',
    },
  ],
};
