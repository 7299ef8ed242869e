// The inspect job: who has which partitions, and what is wrong.
import { diagnose } from '../core/diagnose/diagnose';
import { type Code, docsLinkOf, type Finding, type Severity } from '../core/diagnose/finding';
import { changesOf } from '../core/diagnose/history/changes';
import { compareRounds, type RoundComparison, roundOfGeneration } from '../core/diagnose/history/compare';
import { MissingOptionError } from '../core/errors';
import { eventsByRound } from '../core/model/events';
import { lagLookup, partitionLags, sumOfKnownLags } from '../core/model/lag';
import { assignedTo } from '../core/model/member';
import type { EventCause, EventKind, FileLine, Group, GroupEvent, Member, TopicOffsets } from '../core/model/model';
import { type PartitionsByTopic, toRecord } from '../core/model/partitions';
import { generationOf, groupName } from '../core/model/round';
import { RoundCache } from '../core/model/round-cache';
import { durationsOfEvents, durationsOfRounds } from '../report/history';
import { BREACHED, type Gate, isSevereEnough, PASSED, uncheckedGate, unreadSourceGate } from './gates';
import type { SourceGroups } from './job';
import { type OffsetJson, offsetJson, type RoundJson, roundJson, fileLineJson } from './json';

export interface InspectOptions {
  /** The gate is breached by a finding of this severity or worse. */
  failOn?: 'warning' | 'error';
  /** Two generations to compare. */
  compare?: [from: number, to: number];
}

/** One group, with what `inspect` found out about it. */
export interface GroupInspection {
  group: SourceGroups['groups'][number];
  /** The findings of every round, newest round first. */
  findings: Finding[];
  comparison: RoundComparison | null;
  /** The titles of the findings that breach `failOn`. */
  breaches: string[];
  /** Holds what the diagnosis computed, which the table of rebalances needs again. */
  cache: RoundCache;
}

export interface InspectOutcome {
  sourceKind: SourceGroups['kind'];
  groups: GroupInspection[];
  problems: string[];
  gate: Gate | null;
}

export interface InspectResult {
  groups: InspectedGroupJson[];
  problems: string[];
  gate: Gate | null;
}

export interface InspectedGroupJson {
  groupId: string | null;
  state: string | null;
  /** True if even the newest round is over: the group has since begun to rebalance, emptied or been deleted. */
  isOutdated: boolean;
  rounds: RoundJson[];
  events: EventJson[];
  findings: FindingJson[];
  notes: string[];
  lag: LagJson | null;
  comparison?: RoundComparisonJson;
  breaches: string[];
}

export interface EventJson {
  kind: EventKind;
  cause: EventCause | null;
  at: string | null;
  memberId: string | null;
  clientId: string | null;
  generation: number | null;
  /** The line of the source that shows the event. */
  where: FileLine | null;
  text: string | null;
  /** Present on the end of a rebalance whose start is in the same log. */
  durationMs?: number;
}

export interface FindingJson {
  code: Code;
  severity: Severity;
  generation: number | null;
  members: string[];
  partitions: PartitionsByTopic;
  message: string;
  where: FileLine | null;
  /** True if the problem is over: the group has rebalanced since, or is rebalancing now. */
  isPast: boolean;
  /** Set if another finding caused this finding. The value is the code of the other finding. */
  causedBy?: Code;
  /** Where the manual explains the finding. */
  docs: string;
}

export interface LagJson {
  total: OffsetJson;
  /** By member id, for the members of the newest round. */
  members: Record<string, OffsetJson>;
  partitions: { topic: string; partition: number; committed: OffsetJson; end: OffsetJson; lag: OffsetJson }[];
}

/** How the assignment differs between the generations `from` and `to`. */
export interface RoundComparisonJson {
  from: number | null;
  to: number | null;
  /** The number of partitions that changed owner. */
  moved: number;
  /** The fewest moves that reach the best balance. Null if the subscriptions are not known. */
  needed: number | null;
  members: {
    memberId: string;
    status: 'stayed' | 'returned' | 'joined' | 'left';
    lost: PartitionsByTopic;
    gained: PartitionsByTopic;
  }[];
}

export function inspectGroups(source: SourceGroups, options: InspectOptions): InspectOutcome {
  if (options.compare && source.groups.length > 1)
    throw new MissingOptionError('Generations are compared within one group, so name the group.', 'group');
  const groups = source.groups.map((group) => inspectGroup(group, options));
  const gate = options.failOn ? failOnGate(source, groups) : null;
  return { sourceKind: source.kind, groups, problems: source.problems, gate };
}

