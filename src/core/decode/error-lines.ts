// A bug report often holds only an error line or a stack trace. Such text has no bytes, but it says what to suspect.
import { UserError } from '../errors';

/** The input cannot be decoded, but it is a known error. The message explains that error, so show it as an answer. */
export class ExplainedError extends UserError {}

const DECODE_ADVICE = 'Inspect the group to see each member’s bytes, or paste them into the decoder.';

const KNOWN_ERRORS: [sign: RegExp, explanation: string][] = [
  [
    /Error reading field 'version'[^]{0,2000}BufferUnderflowException|Buffer underflow while parsing consumer protocol's header/,
    'This error means that Java was given zero bytes where it expected an assignment. A broker sends zero bytes to a member that the leader left out of its plan, and to tools during a rebalance. ' +
      'Inspect the group to see who has nothing, and check the leader’s assignor.',
  ],
  [
    /(?:outside buffer bounds|out of range)[^]{0,1000}Decoder\.readInt16[^]{0,500}assignerProtocol/i,
    'This error means that KafkaJS was given zero bytes where it expected an assignment or a subscription. A broker sends zero bytes to a member that the leader left out of its plan, and to tools during a rebalance. ' +
      'Inspect the group to see who has nothing, check the leader’s assignor, and upgrade KafkaJS.',
  ],
  [
    /insufficient data to decode packet/,
    'This error means that Sarama ran out of bytes. In a member’s metadata or assignment, there are three usual causes: the bytes are empty because the group is rebalancing, they are shorter than their version says, or the group is not a consumer group (such as Kafka Connect’s). ' +
      DECODE_ADVICE,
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
    'This error means that the coordinator refused a member, because it offers no assignor that all the other members offer. ' +
      'Inspect the group to see which assignor it uses, and add that one to the member’s partition.assignment.strategy. librdkafka and kafka-python refuse a list with both eager and cooperative assignors, so for that change stop every old member first. KafkaJS’s RoundRobinAssigner is not the roundrobin of other clients.',
  ],
];

export function explainErrorLine(text: string): string | null {
  return KNOWN_ERRORS.find(([sign]) => sign.test(text))?.[1] ?? null;
}
