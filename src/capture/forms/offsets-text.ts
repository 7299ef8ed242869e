// Group records as older tools print them. kafka-dump-log to 3.7 has assignments but no subscriptions, and
// GroupMetadataMessageFormatter to 3.8 has only the members.
import * as v from 'valibot';
import { printedAssignment } from '../../core/protocol/printed';
import { newestTimeouts } from '../../core/model/timeouts';
import { emptiedEvent } from '../../core/protocol/group-record';
import type { Evidence } from '../evidence';
import type { LogForm } from '../form';
import { createTimeIn, parseDashedPartitions } from '../from-text';
import { parseJsonObjectAt } from '../../io/json';

const DUMP_LOG_KEY =
  /key: (?:group_metadata::group=(.{0,500}?)|\{"metadata":"(.{0,500}?)"\}) payload: (?=\{|(<DELETE>))/;
/** The tombstone of a group. That of a commit does not match, as its key is in square brackets. */
const FORMATTER_TOMBSTONE = /^([^\s[]\S{0,500})::NULL$/;
const FORMATTER_RECORD =
  /::GroupMetadata\(groupId=(.{0,500}?), generation=(\d+), protocolType=(?:Some\(([^)]{0,200})\)|None), currentState=\w+, members=(.*)/;
const MEMBER =
  /MemberMetadata\(memberId=(.{0,2000}?), (?:groupInstanceId=(?:Some\((.{0,500}?)\)|\w+), )?clientId=(.{0,1000}?), clientHost=(\S*), [^(]*supportedProtocols=List\(([^)]*)\)/g;
const TIMEOUTS = /, sessionTimeoutMs=(\d+), rebalanceTimeoutMs=(\d+),/g;

const PayloadSchema = v.object({
  protocolType: v.nullable(v.string()),
  protocol: v.nullable(v.string()),
  generationId: v.number(),
  assignment: v.string(),
});

export const offsetsText: LogForm = {
  marker: /key: (?:group_metadata::|\{\\*"metadata)|::GroupMetadata\(|::NULL/,
  start: (evidence) => ({
    read(line) {
      readDumpLogLine(evidence, line);
      readFormatterLine(evidence, line);
    },
  }),
};

function readDumpLogLine(evidence: Evidence, line: string): void {
  const key = DUMP_LOG_KEY.exec(line);
  if (!key) return;
  const groupId = key[1] ?? key[2];
  const at = createTimeIn(line);
  if (key[3]) return void evidence.addEvent(groupId, { kind: 'group-deleted', reportedBy: 'coordinator', at });
  const payload = parseJsonObjectAt(line, key.index + key[0].length);
  if (!v.is(PayloadSchema, payload)) return;
  const { protocolType, protocol, generationId: generation, assignment } = payload;
  // User data follows a member's list as hex that has lost its leading zeros, and is of no use.
  const members = assignment
    .slice(1, -1)
    .split(/(?<=\](?::[0-9A-F]{0,100000})?),/)
    .flatMap((entry) => {
      const at = entry.lastIndexOf('=[');
      return at < 0
        ? []
        : {
            memberId: entry.slice(0, at),
            assigned: printedAssignment(parseDashedPartitions(entry.slice(at + 1, entry.lastIndexOf(']')))),
          };
    });
  if (members.length > 0)
    evidence.addRound(groupId, { generation, protocolType, protocol, at, hasAllMembers: true }, members);
  else if (assignment === '{}') evidence.addEvent(groupId, emptiedEvent({ generation, at }));
}

function readFormatterLine(evidence: Evidence, line: string): void {
  const deleted = FORMATTER_TOMBSTONE.exec(line)?.[1];
  if (deleted) return void evidence.addEvent(deleted, { kind: 'group-deleted', reportedBy: 'coordinator' });
  const [, groupId, generation, protocolType = null, list = ''] = FORMATTER_RECORD.exec(line) ?? [];
  if (/^\w*Map\(\)/.test(list))
    return void evidence.addEvent(groupId, emptiedEvent({ generation: Number(generation), at: null }));
  const matches = [...list.matchAll(MEMBER)];
  if (matches.length === 0) return;
  const members = matches.map(([, memberId, groupInstanceId, clientId, host]) => ({
    memberId,
    groupInstanceId,
    clientId,
    host,
  }));
  // A record keeps only the protocol that was chosen.
  const known = {
    generation: Number(generation),
    protocolType,
    protocol: matches[0][5],
    hasAllMembers: /\)(, )?\)\)\)/.test(list),
  };
  const stated = [...list.matchAll(TIMEOUTS)].map(([, session, rebalance]) => ({
    generation: known.generation,
    sessionMs: Number(session),
    rebalanceMs: Number(rebalance),
  }));
  evidence.addRound(groupId, known, members, newestTimeouts(stated));
}
