// The Lag tab.
import { type PartitionLag, partitionLags } from '../../core/model/lag';
import { assignedTo, namesOf } from '../../core/model/member';
import type { Group, PartitionCounts, Round } from '../../core/model/model';
import { Owners } from '../../core/model/owners';
import { plural } from '../../core/words';
import { LAG_HEADER, lagInWords, lagRow, worstLags } from '../../report/lag';
import { applyFilter, NO_MATCH } from './filter';
import type { LoadedGroup } from './loaded-group';
import { type RowRange, type TableData, tableOf } from './table';

const MAX_ROWS = 10_000;

interface CurrentMembers {
  /** `index` is the number by which `owners` knows the member. */
  members: { memberId: string; name: string; index: number }[];
  owners: Owners;
}

export function lagSummary(loaded: LoadedGroup): string {
  return lagInWords(lagsOf(loaded));
}

export function lagByPartition(loaded: LoadedGroup, _: Round | undefined, filter: string, range: RowRange): TableData {
  const { group } = loaded;
  const current = loaded.remember('current members', [], () => currentMembersOf(group));
  const { count, worst } = loaded.remember('worst lags', [group.offsets, filter], () => {
    const lags = filter.trim() === '' ? lagsOf(loaded) : filterLags(loaded, current, filter);
    return { count: lags.length, worst: worstLags(lags, MAX_ROWS) };
  });
  const highest = Math.max(1, Number(worst.at(0)?.lag ?? 0));
  const hasOwners = current.members.length > 0;
  const [nameHeading, ...numberHeadings] = LAG_HEADER;
  const columns = [
    { heading: nameHeading },
    hasOwners && { heading: 'Owner' },
    ...numberHeadings.map((heading) => ({ heading, isNumber: true })),
    { heading: '' },
  ];
  const table = tableOf(columns, worst, range, (each) => {
    const [name, ...numbers] = lagRow(each);
    const ownerIndex = current.owners.ownerOf(each.topic, each.partition);
    const owner = ownerIndex < 0 ? '–' : current.members[ownerIndex].name;
    return { id: name, name, cells: [hasOwners && owner, ...numbers, { share: Number(each.lag) / highest, text: '' }] };
  });
  if (count === 0) return { ...table, note: NO_MATCH };
  return {
    ...table,
    note: count > MAX_ROWS && `Of ${plural(count, 'partition')}, these lag most. Filter to see others.`,
  };
}

function lagsOf(loaded: LoadedGroup): PartitionLag[] {
  const { offsets } = loaded.group;
  return loaded.remember('lags', [offsets], () => partitionLags(offsets ?? []));
}

/** Offsets describe the group as it is now, so their owners are its current members, whichever round is selected. */
function currentMembersOf({ isOutdated, rounds }: Group): CurrentMembers {
  const members = isOutdated ? [] : (rounds.at(-1)?.members ?? []);
  const nameOf = namesOf(members);
  return {
    members: members.map(({ memberId }, index) => ({ memberId, name: nameOf(memberId), index })),
    owners: new Owners(members.map((member) => assignedTo(member) ?? [])),
  };
}

function filterLags(loaded: LoadedGroup, { members, owners }: CurrentMembers, filter: string): PartitionLag[] {
  const counts: PartitionCounts = (loaded.group.offsets ?? []).map(({ topic, end }) => [topic, end.length]);
  const wanted = applyFilter(filter, members, counts);
  const topics = new Set(wanted.topics.map(([topic]) => topic));
  const ownerIndexes = new Set(wanted.members.map(({ index }) => index));
  const isByMember = ownerIndexes.size < members.length || !wanted.isByTopic;
  return lagsOf(loaded).filter(
    ({ topic, partition }) => topics.has(topic) && (!isByMember || ownerIndexes.has(owners.ownerOf(topic, partition))),
  );
}