export function inspectGroup(
  group: Group,
  { failOn, compare }: InspectOptions = {},
  cache = new RoundCache(),
): GroupInspection {
  const comparison = compare
    ? compareRounds(roundOfGeneration(group, compare[0]), roundOfGeneration(group, compare[1]), cache)
    : null;
  const findings = diagnose(group, cache);
  const breaching = failOn ? findings.filter(({ severity }) => isSevereEnough(severity, failOn)) : [];
  return { group, findings, comparison, breaches: breaching.map(({ title }) => title), cache };
}

/** Whether the groups pass `failOn`, breach it, or could not be checked. */
function failOnGate({ kind, groups, problems }: SourceGroups, inspections: GroupInspection[]): Gate {
  const isBreached = inspections.some(({ breaches }) => breaches.length > 0);
  if (!isBreached && problems.length > 0) return unreadSourceGate(problems[0]);
  const unread = groups.find(({ isUnread }) => isUnread);
  if (unread) return uncheckedGate(`${groupName(unread)} was not read`, unread.notes[0]);
  if (isBreached) return BREACHED;
  const unseen = kind === 'capture' && groups.find(lacksEvidenceForGate);
  if (!unseen) return PASSED;
  return uncheckedGate(
    `the source shows no claim or assignment of ${groupName(unseen)}`,
    'Give the leader’s log, an offsets dump or the cluster.',
  );
}

/** Whether the source shows no subscription or assignment of the group, so that finding no problem proves nothing and must not pass a check in a pipeline. It is never true of a snapshot or an empty group. */
function lacksEvidenceForGate({ state, rounds, snapshot }: Group): boolean {
  const hasBytes = ({ subscription, assignment }: Member): boolean => !!(subscription ?? assignment);
  return !snapshot && state !== 'Empty' && !rounds.some(({ members }) => members.some(hasBytes));
}

/** Converts the job's outcome to JSON. */
export function inspectResult({ groups, problems, gate }: InspectOutcome): InspectResult {
  return { groups: groups.map(groupJson), problems, gate };
}

function groupJson({ group, findings, comparison, breaches, cache }: GroupInspection): InspectedGroupJson {
  const { rounds, offsets } = group;
  const changes = changesOf(rounds, cache);
  const events = eventsByRound(group);
  const durations = durationsOfRounds(group);
  const eventDurations = durationsOfEvents(group.events);
  return {
    groupId: group.groupId,
    state: group.state,
    isOutdated: !!group.isOutdated,
    rounds: rounds.map((round, i) =>
      roundJson(round, { change: changes[i], events: events[i], durationMs: durations[i] }),
    ),
    events: group.events.map((event) => eventJson(event, eventDurations.get(event))),
    findings: findings.map(findingJson),
    notes: group.notes,
    lag: offsets ? lagJson(offsets, rounds.at(-1)?.members ?? []) : null,
    ...(comparison && { comparison: comparisonJson(comparison) }),
    breaches,
  };
}

function eventJson(event: GroupEvent, durationMs: number | undefined): EventJson {
  const { kind, cause, at, memberId, clientId, generation, where, text } = event;
  const json = { kind, cause, at: at?.text ?? null, memberId, clientId, generation, where: fileLineJson(where), text };
  return durationMs === undefined ? json : { ...json, durationMs };
}

function findingJson(finding: Finding): FindingJson {
  return {
    code: finding.code,
    severity: finding.severity,
    generation: finding.generation,
    members: finding.members,
    partitions: toRecord(finding.partitions),
    message: [finding.title, ...finding.details].join(' '),
    where: fileLineJson(finding.where),
    isPast: finding.isPast,
    ...(finding.causedBy && { causedBy: finding.causedBy }),
    docs: docsLinkOf(finding.code),
  };
}

function lagJson(offsets: TopicOffsets[], members: Member[]): LagJson {
  const lags = partitionLags(offsets);
  const lagOf = lagLookup(offsets);
  const memberLag = (member: Member): OffsetJson =>
    member.assignment ? offsetJson(lagOf(assignedTo(member) ?? [])) : null;
  return {
    total: offsetJson(sumOfKnownLags(lags.map(({ lag }) => lag))),
    members: Object.fromEntries(members.map((member) => [member.memberId, memberLag(member)])),
    partitions: lags.map(({ topic, partition, committed, end, lag }) => ({
      topic,
      partition,
      committed: offsetJson(committed),
      end: offsetJson(end),
      lag: offsetJson(lag),
    })),
  };
}

function comparisonJson({ from, to, moved, needed, members }: RoundComparison): RoundComparisonJson {
  return {
    from: generationOf(from),
    to: generationOf(to),
    moved,
    needed,
    members: members.map(({ memberId, status, lost, gained }) => ({
      memberId,
      status,
      lost: toRecord(lost),
      gained: toRecord(gained),
    })),
  };
}
