// The table of a round's members. The terminal and Markdown print it as text, and the panel draws it.
import { formatOffset, lagLookup } from '../core/model/lag';
import {
  assignedTo,
  claimOf,
  isKip848Member,
  isOffTarget,
  namesOf,
  showsClaim,
  sortedByName,
  targetOf,
  usesClassicInKip848,
} from '../core/model/member';
import type { Group, Member, Round } from '../core/model/model';
import { type Partitions, sizeOf } from '../core/model/partitions';
import { generationInWords, isClassic, leaderOf } from '../core/model/round';
import { printable } from '../core/words';
import { partitionsCell } from './partitions';
import { type TextTable, withoutEmptyColumns } from './table';

export interface MemberTable {
  /** Set if the group has emptied, been deleted or begun to rebalance, so that these may not be its members now. */
  outdatedNote: string | null;
  /** The column that holds each row's `generation`. */
  generationColumn: { heading: string; hint: string };
  /** Whether some member of a KIP-848 group has not reached its target. Otherwise targets would repeat the assignments. */
  showsTargets: boolean;
  /** Sorted by name. */
  rows: MemberRow[];
}

export interface MemberRow {
  memberId: string;
  name: string;
  isLeader: boolean;
  /** The member speaks the classic protocol, in a group that has moved to KIP-848. */
  isStillClassic: boolean;
  host: string | null;
  rack: string | null;
  /** The generation of the member's claim, or its epoch under KIP-848, or a word for why there is none. */
  generation: string;
  assigned: Partitions | null;
  /** Under KIP-848, the partitions that the coordinator wants the member to end with. */
  target: Partitions | null;
}

const CLAIMED_AT_COLUMN = {
  heading: 'Claimed at',
  hint: 'The generation of the member’s claim. In a healthy group, it is one less than the group’s generation.',
};

const EPOCH_COLUMN = {
  heading: 'Epoch',
  hint: 'The member’s epoch. It catches up with the group’s once the member has revoked the partitions that it must.',
};

export function memberTable(group: Group, round: Round): MemberTable {
  const nameOf = namesOf(round.members);
  return {
    outdatedNote: group.isOutdated ? outdatedNote(group, round) : null,
    generationColumn: isClassic(round) ? CLAIMED_AT_COLUMN : EPOCH_COLUMN,
    showsTargets: round.members.some(isOffTarget),
    rows: sortedByName(round.members, nameOf).map((member) => ({
      memberId: member.memberId,
      name: nameOf(member.memberId),
      isLeader: member.memberId === leaderOf(round),
      isStillClassic: usesClassicInKip848(member),
      host: member.host,
      rack: member.subscription?.value?.rack ?? null,
      generation: claimedGenerationOrEpochCell(member, round.protocol),
      assigned: assignedTo(member),
      target: targetOf(member),
    })),
  };
}

/**
 * Gives the lag of a member's partitions, as text. Null if no lag can be shown: offsets describe the group as it is now,
 * so they say nothing about the members of a round that is over.
 */
export function memberLagFormatter(group: Group, round: Round): ((assigned: Partitions | null) => string) | null {
  if (!group.offsets || group.isOutdated || round !== group.rounds.at(-1)) return null;
  const lagOf = lagLookup(group.offsets);
  return (assigned) => formatOffset(assigned && lagOf(assigned));
}

export function memberTableAsText(
  group: Group,
  round: Round,
  { showsHosts }: { showsHosts: boolean },
): TextTable & Pick<MemberTable, 'outdatedNote'> {
  const table = memberTable(group, round);
  const lagOf = memberLagFormatter(group, round);
  const hasHosts = showsHosts && table.rows.some(({ host }) => host);
  const hasRacks = table.rows.some(({ rack }) => rack);
  const header = ['Member', 'Host', 'Rack', table.generationColumn.heading, 'Load', 'Lag', 'Assignment', 'Target'];
  const rows = table.rows.map(({ name, isLeader, isStillClassic, host, rack, generation, assigned, target }) => [
    name + (isLeader ? ' (leader)' : '') + (isStillClassic ? ' (classic)' : ''),
    hasHosts ? (host ?? '–') : '',
    hasRacks ? (rack ?? '–') : '',
    generation,
    assigned ? String(sizeOf(assigned)) : '?',
    lagOf ? lagOf(assigned) : '',
    partitionsCell(assigned, 'none'),
    table.showsTargets ? partitionsCell(target, 'none') : '',
  ]);
  return { ...withoutEmptyColumns({ header, rows }), outdatedNote: table.outdatedNote };
}

/** Says that the members of the round are no longer the group's members. */
function outdatedNote({ state }: Group, round: Round): string {
  const which = generationInWords(round) ?? 'an earlier generation';
  const now = state === null ? 'The group has changed since.' : `The group is now ${printable(state)}.`;
  return `These were the members in ${which}, which is over. ${now}`;
}

function claimedGenerationOrEpochCell(member: Member, protocol: string | null): string {
  if (isKip848Member(member)) return String(member.memberEpoch ?? 'unknown');
  const claim = claimOf(member, protocol);
  if (typeof claim?.generation === 'number') return String(claim.generation);
  if (!showsClaim(member)) return 'unknown';
  return claim ? 'missing' : 'no claim';
}
