import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { FileReader } from '../../src/capture/file-reader';
import { toGroups } from '../../src/capture/groups';
import type { ClassicRound, Group, Kip848Round, Round } from '../../src/core/model/model';
import { newKip848Round, newRound } from '../../src/core/model/round';
import { toMember } from '../../src/core/protocol/payload';
import * as wire from './wire';

export const ROOT = resolve(__dirname, '../..');
export const SAMPLE = join(ROOT, 'media/samples/sticky-stale-claim.log');

const FIXTURES = join(ROOT, 'test/fixtures');
export const FOLDERS = readdirSync(FIXTURES).filter(
  (name) =>
    !name.includes('.') &&
    !['compressed', 'incidents', 'kip-848-histories', 'leaders', 'reports', 'rollouts'].includes(name),
);

export const fixturePath = (path: string) => join(FIXTURES, `${path}.gz`);
export const fixtureBytes = (path: string) => gunzipSync(readFileSync(fixturePath(path)));
export const fixtureText = (path: string) => fixtureBytes(path).toString();

/** The names of a folder's captures. */
export const filesOf = (folder: string) =>
  readdirSync(join(FIXTURES, folder))
    .filter((name) => name.endsWith('.gz'))
    .map((name) => name.slice(0, -3));
export const truthOf = (folder: string) => JSON.parse(readFileSync(join(FIXTURES, folder, 'truth.json'), 'utf8'));

export const byTopic = (list): wire.ByTopic =>
  Object.fromEntries(list.map(({ topic, partitions }) => [topic, partitions]));

/** The first record of each generation that has members. */
export const generationsOf = (folder: string) =>
  truthOf(folder).generations.filter(
    ({ generation, members }, i, all) => members.length > 0 && all[i - 1]?.generation !== generation,
  );

/** The group's records, with each member's bytes in base64. */
export const recordsOf = (folder: string) =>
  JSON.parse(`[${fixtureText(`${folder}/formatter.txt`).trim().replaceAll('}{"key"', '},{"key"')}]`).flatMap(
    ({ value }) => value?.data ?? [],
  );

/** Reads the files in small chunks, so that every test also crosses their edges. */
export function open(...contents: (string | Uint8Array)[]): Group[] {
  const files = contents.map((content, i) => {
    const reader = new FileReader(`file-${i + 1}`, `file-${i + 1}`, i + 1);
    const bytes = Buffer.from(content);
    for (let at = 0; at < bytes.length; at += 4099) reader.push(bytes.subarray(at, at + 4099));
    return reader.end();
  });
  return toGroups(files);
}

export interface MemberSpec extends wire.SubscriptionFields {
  groupInstanceId?: string;
  assigned?: wire.ByTopic;
  assignmentVersion?: number;
  metadata?: Uint8Array;
}

/** A round of members by id, which are also their names. */
export function roundOf(
  protocol: string,
  members: Record<string, MemberSpec>,
  known: Partial<ClassicRound> = {},
): ClassicRound {
  const round = newRound({ protocolType: 'consumer', protocol, hasAllMembers: true, ...known });
  round.members = Object.entries(members).map(
    ([memberId, { groupInstanceId, assigned, assignmentVersion, ...spec }]) => {
      const metadata = { bytes: spec.metadata ?? wire.subscription(spec) };
      return toMember(
        {
          memberId,
          groupInstanceId,
          metadata,
          assignment: assigned && { bytes: wire.assignment(assigned, assignmentVersion) },
        },
        round,
      );
    },
  );
  return round;
}

export const groupOf = (...rounds: Round[]): Group => ({ groupId: 'g', state: null, rounds, events: [], notes: [] });

/** The group as the broker recorded it. Kafka's decoder leaves out the fields that a subscription's version lacks. */
export function recordedGroup(folder: string): Group {
  const partitionCounts = Object.entries<number>(truthOf(folder).topics);
  const specOf = ({ subscription: sent, assignment, groupInstanceId }): MemberSpec => {
    const assigned = byTopic(assignment.assignedPartitions);
    if (typeof sent === 'string') return { topics: [], metadata: Buffer.from(sent, 'base64'), assigned };
    return {
      version: ['ownedPartitions', 'generationId', 'rackId'].filter((field) => field in sent).length,
      topics: sent.topics,
      userData: sent.userData === null ? null : Buffer.from(sent.userData, 'base64'),
      owned: byTopic(sent.ownedPartitions ?? []),
      generation: sent.generationId,
      groupInstanceId,
      assigned,
    };
  };
  return groupOf(
    ...generationsOf(folder).map(({ generation, protocol, leader, members }) => {
      // Java writes assignments in the version that it subscribes with.
      const assignmentVersion = specOf(members.find(({ memberId }) => memberId === leader)).version;
      const specs = Object.fromEntries(
        members.map((member) => [member.memberId, { ...specOf(member), assignmentVersion }]),
      );
      return roundOf(protocol, specs, { generation, leader, partitionCounts });
    }),
  );
}

/** The same members and assignments, in a group that the broker assigns. */
export const asKip848 = ({ protocol, hasAllMembers, partitionCounts, members }: Round, epochs: Partial<Kip848Round>) =>
  newKip848Round({
    ...{ protocol, hasAllMembers, partitionCounts, ...epochs },
    members: members.map((member) => ({ ...member, memberEpoch: null, target: null, pattern: null })),
  });
