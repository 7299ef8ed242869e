// Group records as JSON: GroupMetadataMessageFormatter from 3.9, which writes no line ends and gives members' bytes in
// base64, and kafka-dump-log --offsets-decoder from 3.8, which decodes them where it can.
import * as v from 'valibot';
import { printedAssignment, printedSubscription } from '../../core/protocol/printed';
import { fromEpoch } from '../../core/model/time';
import { newestTimeouts } from '../../core/model/timeouts';
import { emptiedEvent } from '../../core/protocol/group-record';
import type { ObservedMember } from '../evidence';
import type { LogForm } from '../form';
import { createTimeIn, fromBase64Leniently } from '../from-text';
import { parseJsonObjectAt } from '../../io/json';

const OptionalString = v.nullish(v.string(), null);
const PartitionsSchema = v.array(v.object({ topic: v.string(), partitions: v.array(v.number()) }));

const MemberSchema = v.object({
  memberId: v.string(),
  groupInstanceId: OptionalString,
  clientId: OptionalString,
  clientHost: OptionalString,
  rebalanceTimeout: v.nullish(v.number()),
  sessionTimeout: v.nullish(v.number()),
  subscription: v.union([
    v.string(),
    v.object({
      topics: v.array(v.string()),
      userData: OptionalString,
      ownedPartitions: v.optional(PartitionsSchema),
      generationId: v.optional(v.number()),
      rackId: v.nullish(v.string()),
    }),
  ]),
  assignment: v.union([v.string(), v.object({ assignedPartitions: PartitionsSchema })]),
});

const RecordValueSchema = v.object({
  data: v.object({
    protocolType: OptionalString,
    generation: v.number(),
    protocol: OptionalString,
    leader: OptionalString,
    currentStateTimestamp: v.optional(v.number(), -1),
    members: v.array(MemberSchema),
  }),
});

const RecordKeySchema = v.object({ data: v.object({ group: v.string() }) });

/** Captures a record's key, and the null value of a tombstone. */
const RECORD_START =
  /key(?:": ?|: )(\{"(?:type|version)": ?"?2"?, ?"data": ?\{"group": ?"(?:[^"\\]|\\.){0,2000}"\}\})(?:(?:, ?"value": ?| payload: )(?=\{)|(, ?"value": ?null| payload: <DELETE>))/g;

export const groupRecordsJson: LogForm = {
  marker: /(?:type|version)\\*": ?\\*"?2\\*"?, ?\\*"data\\*": ?\{\\*"group/,
  start: (evidence) => ({
    read(line) {
      const records = [...line.matchAll(RECORD_START)];
      records.forEach((record, i) => {
        const key = parseJsonObjectAt(record[1], 0);
        if (!v.is(RecordKeySchema, key)) return;
        const isTombstone = record[2] !== undefined;
        if (isTombstone)
          return evidence.addEvent(key.data.group, {
            kind: 'group-deleted',
            reportedBy: 'coordinator',
            at: createTimeIn(line),
          });
        const { success, output } = v.safeParse(
          RecordValueSchema,
          parseJsonObjectAt(line.slice(record.index + record[0].length, records[i + 1]?.index), 0),
        );
        if (!success)
          return void evidence.problems.add(
            `A record in ${evidence.fileName} is cut short, and was passed over. Dump it again.`,
          );
        const { members, currentStateTimestamp, ...known } = output.data;
        const at = fromEpoch(currentStateTimestamp);
        if (members.length === 0) return evidence.addEvent(key.data.group, emptiedEvent({ ...known, at }));
        const seen = members.map((member) => toObservedMember(member, known.protocol));
        const stated = members.map(({ sessionTimeout, rebalanceTimeout }) => ({
          generation: known.generation,
          sessionMs: sessionTimeout,
          rebalanceMs: rebalanceTimeout,
        }));
        evidence.addRound(key.data.group, { ...known, at, hasAllMembers: true }, seen, newestTimeouts(stated));
      });
    },
  }),
};

function toObservedMember(
  {
    subscription,
    assignment,
    clientHost: host,
    memberId,
    groupInstanceId,
    clientId,
  }: v.InferOutput<typeof MemberSchema>,
  protocol: string | null,
): ObservedMember {
  const member: ObservedMember = { memberId, groupInstanceId, clientId, host };
  if (typeof subscription === 'string') {
    member.metadata = { bytes: fromBase64Leniently(subscription) };
  } else {
    const { userData, generationId: generation, rackId: rack, ...fields } = subscription;
    member.subscription = printedSubscription(
      { ...fields, generation, rack },
      protocol,
      userData === null ? null : fromBase64Leniently(userData),
    );
  }
  if (typeof assignment === 'string') member.assignment = { bytes: fromBase64Leniently(assignment) };
  else member.assigned = printedAssignment(assignment.assignedPartitions);
  return member;
}
