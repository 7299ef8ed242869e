// A broker's own log from 0.10 on, of the old coordinator or the new: when each rebalance happened and why, but not who
// got what. Its "Loaded member" lines only name the group. They come from old records, so they are not present members.
import type { EventCause, EventKind, GroupEvent } from '../../core/model/model';
import { mayBeWithin } from '../../core/model/time';
import { causeIn, eventsFromCoordinatorReason } from '../../core/protocol/reasons';
import type { Dialect, MatchedLine, Row } from './dialect';

const GROUP = '(?<group>.{0,500}?)';
const MEMBER = '(?<member>.{1,500}?)';
const INSTANCE = '(?<instance>.{1,250}?)';
const CLIENT_REASON = '(?:; client reason: (?<clientReason>.*))?';

/** The coordinator logs a change of members, and the rebalance that it causes, within this time. */
const SAME_STEP_MILLIS = 1000;

/** Lines about other groups may come between two lines of one step. */
const MAX_LINES_BETWEEN = 50;

/** A row whose pattern begins at its marker, or with `before` just ahead of it. */
function row(before: string, marker: string, after: string, rest: Omit<Row, 'marker'>): Row {
  return { marker, pattern: new RegExp(before + marker.replace(/[[\].]/g, '\\$&') + after), ...rest };
}

const CLASSIC: Row[] = [
  row(
    '',
    'Preparing to rebalance group ',
    String.raw`${GROUP}(?: in state \w+)? with old generation (?<old>\d+)(?: \(__consumer_offsets-\d+\))?(?: \(reason: (?<text>.*))?`,
    { read: onRebalanceStart },
  ),
  row('', 'Preparing to restabilize group ', String.raw`${GROUP} with old generation (?<old>\d+)`, {
    read: onRebalanceStart,
  }),
  row(
    '',
    'Stabilized group ',
    String.raw`${GROUP} generation (?<generation>\d+)(?: \(__consumer_offsets-\d+\))?(?: with (?<size>\d+) members)?`,
    { read: onStabilized },
  ),
  row(
    '',
    'Assignment received from leader ',
    String.raw`(?:${MEMBER} )??for group ${GROUP} for generation (?<generation>\d+)`,
    { read: onAssignment },
  ),

  // Joins. A member that has only been given an id has not joined yet.
  row('', 'Pending dynamic member with id ', `${MEMBER} joins group ${GROUP} in \\w+ state`, { kind: 'member-joined' }),
  row(
    `groupInstanceId=(?:Some\\()?${INSTANCE}\\)? and`,
    ' unknown member id joins group ',
    `${GROUP} in \\w+ state\\. Replacing previously mapped member ${MEMBER} with this`,
    { kind: 'member-replaced' },
  ),
  row(
    '',
    ' unknown member id joins group ',
    `${GROUP} in (?:\\w+ state|state \\w+)\\. Created a new member id ${MEMBER} (?:for this member )?and add`,
    { kind: 'member-joined' },
  ),
  row('', ' unknown member id joins group ', `${GROUP} in \\w+ state`, { read: onMention }),
  row(
    `Static member (?:Some\\()?${INSTANCE}\\)?(?: of group ${GROUP})?`,
    ' with unknown member id rejoins',
    '(?:.{0,600} old member (?:id )?(?<member>\\S+) will be removed)?',
    { kind: 'member-replaced' },
  ),
  row(
    `memberId=(?<member>\\S{1,500}) for static member with groupInstanceId=${INSTANCE}`,
    ' is fenced by ',
    '(?:current|existing) memberId',
    { kind: 'member-fenced' },
  ),
  row('', 'given member.id ', `${MEMBER} is identified as a known static member (?:Some\\()?${INSTANCE}\\)?,`, {
    kind: 'member-fenced',
  }),

  // Leaves.
  { marker: 'has left group ', pattern: /Pending member .{1,1000}? through explicit `LeaveGroup`/ },
  row(
    `\\[Group ${GROUP}\\] (?:Dynamic |Static )?Member ${MEMBER}(?: with instance id ${INSTANCE})?`,
    ' has left group through explicit ',
    `\`LeaveGroup\` request${CLIENT_REASON}`,
    { read: onLeave },
  ),
  row(
    `Member MemberMetadata\\(memberId=${MEMBER}, groupInstanceId=.{0,2000}?\\)`,
    ' has left group ',
    `${GROUP} through explicit \`LeaveGroup\`(?: request)?${CLIENT_REASON}`,
    { read: onLeave },
  ),
  row(
    `Member(?:\\[group\\.instance\\.id \\S{1,300}, member\\.id)? (?<member>[^\\s\\]]{1,500})\\]? in group ${GROUP}`,
    ' has left, removing it from the group',
    '',
    { kind: 'member-left' },
  ),

  // Removals.
  row(`Member ${MEMBER} in group ${GROUP}`, ' has failed, removing it from the group', '', {
    kind: 'member-removed',
    cause: 'session-timeout',
  }),
  row(`Pending member ${MEMBER} in group ${GROUP}`, ' has been removed after session timeout expiration', '', {
    kind: 'member-removed',
    cause: 'pending-timeout',
  }),
  row(`\\bGroup ${GROUP} removed? (?:dynamic )?`, "members who haven't ", '[a-z ]{1,30}: (?<members>.*)', {
    read: onLateMembers,
  }),
  row(`\\bGroup ${GROUP}`, ' could not complete rebalance because no members rejoined', '', { read: onMention }),

  // The end of a group.
  row(`\\bGroup ${GROUP} with generation (?<generation>\\d+)`, ' is now empty', '', { read: onEmptied }),
  row(`\\bGroup ${GROUP}`, ' transitioned to Dead in generation ', '\\d', { kind: 'group-deleted' }),
  row(`\\bGroup ${GROUP} generation (?<old>\\d+)`, ' is dead and removed', '', {
    read({ emit, fields }) {
      emit({ kind: 'group-emptied', generation: Number(fields.old) + 1, text: null });
      emit({ kind: 'group-deleted' });
    },
  }),
];

