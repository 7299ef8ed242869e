import { readFile, stat } from 'node:fs/promises';
import { messageOf, UserError } from '../core/errors';
import type { Group } from '../core/group/model';
import { listOf, printable } from '../core/words';
import type { CaptureFile, Form, Sighting } from './form';
import { readFrames } from './frames';
import { toGroups } from './groups';
import { readJavaLog } from './java-log';
import { MOST_BYTES, toText, unpack } from './text';

/** The first form that knows the content reads it. */
const FORMS: Form[] = [readJavaLog, readFrames];

/** The groups in some files, read as one capture. A file of no use is noted, unless none is of use. */
export function readCapture(files: readonly CaptureFile[]): Group[] {
  const problems: string[] = [];
  const sightings = files.map((file) => {
    try {
      return readOne(file);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      problems.push(error.message);
      return [];
    }
  });
  const useless = files.filter((_, i) => sightings[i].length === 0).map(({ name }) => name);
  const groups = toGroups(sightings);
  if (groups.length === 0) throw new UserError(problems[0]);
  const passedOver =
    problems.length > 1 ? [`Nothing of use was found in ${listOf(useless)}. Open one alone to see why.`] : problems;
  return groups.map((group) => ({ ...group, notes: [...group.notes, ...passedOver] }));
}

export async function loadFile(path: string): Promise<CaptureFile> {
  const name = printable(path);
  try {
    if ((await stat(path)).size > MOST_BYTES)
      throw new UserError(`${name} is over 400 MB. Cut it to the time that matters.`);
    return { name, bytes: await readFile(path) };
  } catch (error) {
    if (error instanceof UserError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new UserError(`There is no file ${name}. Check the path.`);
    if (code === 'EISDIR') throw new UserError(`${name} is a folder. Name the files in it.`);
    throw new UserError(`${name} cannot be read (${code ?? messageOf(error)}). Check its permissions.`);
  }
}

function readOne({ name, bytes: packed }: CaptureFile): Sighting[] {
  // A plain view, because a Buffer does not cross to the webview as bytes.
  const unpacked = unpack(packed, name);
  const bytes = new Uint8Array(unpacked.buffer, unpacked.byteOffset, unpacked.length);
  const text = toText(bytes);
  const wanted = 'Open a Java consumer’s DEBUG log, or JoinGroup frames as hex or binary.';
  if (text.trim() === '') throw new UserError(`${name} is empty. ${wanted}`);
  for (const form of FORMS) {
    const sightings = form({ name, bytes, text });
    if (sightings?.length) return sightings;
    if (sightings)
      throw new UserError(`${name} has group messages, but no member joins in them. Collect a whole rebalance.`);
  }
  throw new UserError(`${name} is not a capture of a consumer group. ${wanted}`);
}
