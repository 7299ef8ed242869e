// An error line or a stack trace is often all that a report holds. It has no bytes, but it says what to suspect.
import { UserError } from '../errors';

/** The input is of no use, but the message is an answer and not a complaint. */
export class ExplainedError extends UserError {}

const DECODE_THEM = 'Inspect the group to see each member’s bytes, or paste them into the decoder.';

const ERRORS: [sign: RegExp, explanation: string][] = [
  [
    /Error reading field 'version'[^]{0,2000}BufferUnderflowException|Buffer underflow while parsing consumer protocol's header/,
    'This error means that Java was given zero bytes where it expected an assignment. A broker sends that to a member that the leader left out of its plan, and shows it to tools during a rebalance. ' +
      'Inspect the group to see who has nothing, and check the leader’s assignor.',
  ],
  [
    /insufficient data to decode packet/,
    'This error means that Sarama ran out of bytes. In a member’s metadata or assignment, they are empty as the group is rebalancing, are in a shorter layout than their version says, or belong to a group that is no consumer group, such as Connect’s. ' +
      DECODE_THEM,
  ],
  [
    /decoding packet: invalid length|^invalid length$|bytes remaining: 4\b/m,
    'This error means that bytes were left over. Most often a version 1 subscription, which ends in a list of owned partitions, was read as version 0. ' +
      'The member is fine: upgrade the library or tool that reads it, such as Sarama or kafka-go.',
  ],
  [
    /assert: rkbuf->rkbuf_rkb/,
    'This error means that librdkafka stopped on bytes that it could not parse, most often another member’s malformed metadata. ' +
      'Inspect the group to find the member with unreadable-metadata, and upgrade librdkafka.',
  ],
  [
    /inconsistent[ _]?group[ _]?protocol|supported protocols are incompatible|group protocol type is incompatible/i,
    'This error means that the coordinator refused a member, as it offers no assignor that all the others do. ' +
      'Inspect the group to see which it uses, and add that to the member’s partition.assignment.strategy. KafkaJS’s RoundRobinAssigner is not the roundrobin of other clients.',
  ],
];

export function explainErrorLine(text: string): string | null {
  return ERRORS.find(([sign]) => sign.test(text))?.[1] ?? null;
}
