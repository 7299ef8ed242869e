// A CSV (RFC 4180) with one row for each partition.
import { UserError } from '../core/errors';
import { partitionLags } from '../core/model/lag';
import { assignedTo, claimOf, targetOf } from '../core/model/member';
import type { Member } from '../core/model/model';
import { ownerLookup } from '../core/model/owners';
import { type Partitions, union } from '../core/model/partitions';
import { groupName, statedGenerationOrEpoch, topicSizes } from '../core/model/round';
import { plural, printable } from '../core/words';
import type { RoundSelection } from './selection';

const HEADER =
  'group,generation,topic,partition,owners,member_id,client_id,instance_id,host,claimants,claimed_at,committed,end,lag';

/** These columns come last, and only if a KIP-848 group has targets, so that the CSV of a classic group stays the same. */
const TARGET_HEADER = ',target_member_id,target_client_id';

/** Damaged bytes can name partition two billion, and every lower partition would then get a row too. */
const MAX_PARTITIONS = 2_000_000;

type FieldValue = string | number | bigint | null | undefined;

export function toCsv(selections: readonly RoundSelection[]): string {
  const hasTargets = selections.some(({ round }) => round?.members.some(targetOf));
  const lines = selections.flatMap((selection) => csvLinesOf(selection, hasTargets));
  return [hasTargets ? HEADER + TARGET_HEADER : HEADER, ...lines, ''].join('\r\n');
}

function csvLinesOf(selection: RoundSelection, hasTargets: boolean): string[] {
  const { group, offsets = [] } = selection;
  // The members of an empty or deleted group are gone, so they are listed only if their round was asked for.
  const areMembersGone = selection.isCurrentState && group.isOutdated && ['Empty', 'Dead'].includes(group.state ?? '');
  const round = areMembersGone ? undefined : selection.round;
  const members = round?.members ?? [];
  const claims = new Map(members.map((member) => [member, claimOf(member, round?.protocol ?? null)]));
  const owned = (member: Member): Partitions => assignedTo(member) ?? [];
  const claimed = (member: Member): Partitions => claims.get(member)?.partitions ?? [];
  const ownersOf = ownerLookup(members, owned);
  const claimantsOf = ownerLookup(members, claimed);
  const targetOwnersOf = ownerLookup(members, (member) => targetOf(member) ?? []);
  const lags = new Map(offsets.map((each) => [each.topic, partitionLags([each])]));
  const showsAllOwners = round ? round.hasAllMembers && members.every(assignedTo) : group.state === 'Empty';

  return union([everyPartition(selection), ...members.map(owned), ...members.map(claimed)]).flatMap(
    ({ topic, partitions }) =>
      partitions.map((partition) => {
        const owners = ownersOf(topic, partition);
        const claimants = claimantsOf(topic, partition);
        const lag = lags.get(topic)?.[partition];
        const cells: FieldValue[] = [
          group.groupId,
          round && statedGenerationOrEpoch(round),
          topic,
          partition,
          owners.length > 0 || showsAllOwners ? owners.length : null,
          ...(['memberId', 'clientId', 'groupInstanceId', 'host'] as const).map((id) =>
            joinValues(owners.map((m) => m[id])),
          ),
          joinValues(claimants.map(({ memberId }) => memberId)),
          joinValues(claimants.map((member) => claims.get(member)?.generation)),
          lag?.committed,
          lag?.end,
          lag?.lag,
        ];
        if (hasTargets) {
          const next = targetOwnersOf(topic, partition);
          cells.push(
            joinValues(next.map(({ memberId }) => memberId)),
            joinValues(next.map(({ clientId }) => clientId)),
          );
        }
        return cells.map(toCsvField).join(',');
      }),
  );
}

/** Every partition of the topics that the group reads or has offsets in, with or without an owner. */
function everyPartition({ group, round, offsets = [] }: RoundSelection): Partitions {
  const sizes = round ? topicSizes(group, round) : [];
  if (sizes.reduce((sum, { count }) => sum + count, 0) > MAX_PARTITIONS) {
    throw new UserError(
      `${groupName(group)} seems to have over ${plural(MAX_PARTITIONS, 'partition')}, too many for a CSV. Export a report or a snapshot.`,
    );
  }
  const committed = offsets.map(({ topic, end }) => ({ topic, count: end.length }));
  return [...sizes, ...committed].map(({ topic, count }) => ({
    topic,
    partitions: Array.from({ length: count }, (_, i) => i),
  }));
}

/**
 * Joins the values of several members into one field. An unknown value is written as "?", so that the nth value in each
 * field of a row belongs to the same member.
 */
function joinValues(items: FieldValue[]): string {
  return items.some((item) => (item ?? '') !== '') ? items.map((item) => item ?? '?').join('; ') : '';
}

/** A quote goes before text that a spreadsheet would run as a formula. Some spreadsheets also start a cell at a semicolon. */
function toCsvField(value: FieldValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = printable(value).replace(/(?<=^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "'");
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
