// The `snapshot` and `export` commands.
import { resolve } from 'node:path';
import { readSource } from '../api/node/source';
import { UserError } from '../core/errors';
import { generationOf, groupName } from '../core/model/round';
import { listOf, plural } from '../core/words';
import { type ExportSource, type Format, FORMATS, prepareForExport } from '../export/export';
import { type RoundSelection, selectRound } from '../export/selection';
import { writeAtomically } from '../export/write-file';
import { NO_GROUPS, REDACTION_NOTE } from '../report/group';
import { baseName } from '../snapshot/base-name';
import type { GroupWithOrigin } from '../snapshot/write-snapshot';
import { TERMINAL_HOOKS } from './hooks';
import type { Flags } from './option-values';
import { isStandardOutput, refuseToOverwrite } from './output';
import { complain, print, printJson, printRaw } from './terminal';

interface ExportOptions {
  format: Format;
  output?: string;
  generation?: number;
  redact?: boolean;
}

export function snapshot(files: string[], flags: Flags<Omit<ExportOptions, 'format'>>): Promise<void> {
  return exportGroups(files, { ...flags, format: 'snapshot' });
}

export async function exportGroups(files: string[], flags: Flags<ExportOptions>): Promise<void> {
  const { format, output = '-', generation, redact = false, commandConfig } = flags;
  if (output === '') throw new UserError('--output is empty. Name a file, or - for standard output.');
  await refuseToOverwrite(output, commandConfig === undefined ? files : [...files, commandConfig]);
  const { groups, problems } = await readSource({ ...flags, files }, TERMINAL_HOOKS);
  if (groups.length === 0) throw new UserError(problems.at(0) ?? NO_GROUPS);
  for (const problem of problems) complain('warning', problem);

  const prepared = prepareForExport(groups, { ...describeSource(files, flags), problems, at: Date.now() }, redact);
  const selections =
    generation === undefined ? prepared.map((group) => selectRound(group)) : selectGeneration(prepared, generation);
  const text = FORMATS[format].render(selections);
  const isToFile = !isStandardOutput(output);
  if (isToFile) await writeAtomically(output, text);
  if (redact) complain('note', REDACTION_NOTE);

  // A snapshot is already one JSON document, so --json does not wrap it.
  if (!isToFile && (!flags.json || format === 'snapshot')) return printRaw(text);
  if (!flags.json) return print(`Wrote ${plural(selections.length, 'group')} to ${output}.`);
  printJson({
    format,
    output: isToFile ? output : null,
    text: isToFile ? null : text,
    groups: selections.map(({ group }) => ({ groupId: group.groupId, isRedacted: group.snapshot.isRedacted })),
    problems,
  });
}

function describeSource(files: string[], { bootstrapServer }: Flags): Pick<ExportSource, 'kind' | 'name'> {
  if (files.length === 0) return { kind: 'cluster', name: bootstrapServer ?? null };
  const names = files.map((file) => (file === '-' ? 'standard input' : baseName(resolve(file))));
  return { kind: 'capture', name: listOf(names, 3) };
}

/** Selects each group's round of this generation. A group that has no such round is left out with a warning. */
function selectGeneration(groups: GroupWithOrigin[], generation: number): RoundSelection[] {
  const selections: RoundSelection[] = [];
  const lacking: string[] = [];
  for (const group of groups) {
    const index = group.rounds.map(generationOf).lastIndexOf(generation);
    if (index >= 0) selections.push(selectRound(group, index));
    else lacking.push(groupName(group));
  }
  const problem = `There is no generation ${generation} of ${listOf(lacking)}`;
  if (selections.length === 0) throw new UserError(`${problem}. Run inspect --history to list the generations.`);
  if (lacking.length > 0) complain('warning', `${problem}, so that is left out.`);
  return selections;
}
