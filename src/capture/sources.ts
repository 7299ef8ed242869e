import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import { Readable } from 'node:stream';
import { messageOf, UserError } from '../core/errors';
import { compareNames, printable } from '../core/words';

export interface Source {
  /** For messages. It never decides how the content is read. */
  name: string;
  /** What a finding's place names. */
  id: string;
  /** Zero if it is not known. */
  size: number;
  chunks: () => AsyncIterable<Buffer>;
}

const MOST_FILES = 2000;

/** The file, or every file below the folder that is not hidden. */
export async function sourcesAt(path: string, name = path): Promise<Source[]> {
  const info = await stat(path).catch((error: unknown) => Promise.reject(cannotRead(name, error)));
  if (!info.isDirectory())
    return [{ name: printable(name), id: path, size: info.size, chunks: () => readFile(path, name) }];
  const files: string[] = [];
  for (const folders = [path]; folders.length > 0;) {
    const folder = folders.pop() ?? path;
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory() || entry.isFile()) (entry.isFile() ? files : folders).push(join(folder, entry.name));
    }
    if (files.length > MOST_FILES)
      throw new UserError(`${printable(name)} has over ${MOST_FILES} files. Open the folder or the files that matter.`);
  }
  if (files.length === 0)
    throw new UserError(`The folder ${printable(basename(path))} has no files. Open one with logs or captures in it.`);
  return (await Promise.all(files.sort(compareNames).map((file) => sourcesAt(file, relative(path, file))))).flat();
}

export function sourceOf(name: string, id: string, content: string | Uint8Array): Source {
  const bytes = Buffer.from(content);
  return { name, id, size: bytes.length, chunks: () => Readable.from([bytes]) };
}

async function* readFile(path: string, name: string): AsyncIterable<Buffer> {
  try {
    yield* createReadStream(path, { highWaterMark: 1 << 20 });
  } catch (error) {
    throw cannotRead(name, error);
  }
}

function cannotRead(name: string, error: unknown): UserError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT') return new UserError(`There is no file ${printable(name)}. Check the path.`);
  return new UserError(`${printable(name)} cannot be read (${code ?? messageOf(error)}). Check its permissions.`);
}
