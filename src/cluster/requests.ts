// Every request that is ever sent, besides ApiVersions. None of them changes anything.
import type { GroupListing } from '../core/group/model';
import { type Metadata, readMetadataResponse } from '../core/protocol/metadata';
import type { MemberBytes } from '../core/protocol/payload';
import type { Reader } from '../core/protocol/reader';
import type { Writer } from '../core/protocol/writer';

export interface Request<Response> {
  apiName: string;
  apiKey: number;
  versions: [lowest: number, highest: number];
  flexibleFrom: number;
  write(writer: Writer, version: number): void;
  read(reader: Reader, version: number): Response;
}

export const ErrorCode = {
  NONE: 0,
  COORDINATOR_LOAD_IN_PROGRESS: 14,
  GROUP_AUTHORIZATION_FAILED: 30,
} as const;

/** v4 is the first that can say not to create the topics. */
export function metadata(topics: readonly string[]): Request<Metadata> {
  return {
    apiName: 'Metadata',
    apiKey: 3,
    versions: [4, 4],
    flexibleFrom: 9,
    write: (writer) => writer.array(topics, (topic) => writer.string(topic)).int8(0),
    read: readMetadataResponse,
  };
}

/** A broker lists only the groups that it coordinates. */
export const listGroups: Request<{ errorCode: number; groups: GroupListing[] }> = {
  apiName: 'ListGroups',
  apiKey: 16,
  versions: [1, 5],
  flexibleFrom: 3,
  write(writer, version) {
    const filters = Math.max(0, version - 3);
    for (let i = 0; i < filters; i++) writer.array([], () => undefined);
  },
  read(reader, version) {
    reader.int32('throttleTimeMs');
    const errorCode = reader.int16('errorCode');
    const groups = reader.array('groups', () => {
      const group = {
        groupId: reader.string('groupId'),
        protocolType: reader.string('protocolType') || null,
        state: version >= 4 ? reader.string('groupState') : null,
        type: version >= 5 ? reader.string('groupType').toLowerCase() : 'classic',
      };
      reader.taggedFields();
      return group;
    });
    return { errorCode, groups };
  },
};

export interface DescribedGroup {
  errorCode: number;
  groupId: string;
  state: string;
  protocolType: string;
  protocol: string;
  members: MemberBytes[];
}

export function describeGroups(groupIds: readonly string[]): Request<DescribedGroup[]> {
  return {
    apiName: 'DescribeGroups',
    apiKey: 15,
    versions: [1, 5],
    flexibleFrom: 5,
    write(writer, version) {
      writer.array(groupIds, (groupId) => writer.string(groupId));
      if (version >= 3) writer.int8(0);
    },
    read(reader, version) {
      reader.int32('throttleTimeMs');
      return reader.array('groups', () => {
        const group = {
          errorCode: reader.int16('errorCode'),
          groupId: reader.string('groupId'),
          state: reader.string('groupState'),
          protocolType: reader.string('protocolType'),
          protocol: reader.string('protocolData'),
          members: reader.array('members', () => readMember(reader, version)),
        };
        if (version >= 3) reader.int32('authorizedOperations');
        reader.taggedFields();
        return group;
      });
    },
  };
}

function readMember(reader: Reader, version: number): MemberBytes {
  const member = {
    memberId: reader.string('memberId'),
    groupInstanceId: version >= 4 ? reader.nullableString('groupInstanceId') : null,
    clientId: reader.string('clientId'),
    host: reader.string('clientHost'),
    metadata: { bytes: reader.bytes('memberMetadata') ?? new Uint8Array() },
    assignment: { bytes: reader.bytes('memberAssignment') ?? new Uint8Array() },
  };
  reader.taggedFields();
  return member;
}
