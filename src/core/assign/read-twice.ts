// Java 2.5.1 to 2.8.2 reads each member's user data while it tests whether all subscriptions are equal, and stops at
// the first that differs. The general algorithm then reads the user data again, from where the first reading ended.
// So the members before that one usually lose their claims under sticky, and their generations under cooperative-sticky.
import type { DenseMember } from './dense-group';
import { inHashOrder, stringHash } from './java-hash';
import type { ClaimReader } from './read-claim';
import { firstDifferingSubscription } from './subscribers';

/** Wraps `readClaim`, so that it reads a second time the user data of the members that meet this fault. */
export function readingTwice(readClaim: ClaimReader, members: readonly DenseMember[]): ClaimReader {
  const ordered = inHashOrder(members, ({ memberId }) => stringHash(memberId), new Set());
  const differing = firstDifferingSubscription(ordered.map(({ topics }) => topics));
  const affected = new Set(ordered.slice(0, Math.max(differing, 0)));
  return (member, userData, space, version) => {
    readClaim(member, userData, space, version);
    if (!affected.has(member)) return;
    member.claim = null;
    member.generation = null;
    readClaim(member, userData, space, version);
  };
}
