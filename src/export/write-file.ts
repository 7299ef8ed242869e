import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, UserError } from '../core/errors';
import { printable } from '../core/words';

const ADVICE_BY_ERROR_CODE = new Map([
  ['ENOENT', 'Create its folder first.'],
  ['EISDIR', 'It is a folder. Name a file in it.'],
  ['ENOSPC', 'Free some space, or choose another disk.'],
  ['EFBIG', 'The file is larger than the system allows. Choose another place.'],
]);

/** Even if writing fails, the file has either all of the new text or its old content. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device is written directly, because a rename would replace it with a regular file.
    if (existing && !existing.isFile()) await writeFile(path, text);
    else await replaceViaTemporaryFile(existing ? await realpath(path) : path, text, existing?.mode);
  } catch (error) {
    const { code = messageOf(error) } = error as NodeJS.ErrnoException;
    const advice = ADVICE_BY_ERROR_CODE.get(code) ?? 'Check the path, and the permissions of its folder.';
    throw new UserError(`${printable(path)} cannot be written (${code}). ${advice}`);
  }
}

async function replaceViaTemporaryFile(path: string, text: string, mode: number | undefined): Promise<void> {
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  const file = await open(temporary, 'wx', mode);
  try {
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
