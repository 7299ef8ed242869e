// Subscriptions and assignments from sources that print their fields instead of giving their bytes.
import type { Assignment, Sent, Subscription } from '../model/model';
import type { Partitions } from '../model/partitions';
import { encodeSubscription, sentSubscription } from './consumer';

type PrintedFields = Pick<Subscription, 'topics'> & Partial<Omit<Subscription, 'userData'>>;

/**
 * Builds a subscription from the fields that a log printed. If `userData` is given, even as null, the result is marked
 * as whole. Otherwise it is marked as known only in part, because a sticky claim is kept in the user data.
 */
export function printedSubscription(
  printed: PrintedFields,
  protocol: string | null,
  userData?: Uint8Array | null,
): Sent<Subscription> {
  const { topics, ownedPartitions = null, generation, rack } = printed;
  const version = printed.version ?? lowestVersionWith(printed);
  const fields = { version, topics, ownedPartitions, generation: generation ?? null, rack: rack ?? null };
  const sent = sentSubscription({ bytes: encodeSubscription(fields, userData ?? null) }, protocol);
  return { ...sent, printed: userData === undefined ? 'in-part' : 'whole' };
}

export function printedAssignment(partitions: Partitions): Sent<Assignment> {
  return {
    bytes: new Uint8Array(),
    value: { version: null, partitions, userData: null },
    fault: null,
    printed: 'whole',
  };
}

/** The lowest subscription version that has all the fields that were printed. */
function lowestVersionWith({ ownedPartitions, generation, rack }: PrintedFields): number {
  if (rack !== undefined) return 3;
  if (generation !== undefined) return 2;
  return ownedPartitions ? 1 : 0;
}
