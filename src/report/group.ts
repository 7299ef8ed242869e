// Sentences about a group as a whole.
import { groupKindLabel } from '../core/model/kind';
import { assignedTo, usesClassicInKip848 } from '../core/model/member';
import type { Group, GroupListing, Origin, Round } from '../core/model/model';
import { currentOwnersIn, ownersIn } from '../core/model/owners';
import { RoundCache } from '../core/model/round-cache';
import { generationInWords, isClassic } from '../core/model/round';
import { plural, printable } from '../core/words';

/**
 * What to say when a cluster lists no groups. A broker lists only the groups that the user may describe, so a missing
 * permission looks like an empty cluster.
 */
export const NO_GROUPS =
  'The cluster lists no groups. Start a consumer, or ask for the Describe permission on its group.';

export const REDACTION_NOTE = 'Names are replaced. Assignors hash and sort names, so a replay or a preview may differ.';

/** "Stable · sticky · generation 5 · 3 members · 9 partitions", without the parts that are unknown. */
export function headline(group: Group, round: Round | undefined, cache = new RoundCache()): string {
  const isNewest = round === group.rounds.at(-1);
  const parts = [isNewest && group.state];
  if (round) {
    const classicCount = round.members.filter(usesClassicInKip848).length;
    parts.push(
      isNewest && !!group.isOutdated && 'last stable view',
      !isClassic(round) && 'KIP-848',
      round.protocol,
      generationInWords(round),
      memberCountInWords(round),
      classicCount > 0 && `${classicCount.toLocaleString('en-US')} still classic`,
      round.members.some(assignedTo) && plural(partitionCountOf(round, cache), 'partition'),
    );
  } else if (group.events.length > 0) {
    parts.push(plural(group.events.length, 'event'), 'no completed rebalance');
  }
  return printable(parts.filter(Boolean).join(' · '));
}

/** Under KIP-848, a partition that is on its way to a new owner is in a target and in no assignment. */
function partitionCountOf(round: Round, cache: RoundCache): number {
  return Math.max(currentOwnersIn(round, cache).partitionCount, ownersIn(round, cache).partitionCount);
}

function memberCountInWords({ members, hasAllMembers, memberCount }: Round): string | null {
  if (members.length > 0) return plural(members.length, 'member') + (hasAllMembers ? '' : ' seen');
  return memberCount === null ? null : plural(memberCount, 'member');
}

/** When and where a snapshot was taken: "2026-01-31T09:00:00Z from the cluster prod". */
export function originInWords({ takenAt, kind, name }: Origin): string {
  if (name === null) return printable(`${takenAt} from a ${kind}`);
  return printable(`${takenAt} from ${kind === 'cluster' ? 'the cluster ' : ''}${name}`);
}

/** For a list of groups: "sticky", "KIP-848 uniform" or "Connect". */
export function protocolInWords(
  listing: Pick<GroupListing, 'type' | 'protocolType'>,
  protocol?: string | null,
): string {
  const kind = groupKindLabel(listing, protocol);
  const isConsumerGroup = kind === null || listing.type === 'consumer';
  return printable([kind, isConsumerGroup && protocol].filter(Boolean).join(' '));
}

/** Whether a preview is exact, in a word. A caveat is a reason why the real result may differ. */
export function exactnessOf({ caveats }: { caveats: string[] }): 'exact' | 'approximate' {
  return caveats.length === 0 ? 'exact' : 'approximate';
}
