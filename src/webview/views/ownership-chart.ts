// The chart shows who owned each partition over time. It has a row for each partition, and a column
// for each round of a history or each step of a deploy.
import { Owners } from '../../core/model/owners';
import type { Partitions } from '../../core/model/partitions';
import { compareNames, listOf, plural, printable } from '../../core/words';
import { applyFilter, NO_MATCH } from './filter';
import type { LoadedGroup } from './loaded-group';

const MAX_COLUMNS = 40;
const MAX_ROWS = 60;
/** The most partitions in one chart, added up over its columns. A huge group therefore gets fewer columns. */
const MAX_PARTITIONS = 4_000_000;

interface ColumnHeading {
  title: string;
  subtitle: string;
  hint: string;
}

/** Each member's partitions in one column. Members with the same name count as one owner, even if their ids differ. */
type Plan = { name: string; memberId: string; partitions: Partitions }[];

export interface OwnershipColumn extends ColumnHeading {
  /** Null if the assignment is not known. */
  plan: Plan | null;
}

/** Neighbouring columns of one row that have the same owner. */
interface OwnerSpan {
  text: string;
  /** The number of columns. */
  length: number;
  /** Owners are numbered in order of appearance. The number picks the colour. */
  owner: number | 'none' | 'several';
}

export interface OwnershipChart {
  /** The position of the first column among all rounds or steps. */
  first: number;
  headings: ColumnHeading[];
  rows: { name: string; spans: OwnerSpan[] }[];
  note: string | false;
}

/** A plan, with a table for finding the owner of a partition. */
interface IndexedPlan {
  plan: Plan;
  owners: Owners;
}

interface TopicPartition {
  topic: string;
  partition: number;
}

/** Which columns to draw around the selected one. The range moves in jumps, so that most steps reuse the last chart. */
export function columnsAround(selected: number, total: number, partitions: number): [from: number, to: number] {
  const half = Math.max(2, Math.min(MAX_COLUMNS, Math.floor(MAX_PARTITIONS / Math.max(partitions, 1))) >> 1);
  const from = Math.max(0, Math.min((Math.round(selected / half) - 1) * half, total - 2 * half));
  return [from, Math.min(total, from + 2 * half)];
}

/** `first` is the position of `columns[0]` among all rounds or steps. */
export function ownershipChart(
  { cache }: LoadedGroup,
  columns: OwnershipColumn[],
  first: number,
  filter: string,
): OwnershipChart {
  const plans = cache.get(columns, 'indexed plans', [], () =>
    columns.map(({ plan }) => plan && { plan, owners: new Owners(plan.map(({ partitions }) => partitions)) }),
  );
  return cache.get(columns, 'chart', [first, filter], () => ({
    first,
    headings: columns.map(({ title, subtitle, hint }) => ({ title, subtitle, hint })),
    ...rowsOf(plans, filter),
  }));
}

function rowsOf(plans: (IndexedPlan | null)[], filter: string): Pick<OwnershipChart, 'rows' | 'note'> {
  const known = plans.filter((plan) => plan !== null);
  const ownerNames = [...new Set(known.flatMap(({ plan }) => plan.map(({ name }) => name).sort(compareNames)))];
  const { chosen, count } = mostChangedPartitions(known, filter);
  const rows = chosen.map((each) => ({
    name: `${printable(each.topic)}-${each.partition}`,
    spans: ownerSpansOf(plans, each, ownerNames),
  }));
  if (count <= MAX_ROWS) return { rows, note: count === 0 && known.length > 0 && NO_MATCH };
  return { rows, note: `Of ${plural(count, 'partition')}, these changed most. Filter to see others.` };
}

/** `count` is the number of partitions that pass the filter. Of those, the ones that changed owner most often are chosen. */
function mostChangedPartitions(plans: IndexedPlan[], filter: string): { chosen: TopicPartition[]; count: number } {
  const topics = [...new Set(plans.flatMap(({ owners }) => [...owners.topics.keys()]))].sort(compareNames);
  const wanted = applyFilter(
    filter,
    plans.flatMap(({ plan }) => plan),
    topics.map((topic) => [topic, 0]),
  );
  const wantedNames = new Set(wanted.members.map(({ name }) => name));

  // Entry n has the first few partitions that changed owner n times. This avoids sorting a million partitions.
  const byChanges: TopicPartition[][] = plans.map(() => []);
  let count = 0;
  for (const [topic] of wanted.topics) {
    const tables = plans.map(({ owners }) => owners.topics.get(topic));
    for (const partition of Float64Array.from(new Set(tables.flatMap((each) => each?.partitions ?? []))).sort()) {
      const names = plans.map(({ plan }, i) => plan[(tables[i]?.table[partition] ?? 0) - 1]?.name);
      if (!names.some((name) => wantedNames.has(name))) continue;
      const changes = names.filter((name, i) => i > 0 && name !== names[i - 1]).length;
      if (byChanges[changes].length < MAX_ROWS) byChanges[changes].push({ topic, partition });
      count++;
    }
  }
  const chosen = byChanges.reverse().flat().slice(0, MAX_ROWS);
  return { chosen: chosen.sort((a, b) => compareNames(a.topic, b.topic) || a.partition - b.partition), count };
}

function ownerSpansOf(plans: (IndexedPlan | null)[], partition: TopicPartition, ownerNames: string[]): OwnerSpan[] {
  const spans: OwnerSpan[] = [];
  for (const plan of plans) {
    const owners = plan ? ownersOf(plan, partition) : [];
    const text = plan ? listOf(owners) || 'nobody' : 'unknown';
    const last = spans.at(-1);
    if (last?.text === text) last.length++;
    else if (owners.length === 1) spans.push({ text, length: 1, owner: ownerNames.indexOf(owners[0]) });
    else spans.push({ text, length: 1, owner: owners.length === 0 ? 'none' : 'several' });
  }
  return spans;
}

function ownersOf({ plan, owners }: IndexedPlan, { topic, partition }: TopicPartition): string[] {
  return owners.ownersOf(topic, partition).map((owner) => plan[owner].name);
}