const STORAGE: Row[] = [
  row('', 'Failed to write empty metadata for group ', `${GROUP}: `, { read: onFailedWrite }),
  row('', 'Failed to persist metadata for group ', `${GROUP}(?:: | static member )`, { read: onFailedWrite }),
  row('', 'Appending metadata message for group ', `${GROUP} generation \\d+ failed`, { read: onFailedWrite }),
  row('(?:L|Unl)', 'oading group metadata for ', `${GROUP} with generation \\d`, { kind: 'coordinator-moved' }),
  row('', 'Unloading group metadata for generation ', '', { kind: 'coordinator-moved' }),
  row('', 'Unloaded group metadata for group epoch ', '', { kind: 'coordinator-moved' }),
  row('', 'Loaded member MemberMetadata', String.raw`.{0,2000}?\) in group ${GROUP} with generation \d`, {
    read: onMention,
  }),
  row(`groupInstanceId of group ${GROUP}`, ' loaded with member id ', '', { read: onMention }),
  row('', 'Loaded classic group ', `${GROUP} with \\d+ members`, { kind: 'coordinator-moved' }),
  row('', 'Loaded consumer group ', `${GROUP} with \\d+ members`, { kind: 'coordinator-moved' }),
];

const KIP_848_MEMBER = `\\] (?<text>(?:Static )?[Mm]ember (?<member>\\S{1,500})(?: with instance id ${INSTANCE})?`;

