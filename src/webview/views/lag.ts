import { byLag, formatOffset, type PartitionLag, partitionLags, sumOf, unknownLagInWords } from '../../core/group/lag';
import type { Group, Round, TopicOffsets } from '../../core/group/model';
import { assignedTo, namesOf } from '../../core/group/member';
import { Owners } from '../../core/group/owners';
import { plural, printable } from '../../core/words';
import { applyFilter, NO_MATCH } from './filter';
import { remembering } from './remember';
import { type Range, type Sheet, sheetOf } from './sheet';

const MOST_ROWS = 10_000;

const sorted = new WeakMap<TopicOffsets[], PartitionLag[]>();

function lagsOf({ offsets = [] }: Group): PartitionLag[] {
  if (!sorted.has(offsets)) sorted.set(offsets, partitionLags(offsets).sort(byLag));
  return sorted.get(offsets) ?? [];
}

export function lagSummary(group: Group): string {
  const lags = lagsOf(group);
  const total = sumOf(lags.map(({ lag }) => lag));
  const sum =
    total === null
      ? 'No lag is known.'
      : total === 0n
        ? 'The group has no lag.'
        : `The group is ${formatOffset(total)} ${total === 1n ? 'offset' : 'offsets'} behind.`;
  return `${sum} ${unknownLagInWords(lags) ?? ''}`;
}

/** Lag is of now, so it goes with the members that the group has now. */
const presentOf = remembering((group: Group, round: Round | undefined) => {
  const members = (group.isOutdated ? undefined : round?.members) ?? [];
  const nameOf = namesOf(members);
  return {
    members: members.map(({ memberId }, number) => ({ memberId, name: nameOf(memberId), number })),
    owners: new Owners(members.map((member) => assignedTo(member) ?? [])),
  };
});

export function lag(group: Group, _: Round | undefined, filter: string, range: Range): Sheet {
  const { members, owners } = presentOf(group, group.rounds.at(-1));
  const wanted = applyFilter(
    filter,
    members,
    (group.offsets ?? []).map(({ topic, end }) => [topic, end.length]),
  );
  const [topics, numbers] = [
    new Set(wanted.topics.map(([topic]) => topic)),
    new Set(wanted.members.map(({ number }) => number)),
  ];
  const isByMember = numbers.size < members.length || (filter.trim() !== '' && !wanted.isByTopic);
  const all =
    filter.trim() === ''
      ? lagsOf(group)
      : lagsOf(group).filter(
          ({ topic, partition }) => topics.has(topic) && (!isByMember || numbers.has(owners.ownerOf(topic, partition))),
        );
  const most = Math.max(1, Number(all.at(0)?.lag ?? 0));
  const hasOwners = members.length > 0;
  const numeric = ['Committed', 'End', 'Lag'].map((heading) => ({ heading, isNumber: true }));
  const sheet = sheetOf(
    [{ heading: 'Partition' }, hasOwners && { heading: 'Owner' }, ...numeric, { heading: '' }],
    all.slice(0, MOST_ROWS),
    range,
    ({ topic, partition, ...each }) => {
      const name = `${printable(topic)}-${partition}`;
      const owner = members[owners.ownerOf(topic, partition)] as { name: string } | undefined;
      return {
        id: name,
        name,
        cells: [
          hasOwners && (owner?.name ?? '–'),
          ...[each.committed, each.end, each.lag].map(formatOffset),
          { share: Number(each.lag) / most, text: '' },
        ],
      };
    },
  );
  return {
    ...sheet,
    note:
      all.length === 0
        ? NO_MATCH
        : all.length > MOST_ROWS && `Of ${plural(all.length, 'partition')}, these lag most. Filter to see others.`,
  };
}
