// What the rules that read events have in common. Their findings are about the group, and not about one round.
import { compareTimes } from '../model/time';
import { type ClientSettings, settingsOf } from '../clients/settings';
import { nameInId } from '../model/member';
import type { Group, GroupEvent } from '../model/model';
import { memberUsesKip848, statedGeneration } from '../model/round';
import { compareNames, listOf, printable } from '../words';
import type { FindingDraft, Finding } from './finding';

/** The name that stays the same when a member joins again. Empty if the event names no member. */
export function memberNameIn({ groupInstanceId, clientId, memberId }: GroupEvent): string {
  return groupInstanceId ?? clientId ?? (memberId === null ? '' : nameInId(memberId));
}

/** For a title: "a, b and c", or "A member". */
export function namesInWords(names: readonly string[], nobody = 'A member'): string {
  const known = [...new Set(names)].filter(Boolean).sort(compareNames);
  return listOf(known.map(printable), 4) || nobody;
}

/** The names of the settings, such as the session timeout, in the client library that these events come from. */
export function clientSettingsFor(group: Group, events: readonly GroupEvent[]): ClientSettings {
  const settings = settingsOf(
    [...new Set(events.map(({ library }) => library))],
    [...new Set(events.map(memberNameIn))],
  );
  // Under KIP-848 the broker sets the session timeout, and a client may not.
  const isKip848 = [...new Set(events.map(({ memberId }) => memberId))].some((id) => memberUsesKip848(group, id));
  return isKip848 ? { ...settings, sessionTimeout: 'the broker’s group.consumer.session.timeout.ms' } : settings;
}

/** The event's time for a sentence: " at 10:02:11". Empty if the time is unknown. */
export function atTime({ at }: Pick<GroupEvent, 'at'>): string {
  return at ? ` at ${printable(at.text)}` : '';
}

/** "It happened at …" for one event, and "It happened 3 times, from … to …" for several. Empty if there is nothing to say. */
export function whenInWords(occurrences: readonly GroupEvent[]): string {
  const inOrder = occurrences.toSorted((a, b) => compareTimes(a.at, b.at) ?? 0);
  const [first, last] = [inOrder[0], inOrder[inOrder.length - 1]];
  if (occurrences.length === 1) return first.at ? `It happened${atTime(first)}.` : '';
  const span = first.at && last.at ? printable(`, from ${first.at.text} to ${last.at.text}`) : '';
  return `It happened ${occurrences.length.toLocaleString('en-US')} times${span}.`;
}

/**
 * After the round in which a cooperative member left, it takes this many rounds until the member has partitions again.
 */
export const ROUNDS_TO_RETURN = 2;

type EventFindingDraft = Pick<FindingDraft, 'code' | 'severity' | 'title'> & {
  details: (string | false | undefined)[];
};

/** `events` are those that show the finding, oldest first. Details that are empty are left out. */
export function findingFromEvents(
  group: Group,
  events: readonly GroupEvent[],
  { details, ...draft }: EventFindingDraft,
): Finding {
  const generation = events.findLast((event) => event.generation !== null)?.generation ?? null;
  const newest = group.rounds.slice(-1).map(statedGeneration).at(0) ?? null;
  const members = events.flatMap(({ memberId }) => memberId ?? []);
  return {
    ...draft,
    details: details.filter((detail): detail is string => !!detail),
    generation,
    round: null,
    isPast: generation !== null && newest !== null && newest > generation + ROUNDS_TO_RETURN,
    members: [...new Set(members.length > 0 ? members.reverse() : events.map(memberNameIn).filter(Boolean))],
    partitions: [],
    where: events.findLast(({ where }) => where)?.where ?? null,
  };
}
