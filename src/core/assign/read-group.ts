import { UserError } from '../errors';
import { printable } from '../words';
import { ASSIGNORS } from './assignors';
import { Cursor, MalformedBytesError } from './cursor';
import { type DenseGroup, type DenseMember, leaderError, NONE } from './dense-group';
import { type AssignInput, checkSize, MOST_PARTITIONS } from './input';
import type { LeaderRules } from './leader-rules';
import { PartitionSpace } from './partition-space';
import { Racks } from './racks';
import { type ClaimReader, COOPERATIVE_READERS, EAGER_READERS } from './read-claim';
import { readingTwice } from './read-twice';
import { TopicTable } from './topic-table';

/** Reads the members' subscriptions as this leader would. */
export function readGroup(input: AssignInput, leader: LeaderRules): DenseGroup {
  const table = new TopicTable(Object.keys(input.topics).sort());
  const counts = Int32Array.from(table.names, (name) => input.topics[name]);
  const cursor = new Cursor(table);
  let readClaim = claimReaderFor(input.protocol, leader);
  const members: DenseMember[] = [];
  const numbers = new Map<string, number>();
  let currentMemberId = '';

  try {
    // Only subscribed topics have partitions to give, so every member's topics are read before any claim.
    const userDataOffsets = input.members.map(({ memberId, groupInstanceId = null, metadata }) => {
      currentMemberId = memberId;
      if (cursor.open(metadata).int16() < 0) throw new MalformedBytesError();
      const topics = cursor.topics();
      numbers.set(memberId, members.length);
      members.push({
        memberId,
        groupInstanceId,
        topics,
        owned: NONE,
        claim: null,
        generation: null,
        subscriptionGeneration: -1,
        rack: null,
      });
      if (numbers.size < members.length)
        throw new UserError(`Two members have the id ${printable(memberId)}. Give each its own.`);
      return cursor.at;
    });
    const space = new PartitionSpace(table.names, subscribedCounts(members, counts));
    if (leader.readsUserDataTwice) readClaim = readingTwice(readClaim, members);

    // A memo holds partition numbers, which are the same each time only if every topic has a subscriber.
    const usesMemos = !leader.readsUserDataTwice && counts.every((count, topic) => space.countOf(topic) === count);
    const key = [
      input.protocol,
      leader.eagerClaims,
      leader.cooperativeClaims,
      leader.subscriptionVersion,
      leader.throwsOnShortSubscription,
      leader.throwsOnLongSubscription,
    ].join();

    members.forEach((member, i) => {
      currentMemberId = member.memberId;
      const { metadata, memo } = input.members[i];
      if (usesMemos && memo?.key === key) return void Object.assign(member, memo.fields);
      const version = Math.min(cursor.open(metadata).int16(), leader.subscriptionVersion);
      const length = cursor.open(metadata, userDataOffsets[i]).int32();
      const start = cursor.skip(Math.max(length, 0));
      if (cursor.remaining > 0 && leader.throwsOnLongSubscription) throw new MalformedBytesError();
      if (cursor.remaining > 0 || leader.throwsOnShortSubscription)
        readFieldsAfterUserData(member, cursor, version, space);
      readClaim(member, length < 0 ? null : cursor.open(metadata, start, start + length), space, version);
      if (space.size > space.total) {
        if (!leader.keepsNonexistentPartitions && member.claim)
          member.claim = member.claim.filter((partition) => partition < space.total);
      } else if (usesMemos && memo) {
        const { owned, claim, generation, subscriptionGeneration, rack } = member;
        Object.assign(memo, { key, fields: { owned, claim, generation, subscriptionGeneration, rack } });
      }
    });
    const racks =
      leader.racks === 'none' || leader.racks === 'optional' ? null : Racks.of(members, space, input.replicaRacks);
    return { leader, input, space, members, numbers, racks, caveats: new Set() };
  } catch (error) {
    if (!(error instanceof MalformedBytesError)) throw error;
    throw leaderError(
      leader,
      `would throw, as it cannot read the subscription of ${printable(currentMemberId)} past offset ${cursor.at}. Fix or remove that member.`,
    );
  }
}

function claimReaderFor(protocol: string, leader: LeaderRules): ClaimReader {
  if (protocol === 'sticky') return EAGER_READERS[leader.eagerClaims ?? 'v1-or-v0'];
  if (ASSIGNORS.some(({ name, readsClaims }) => name === protocol && readsClaims))
    return COOPERATIVE_READERS[leader.cooperativeClaims ?? 'no-generation'];
  // Under any other protocol, user data is the application's own and holds no claim.
  return COOPERATIVE_READERS.subscription;
}

function readFieldsAfterUserData(member: DenseMember, cursor: Cursor, version: number, space: PartitionSpace): void {
  if (version >= 1) member.owned = cursor.partitions(space);
  if (version >= 2) member.subscriptionGeneration = Math.max(cursor.int32(), -1);
  if (version >= 3) member.rack = cursor.string();
}

/** For each topic: its partition count, or 0 if no member subscribes to it. */
function subscribedCounts(members: readonly DenseMember[], counts: Int32Array): Int32Array {
  const subscribed = new Int32Array(counts.length);
  let last = NONE;
  for (const { topics } of members) {
    if (topics !== last) for (const topic of topics) if (topic < counts.length) subscribed[topic] = counts[topic];
    last = topics;
  }
  checkSize(
    subscribed.reduce((a, b) => a + b, 0),
    MOST_PARTITIONS,
    'partitions',
  );
  return subscribed;
}
