// The ways in which leaders find a member's claim. Sticky user data v0 is a list of partitions, and v1 adds a
// generation. A member that writes a layout which its leader does not expect loses its claim.
import { type Cursor, MalformedBytesError } from './cursor';
import type { DenseMember } from './dense-group';
import type { CooperativeClaimFormat, EagerClaimFormat } from './leader-rules';
import type { PartitionSpace } from './partition-space';

/** Sets the member's claim and generation. `userData` is null if the member sent none. `version` is the subscription's. */
export type ClaimReader = (
  member: DenseMember,
  userData: Cursor | null,
  space: PartitionSpace,
  version: number,
) => void;

export const EAGER_READERS: Record<EagerClaimFormat, ClaimReader> = {
  /** Ignores the generation of v1, and throws on any other layout. */
  v0: (member, userData, space) => {
    if (userData?.remaining) member.claim = userData.partitions(space);
  },
  /** User data that is neither v1 nor v0 counts as no claim. */
  'v1-or-v0': (member, userData, space) => {
    if (userData?.remaining) readOrDropClaim(member, () => readV1OrV0(member, userData, space));
  },
  /** Throws even on user data of zero bytes, and on bytes that are left over. */
  'v1-or-v0-else-throw': (member, userData, space) => {
    if (userData) readV1OrV0(member, userData, space);
    if (userData?.remaining) throw new MalformedBytesError();
  },
  v1: readV1,
  /** Expects the version (an int16) that kafka-python 3 writes before its claim. Any other layout counts as no claim. */
  'v1-with-prefix': (member, userData, space) => {
    if (!userData?.remaining) return;
    readOrDropClaim(member, () => {
      const version = userData.int16();
      if (version >= 0) member.claim = userData.partitions(space);
      if (version >= 1) member.generation = userData.int32();
    });
  },
  /** Reads v1, whether or not that version comes before it. */
  'v1-with-optional-prefix': (member, userData, space) => {
    if (userData && userData.remaining >= 2 && userData.int16() !== 1) userData.at -= 2;
    readV1(member, userData, space);
  },
};

/** The claimed partitions are the subscription's ownedPartitions, unless a comment says otherwise. */
export const COOPERATIVE_READERS: Record<CooperativeClaimFormat, ClaimReader> = {
  'no-generation': (member) => {
    member.claim = member.owned;
  },
  subscription: readSubscriptionFields,
  'subscription-or-first-int32': readSubscriptionOrFirstInt32,
  /** From v2 on, only the subscription's generation counts. Before that, the user data counts if it is a bare generation. */
  'by-subscription-version': (member, userData, _space, version) => {
    readSubscriptionFields(member);
    if (version < 2 && userData?.remaining === 4) member.generation = userData.int32();
  },
  /** If the subscription has no generation, the partitions come from the user data too. */
  'subscription-or-sticky-user-data': (member, userData, space, version) => {
    if (member.subscriptionGeneration >= 0) readSubscriptionFields(member);
    else EAGER_READERS['v1-or-v0'](member, userData, space, version);
  },
};

function readSubscriptionFields(member: DenseMember): void {
  member.claim = member.owned;
  member.generation = member.subscriptionGeneration >= 0 ? member.subscriptionGeneration : null;
}

/** The first four bytes are taken as the generation even in sticky user data, where they are a count of topics. */
function readSubscriptionOrFirstInt32(member: DenseMember, userData: Cursor | null): void {
  readSubscriptionFields(member);
  if (member.generation === null && userData) member.generation = userData.remaining >= 4 ? userData.int32() : -1;
}

function readV1OrV0(member: DenseMember, userData: Cursor, space: PartitionSpace): void {
  member.claim = userData.partitions(space);
  member.generation = userData.remaining >= 4 ? userData.int32() : null;
}

function readV1(member: DenseMember, userData: Cursor | null, space: PartitionSpace): void {
  if (!userData?.remaining) return;
  readOrDropClaim(member, () => {
    member.claim = userData.partitions(space);
    member.generation = userData.int32();
  });
}

/** Calls `read`. If the bytes are malformed, the member is left with no claim. */
function readOrDropClaim(member: DenseMember, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof MalformedBytesError)) throw error;
    member.claim = null;
    member.generation = -1;
  }
}
