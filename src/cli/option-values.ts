import { InvalidArgumentError } from 'commander';
import type { SourceOptions } from '../api/node/options';
import type { PartitionCounts } from '../core/model/model';

/** What Commander parses for a command that reads groups: the job's own options, and those that all such commands have. */
export type Flags<JobOptions = unknown> = JobOptions & SourceOptions & { json?: boolean };

/** Parses a flag that takes `a,b,c` and may be repeated. `earlier` has the values of the earlier repeats. */
export function commaList(value: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...value
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

/** Parses a flag that may be repeated, with one value each time. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError('Give a whole number.');
  return Number(value);
}

export function twoGenerations(value: string): [number, number] {
  if (!/^\d+,\d+$/.test(value)) throw new InvalidArgumentError('Give two generations, such as 3,5.');
  const [from, to] = value.split(',');
  return [Number(from), Number(to)];
}

/** Parses a flag that takes `TOPIC=N` and may be repeated. */
export function partitionCount(value: string, earlier: PartitionCounts = []): PartitionCounts {
  const match = /^(.+)=(\d+)$/.exec(value);
  if (!match) throw new InvalidArgumentError('Give a topic and a whole number, such as orders=12.');
  return [...earlier, [match[1], Number(match[2])]];
}

export function seconds(value: string): number {
  if (/^-\d/.test(value)) throw new InvalidArgumentError('A time cannot be negative. Give seconds, 0 or more.');
  if (!/^(\d+\.?\d*|\.\d+)s?$/.test(value)) throw new InvalidArgumentError('Give seconds, such as 8 or 0.5.');
  return parseFloat(value);
}
