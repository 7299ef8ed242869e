import { newEvent } from '../core/model/events';
import { idPrefix } from '../core/model/member';
import { EVENT_CAUSES, EVENT_KINDS, type FileLine, type GroupEvent } from '../core/model/model';
import { parseTime, type Time } from '../core/model/time';
import { emptiedEvent } from '../core/protocol/group-record';
import { eventsFromCoordinatorReason, eventFromMemberReason } from '../core/protocol/reasons';
import { baseName } from './base-name';
import type { Complete, Stored } from './format';

/**
 * An older snapshot has no list of events. Its events are rebuilt from its refusals and its rounds' `reason` and
 * `emptiedAt`.
 */
export function readEvents({ events, rounds, refusals }: Stored<'Group'>): GroupEvent[] {
  return events?.flatMap(readEvent) ?? [...rounds.flatMap(eventsOfRound), ...(refusals ?? []).map(refusalEvent)];
}

/**
 * Parses a stored time. Text that is not a time, as in a file that was edited, is kept so that it can still be shown.
 */
export function readTime(text: string | null, clock = 'snapshot'): Time | null {
  if (text === null) return null;
  return { millis: 0, hasDate: false, clock: text, ...parseTime(text, clock), text };
}

/** The file's path is cut to its base name again, as the snapshot may have been edited. */
export function readFileLine(place: Stored<'Place'> | null): Complete<FileLine> | null {
  return place && { file: baseName(place.file), line: place.line };
}

/** An event of a kind that a later release added is left out. */
function readEvent({
  kind,
  cause,
  at,
  clock,
  place,
  seriesAgo,
  ...fields
}: Stored<'Event'>): Complete<GroupEvent> | [] {
  const knownKind = EVENT_KINDS.find((each) => each === kind);
  if (!knownKind) return [];
  const knownCause = EVENT_CAUSES.find((each) => each === cause) ?? null;
  return {
    ...fields,
    seriesAgo,
    kind: knownKind,
    cause: knownCause,
    at: readTime(at, clock),
    where: readFileLine(place),
  };
}

function eventsOfRound({ generation, reason, emptiedAt, at, place }: Stored<'Round'>): GroupEvent[] {
  if (generation === null) return [];
  const before = reason === null ? [] : eventsOfReason(reason, generation);
  return [
    ...before.map((event) => ({ ...event, at: readTime(at), where: readFileLine(place) })),
    ...(emptiedAt === null ? [] : [emptiedEvent({ generation: generation + 1, at: readTime(emptiedAt) })]),
  ];
}

/** A member's reason was stored as "NAME left, saying: WORDS". Any other reason is the coordinator's. */
function eventsOfReason(reason: string, generation: number): GroupEvent[] {
  const match = /^([^]{0,2000}?) (left|rejoined), saying: ([^]*)$/.exec(reason);
  if (!match) return eventsFromCoordinatorReason(reason, generation);
  const [, name, verb, text] = match;
  const who = idPrefix(name) === null ? { clientId: name } : { memberId: name };
  return [
    {
      ...eventFromMemberReason(verb === 'left' ? 'member-left' : 'member-rejoined', text, { ...who, generation }),
      text,
    },
  ];
}

function refusalEvent({ memberId, clientId, protocols, at, place }: Stored<'Refusal'>): GroupEvent {
  return newEvent({
    kind: 'join-refused',
    cause: 'no-common-assignor',
    reportedBy: 'coordinator',
    memberId: memberId || null,
    clientId,
    protocols,
    at: readTime(at),
    where: readFileLine(place),
  });
}
