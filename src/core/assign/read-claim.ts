// Where each leader finds a member's claim. A layout that it does not expect costs the member its stickiness.
import { type Cursor, Malformed } from './cursor';
import type { DenseMember } from './dense-group';
import type { PartitionSpace } from './partition-space';

/** Fills in the member's claim and generation. The cursor is on its user data, if it sent any. */
type Source = (member: DenseMember, userData: Cursor | null, space: PartitionSpace) => void;

export const EAGER_SOURCES = {
  /** Reads v0, passes over a generation, and throws on anything else. */
  'kip-54': (member, userData, space) => {
    if (userData?.remaining) member.claim = userData.partitions(space);
  },
  /** Tries v1, then v0, and then takes the member to have no claim. */
  'kip-341': (member, userData, space) => {
    if (userData?.remaining) orNoClaim(member, () => readSticky(member, userData, space));
  },
  /** Throws on what is neither v1 nor v0, even on zero bytes. */
  sarama: (member, userData, space) => {
    if (userData) readSticky(member, userData, space);
  },
  'v1-only': readV1,
  /** kafka-python 2 reads v1, and kafka-python 3 reads it after a version. */
  python: (member, userData, space) => {
    if (userData && userData.remaining >= 2 && userData.int16() !== 1) userData.at -= 2;
    readV1(member, userData, space);
  },
} satisfies Record<string, Source>;

export const COOPERATIVE_SOURCES = {
  owned: (member) => {
    member.claim = member.owned;
  },
  header: readHeader,
  /** Without a header, it takes the first four bytes of user data, even where they are another client's count of topics. */
  java: (member, userData) => {
    readHeader(member);
    if (member.generation === null && userData) member.generation = userData.remaining >= 4 ? userData.int32() : -1;
  },
  'header-or-user-data': (member, userData, space): void => {
    if (userData && userData.remaining > 4 && member.headerGeneration < 0) readSticky(member, userData, space);
    else COOPERATIVE_SOURCES.java(member, userData);
    member.claim = member.owned;
  },
  'header-or-sticky': (member, userData, space) => {
    if (member.headerGeneration >= 0) readHeader(member);
    else EAGER_SOURCES['kip-341'](member, userData, space);
  },
} satisfies Record<string, Source>;

export type EagerSource = keyof typeof EAGER_SOURCES;
export type CooperativeSource = keyof typeof COOPERATIVE_SOURCES;

function readHeader(member: DenseMember): void {
  member.claim = member.owned;
  member.generation = member.headerGeneration >= 0 ? member.headerGeneration : null;
}

function readSticky(member: DenseMember, userData: Cursor, space: PartitionSpace): void {
  member.claim = userData.partitions(space);
  member.generation = userData.remaining >= 4 ? userData.int32() : null;
}

function readV1(member: DenseMember, userData: Cursor | null, space: PartitionSpace): void {
  if (!userData?.remaining) return;
  orNoClaim(member, () => {
    member.claim = userData.partitions(space);
    member.generation = userData.int32();
  });
}

function orNoClaim(member: DenseMember, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    member.claim = null;
    member.generation = -1;
  }
}
