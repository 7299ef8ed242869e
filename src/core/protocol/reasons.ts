// The reasons that brokers and clients give for a rebalance, as events. This is the one place that interprets them.
import { newEvent } from '../model/events';
import type { EventCause, EventKind, GroupEvent } from '../model/model';

/** A coordinator's reason begins with what happened. */
const EVENT_KIND_PATTERNS: [RegExp, EventKind][] = [
  [/^Adding new member/i, 'member-joined'],
  [/^(?:removing member .{0,600} on LeaveGroup|explicit .LeaveGroup)/i, 'member-left'],
  [/^error .{0,100}storing group assignment/i, 'coordinator-unavailable'],
  [/^removing/i, 'member-removed'],
  [/^(?:leader .{0,600} re-joining|Updating metadata for)/i, 'member-rejoined'],
];

/** From Kafka 3.2, a coordinator's reason also quotes the member's reason. The first row that matches counts. */
const EVENT_CAUSE_PATTERNS: [RegExp, EventCause][] = [
  [/poll timeout has expired/, 'poll-timeout'],
  [/pro-actively leaving/, 'left-earlier'],
  [/UNKNOWN_MEMBER_ID|member id is not known/, 'unknown-member-id'],
  [/(?:metadata|subscription) has changed/, 'metadata-changed'],
  [/heartbeat expiration/, 'session-timeout'],
  [/pending sync request expiration/, 'rebalance-timeout'],
  [/NOT_COORDINATOR when storing group assignment/, 'not-coordinator'],
  [/storing group assignment/, 'write-failed'],
  [/[Nn]eed to revoke partitions|after revoking what we lost|followup rebalance|probing rebalance/, 'planned'],
];

/** What a member says when it only takes part in a rebalance that something else began. */
const NO_REASON = /^$|rebalancing|given member-id|normal rebalance|rebalance failed|beginning to manage|not provided/;

const MEMBER_ID = /(?<![^\s()[\],])[^\s()[\],]{0,300}-[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** One event for each member that the reason names, or a single event if it names none. */
export function eventsFromCoordinatorReason(text: string, generation: number): GroupEvent[] {
  const kind = EVENT_KIND_PATTERNS.find(([pattern]) => pattern.test(text))?.[1] ?? 'rebalance-started';
  const memberIds = [...new Set(text.slice(0, 2000).match(MEMBER_ID))];
  const known = { kind, cause: causeIn(text), reportedBy: 'coordinator', generation, text } as const;
  return memberIds.length > 0 ? memberIds.map((memberId) => newEvent({ ...known, memberId })) : [newEvent(known)];
}

/** The event has no text if the member's words give no reason. */
export function eventFromMemberReason(
  kind: 'member-left' | 'member-rejoined',
  words: string | null | undefined,
  known: Partial<Pick<GroupEvent, 'memberId' | 'clientId' | 'generation'>>,
): GroupEvent {
  const text = words && !NO_REASON.test(words) ? words.slice(0, 300) : null;
  return newEvent({ kind, cause: causeIn(text ?? ''), reportedBy: 'member', text, ...known });
}

/** For a table: each UUID is cut to its first part, and clauses that say nothing are left out. */
export function shortReason(reason: string): string {
  return reason
    .replace(
      / with group instance ?id (null|None)|; client reason: (not provided|need to re-join with the given.*)/g,
      '',
    )
    .replace(/(?<=-[0-9a-f]{8})(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, '');
}

export function causeIn(text: string): EventCause | null {
  return EVENT_CAUSE_PATTERNS.find(([pattern]) => pattern.test(text))?.[1] ?? null;
}

/** The settings that a client refused because its group.protocol does not allow them. */
export function forbiddenSettingsIn(text: string): { settings: string[]; protocol: string } | undefined {
  const match = /^([a-z., ]{1,500}) cannot be set when group\.protocol=(\w+)/.exec(text);
  return match ? { settings: match[1].split(', '), protocol: match[2].toLowerCase() } : undefined;
}

/** The server assignor that a broker refused, and those that it has. */
export function unsupportedAssignorIn(text: string): { asked: string; supported: string[] } | undefined {
  const match = /ServerAssignor (\S{1,200}) is not supported\. Supported assignors: ([\w-]+(?:, [\w-]+)*)/.exec(text);
  return match ? { asked: match[1], supported: match[2].split(', ') } : undefined;
}

/** The broker words each reason in one way in its log, and in the same way or another in its answer to the member. */
const UPGRADE_OBSTACLE_PATTERNS = [
  [/custom assignor/, 'user-data'],
  [/embedded consumer protocol is malformed/, 'malformed'],
  [/online upgrade is disabled/, 'disabled'],
  [/does not use the consumer embedded protocol/, 'not-a-consumer-group'],
  [/exceeds the consumer group maximum size/, 'too-large'],
] as const;

/** Why a broker refuses to move a classic group to KIP-848. */
export type UpgradeObstacle = (typeof UPGRADE_OBSTACLE_PATTERNS)[number][1];

export function upgradeObstacleIn(text: string): UpgradeObstacle | undefined {
  return UPGRADE_OBSTACLE_PATTERNS.find(([pattern]) => pattern.test(text))?.[1];
}
