import { isDeepStrictEqual } from 'node:util';
import type { Assignment, RawBytes, Sent, Subscription } from '../core/model/model';

type Payload = Sent<Subscription | Assignment>;

/** One assignor for each layout of user data. Null accepts any layout. */
const ASSIGNORS_TO_TRY = [null, 'sticky', 'cooperative-sticky', 'stream', 'range'];

/**
 * Finds the assignor whose layout of user data was used to decode the bytes. That is the round's assignor, unless the
 * bytes came in a message that names no assignor.
 */
export function assignorUsedToDecode(
  sent: Payload,
  protocol: string | null,
  decode: (blob: RawBytes, protocol: string | null) => Payload,
): string | null {
  if (!sent.value?.userData && !sent.fault) return protocol;
  const outcomeOf = ({ value, fault }: Payload): unknown[] => [value?.userData?.layout, fault];
  const found = [protocol, ...ASSIGNORS_TO_TRY].find((assignor) =>
    isDeepStrictEqual(outcomeOf(decode(sent, assignor)), outcomeOf(sent)),
  );
  return found === undefined ? protocol : found;
}