const KIP_848: Row[] = [
  row(KIP_848_MEMBER, ' joins the consumer group', '.*)', { read: changesEpoch('member-joined') }),
  row(
    `with instance id ${INSTANCE}`,
    ' re-joins the consumer group',
    '(?:.{0,600} replace the existing member (?<member>[^\\s.]+))?',
    { kind: 'member-replaced' },
  ),
  row(KIP_848_MEMBER, ' temporarily left the consumer group', ')', { read: onMention }),
  row(KIP_848_MEMBER, ' left the consumer group', '.*)', { read: changesEpoch('member-left') }),
  row(KIP_848_MEMBER, ' fenced from the group because ', '(?:its|the (?:classic )?member) session expired.*)', {
    read: changesEpoch('member-removed', 'session-timeout'),
  }),
  row(
    KIP_848_MEMBER,
    ' fenced from the group because ',
    '.{0,30}failed to (?:.{0,50} within (?<timeout>\\d+) ?ms)?.*)',
    {
      read: changesEpoch('member-removed', 'rebalance-timeout'),
    },
  ),
  row(KIP_848_MEMBER, ' fenced from the group because ', '.*)', { read: changesEpoch('member-removed') }),
  row(KIP_848_MEMBER, ' is fenced by existing member ', '.*)', { kind: 'member-fenced' }),
  row(KIP_848_MEMBER, ' cannot join the group because the instance id ', '.*)', { kind: 'member-fenced' }),
  row('', 'Bumped group epoch to ', '(?<generation>\\d+)', { read: onNewEpoch }),
  row('', 'Computed a new target assignment', " for epoch (?<generation>\\d+)(?: with '(?<assignor>[^']{1,200})')?", {
    read: onNewTarget,
  }),
  { marker: 'Converted the classic group to a consumer group', kind: 'protocol-changed' },
  row('', 'Cannot upgrade classic group ', `${GROUP} to consumer group`, {
    kind: 'join-refused',
    cause: 'migration-refused',
  }),
];

export const broker: Dialect = {
  library: null,
  sign: /\[GroupCoordinator[ \]]|kafka\.coordinator\.(?:group\.|Group)|Group ?Metadata ?Manager/,
  context: [/\[GroupId[ =](?<group>.{0,500}?)\] /],
  rows: [...CLASSIC, ...STORAGE, ...KIP_848],
};

/** The line shows that the group exists, and no more. */
function onMention({ evidence, consumer: { groupId } }: MatchedLine): void {
  if (groupId !== null) evidence.addFacts({ groupId });
}

/** The coordinator often logs what a member did just before the rebalance that follows. The two lines are one event. */
function onRebalanceStart({ fields, text, consumer, evidence, emit }: MatchedLine): void {
  const generation = Number(fields.old) + 1;
  const justBefore = consumer.recent.filter(
    (event) => event.generation === null && isChangeOfMembers(event) && isSameStep(event, evidence.at),
  );
  if (fields.text === undefined) {
    for (const event of justBefore) event.generation = generation;
    if (justBefore.length === 0) emit({ kind: 'rebalance-started', generation, text: null });
    return;
  }
  for (const { kind, cause, memberId, text: reason } of eventsFromCoordinatorReason(
    upToClosingBracket(text),
    generation,
  )) {
    const same = justBefore.findLast((event) => event.kind === kind && event.memberId === memberId);
    if (!same) {
      emit({ kind, cause, memberId, generation, text: reason });
      continue;
    }
    // The new coordinator gives the member's own reason only on the earlier line.
    const clientReason = reason?.includes('client reason')
      ? undefined
      : /; client reason: .*/.exec(same.text ?? '')?.[0];
    same.text = evidence.keep(clientReason ? `${reason?.replace(/\.$/, '')}${clientReason}` : reason);
    same.cause ??= cause;
    same.generation = generation;
    same.at = evidence.at;
    same.where = evidence.where;
  }
}

function onStabilized(line: MatchedLine): void {
  const { generation, size } = line.fields;
  endRebalance(line);
  line.emit({ kind: 'rebalance-completed', text: null });
  line.consumer.round = line.evidence.addRound(line.consumer.groupId, {
    generation: Number(generation),
    memberCount: size ? Number(size) : null,
  });
}

function onAssignment({ evidence, consumer, fields }: MatchedLine): void {
  const { groupId, round } = consumer;
  const generation = Number(fields.generation);
  const leader = fields.member ?? null;
  if (round?.generation === generation && round.leader === null) round.leader = leader;
  else evidence.addRound(groupId, { generation, leader });
}

function onEmptied(line: MatchedLine): void {
  endRebalance(line);
  line.emit({ kind: 'group-emptied', text: null });
  line.consumer.recent = [];
}

