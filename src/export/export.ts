import type { Group, Origin } from '../core/model/model';
import { type GroupWithOrigin, writeSnapshot } from '../snapshot/write-snapshot';
import { toCsv } from './csv';
import { redact } from './redact/redact';
import { markdownReport } from './report';
import type { RoundSelection } from './selection';

export const FORMATS = {
  snapshot: { extension: 'json', render: (selections) => writeSnapshot(selections.map(({ group }) => group)) },
  markdown: { extension: 'md', render: (selections) => selections.map(markdownReport).join('\n') },
  csv: { extension: 'csv', render: toCsv },
} satisfies Record<string, { extension: string; render: (selections: RoundSelection[]) => string }>;

export type Format = keyof typeof FORMATS;

/** Where the exported groups were read from. `at` is when, in epoch milliseconds. */
export type ExportSource = Pick<Origin, 'kind' | 'name' | 'problems'> & { at: number };

/** Records where the groups came from, and redacts them if asked. A group from a snapshot keeps its first origin. */
export function prepareForExport(
  groups: readonly Group[],
  { at, ...source }: ExportSource,
  isRedacted: boolean,
): GroupWithOrigin[] {
  const origin = { ...source, takenAt: new Date(at).toISOString().replace(/\.\d+/, ''), isRedacted: false };
  const taken = groups.map((group) => ({ ...group, snapshot: group.snapshot ?? origin }));
  return isRedacted ? redact(taken) : taken;
}
