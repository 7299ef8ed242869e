// Where `snapshot` and `export` write.
import { fstatSync, type BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { sourcesAt } from '../capture/sources';
import { UserError } from '../core/errors';

export function isStandardOutput(output: string): boolean {
  return ['-', '/dev/stdout', '/dev/fd/1', '/proc/self/fd/1'].includes(output);
}

/**
 * Throws if the output file is one of the inputs. Compares inodes and not paths, so that a link or another spelling of
 * the same path is caught too.
 */
export async function refuseToOverwrite(output: string, inputs: string[]): Promise<void> {
  const statOf = (path: string): Promise<BigIntStats | undefined> =>
    stat(path, { bigint: true }).catch(() => undefined);
  const target = isStandardOutput(output) ? undefined : await statOf(output);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const files =
      input === '-'
        ? [fstatSync(0, { bigint: true })]
        : await Promise.all((await sourcesAt(input)).map(({ id }) => statOf(id)));
    if (files.some((file) => file?.dev === target.dev && file.ino === target.ino))
      throw new UserError(`${output} is one of the files that this command reads. Give another --output.`);
  }
}
