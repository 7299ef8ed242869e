// The records of KIP-848 groups, as kafka-dump-log --offsets-decoder prints them.
import * as v from 'valibot';
import {
  kip848RecordType,
  type Kip848RecordType,
  type Kip848Value,
  type Kip848Values,
} from '../../core/protocol/kip-848-records';
import type { Kip848Record } from '../../core/protocol/recorded-targets';
import { parseJsonObjectAt } from '../../io/json';
import type { LogForm } from '../form';
import { createTimeIn } from '../from-text';

const Integer = v.pipe(v.number(), v.integer());
const OptionalString = v.nullish(v.string(), null);
const Partitions = v.array(v.object({ topicId: v.string(), partitions: v.array(Integer) }));

const DATA_SCHEMAS: { [Type in Kip848RecordType]: v.GenericSchema<unknown, Kip848Values[Type]> } = {
  'group-epoch': v.object({ epoch: Integer }),
  topics: v.object({
    topics: v.array(v.object({ topicId: v.string(), topicName: v.string(), numPartitions: Integer })),
  }),
  member: v.object({
    instanceId: OptionalString,
    rackId: OptionalString,
    clientId: v.string(),
    clientHost: v.string(),
    subscribedTopicNames: v.array(v.string()),
    subscribedTopicRegex: OptionalString,
    rebalanceTimeoutMs: Integer,
    serverAssignor: OptionalString,
    classicMemberMetadata: v.nullish(
      v.object({ sessionTimeoutMs: Integer, supportedProtocols: v.array(v.object({ name: v.string() })) }),
      null,
    ),
  }),
  'target-epoch': v.object({ assignmentEpoch: Integer }),
  'member-target': v.object({ topicPartitions: Partitions }),
  'member-assignment': v.object({
    memberEpoch: Integer,
    state: Integer,
    assignedPartitions: Partitions,
    partitionsPendingRevocation: Partitions,
  }),
  regex: v.object({ topics: v.array(v.string()) }),
};

const KeySchema = v.object({
  data: v.object({ groupId: v.string(), memberId: v.optional(v.string()), regularExpression: v.optional(v.string()) }),
});

const ValueSchema = v.object({ version: v.union([v.literal(0), v.literal('0')]), data: v.unknown() });

/** Captures a record's key and the key's type, up to the start of its value. */
const RECORD_START =
  /key(?:": ?|: )(\{"(?:type|version)": ?"?(\d+)"?, ?"data": ?\{"groupId": ?"(?:[^"\\]|\\.){0,2000}"(?:, ?"\w+": ?"(?:[^"\\]|\\.){0,2000}")?\}\})(?:, ?"value": ?| payload: )?/g;

export const kip848RecordsJson: LogForm = {
  marker: /(?:type|version)\\*": ?\\*"?(?:[3-8]|16)\\*"?, ?\\*"data\\*": ?\{\\*"groupId/,
  start: (evidence) => ({
    read(line) {
      const offset = /\boffset: (\d+) /.exec(line.slice(0, 500))?.[1];
      const records = [...line.matchAll(RECORD_START)];
      records.forEach((record, i) => {
        const type = kip848RecordType(Number(record[2]));
        const key = parseJsonObjectAt(record[1], 0);
        if (!type || !v.is(KeySchema, key)) return;
        const { groupId, memberId, regularExpression } = key.data;
        evidence.addKip848Record(groupId, {
          type,
          subject: memberId ?? regularExpression ?? '',
          value: parseValue(type, line.slice(record.index + record[0].length, records[i + 1]?.index)),
          at: createTimeIn(line),
          offset: offset === undefined ? null : Number(offset),
        });
      });
    },
  }),
};

function parseValue(type: Kip848RecordType, text: string): Kip848Record['value'] {
  if (text.startsWith('<DELETE>') || text.startsWith('null')) return 'deleted';
  const value = text.startsWith('{') ? parseJsonObjectAt(text, 0) : null;
  if (!v.is(ValueSchema, value)) return 'unreadable';
  const { success, output } = v.safeParse(DATA_SCHEMAS[type], value.data);
  return success ? ({ type, data: output } as Kip848Value) : 'unreadable';
}