/** Members that came or went while the rebalance was under way also led to its generation. */
function endRebalance({ consumer: { recent }, fields }: MatchedLine): void {
  const generation = Number(fields.generation);
  const start = recent.findIndex((event) => event.generation === generation);
  if (start < 0) return;
  for (const event of recent.slice(start)) if (isChangeOfMembers(event)) event.generation ??= generation;
}

function onLeave({ fields: { member, clientReason }, text, evidence, emit }: MatchedLine): void {
  const cause = causeIn(clientReason ?? '');
  const pollTimeout = cause === 'poll-timeout' ? /rebalanceTimeoutMs=(\d{1,10})/.exec(text)?.[1] : undefined;
  // From 2.8, the old coordinator logs this after the rebalance that it caused, and even after the end of that.
  const known = evidence.observations
    .slice(-MAX_LINES_BETWEEN)
    .find(({ event }) => event?.kind === 'member-left' && event.memberId === member)?.event;
  if (known) {
    known.timeoutMs ??= Number(pollTimeout) || null;
    return;
  }
  const said = text.slice(text.indexOf(' has left group'));
  emit({ kind: 'member-left', cause, timeoutMs: Number(pollTimeout) || null, text: `Member ${member}${said}` });
}

/** The list is printed as `Set(a, b)` or as `[a, b]`. */
function onLateMembers({ fields, emit }: MatchedLine): void {
  const list = /^\w{0,20}[([]([^)\]]*)/.exec(fields.members ?? '')?.[1] ?? '';
  for (const memberId of list.split(', ').filter(Boolean))
    emit({ kind: 'member-removed', cause: 'rebalance-timeout', memberId });
}

/** A write also fails when the group has just moved to another broker, and that is no fault. */
function onFailedWrite({ text, emit }: MatchedLine): void {
  if (/not the correct coordinator|NOT_COORDINATOR|NotCoordinator/.test(text)) emit({ kind: 'coordinator-moved' });
  else emit({ kind: 'coordinator-unavailable', cause: 'write-failed' });
}

/** A member that goes raises the group's epoch by one. The coordinator logs the new epoch only after a join. */
function changesEpoch(kind: EventKind, cause: EventCause | null = null): Row['read'] {
  return ({ consumer, evidence, emit }) => {
    const epoch = consumer.recent.findLast(({ generation }) => generation !== null)?.generation ?? consumer.generation;
    emit({ kind, cause, generation: kind === 'member-joined' || epoch === null ? null : epoch + 1 });
    if (consumer.groupId !== null) evidence.addFacts({ groupId: consumer.groupId, isKip848: true });
  };
}

function onNewEpoch({ fields, consumer, evidence, emit }: MatchedLine): void {
  const generation = Number(fields.generation);
  const last = consumer.recent.at(-1);
  const isCause = last && isChangeOfMembers(last) && isSameStep(last, evidence.at);
  if (isCause && (last.generation ?? generation) === generation) last.generation = generation;
  else emit({ kind: 'rebalance-started' });
  if (consumer.groupId !== null) evidence.addFacts({ groupId: consumer.groupId, isKip848: true });
}

function onNewTarget({ fields: { assignor }, consumer: { groupId }, evidence, emit }: MatchedLine): void {
  emit({ kind: 'rebalance-completed', protocols: assignor ? [assignor] : null });
  if (groupId !== null) evidence.addFacts({ groupId, isKip848: true });
}

function isChangeOfMembers({ kind, cause }: GroupEvent): boolean {
  return (
    kind === 'member-joined' || kind === 'member-left' || (kind === 'member-removed' && cause !== 'pending-timeout')
  );
}

function isSameStep({ at }: GroupEvent, now: GroupEvent['at']): boolean {
  return mayBeWithin(SAME_STEP_MILLIS, at, now);
}

/** The text follows an opening bracket, and may hold brackets of its own. */
function upToClosingBracket(text: string): string {
  let depth = 1;
  for (let at = 0; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    if (depth === 0) return text.slice(0, at);
  }
  return text;
}
