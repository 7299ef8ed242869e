import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, constants } from 'node:zlib';
import { UserError } from '../core/errors';
import type { Group } from '../core/model/model';
import { Evidence } from './evidence';
import { FileReader } from './file-reader';
import { toGroups } from './groups';
import { formatMib, BYTE_LIMITS } from './limits';
import type { Source } from './sources';

/**
 * The groups in some sources, read as one capture. `onProgress` gets the bytes read so far, before unpacking. `onUnread`
 * is told why each unreadable source failed. The groups of such a source may be missing from the result.
 */
export async function readCapture(
  sources: readonly Source[],
  onProgress?: (bytes: number) => void,
  onUnread?: (reason: string) => void,
): Promise<Group[]> {
  const files: Evidence[] = [];
  let bytesRead = 0;
  const onChunk = (size: number): void => onProgress?.((bytesRead += size));
  for (const source of sources) files.push(await readSource(source, files.length + 1, onChunk));
  for (const { failure } of files) if (failure) onUnread?.(failure);
  return toGroups(files);
}

/** A file that cannot be read gives empty evidence instead of an error, so that the other files are still read. */
async function readSource(source: Source, fileNumber: number, onChunk: (size: number) => void): Promise<Evidence> {
  const reader = new FileReader(source.name, source.id, fileNumber);
  try {
    for await (const chunk of unpackedChunks(source, onChunk)) reader.push(chunk);
    return reader.end();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const failed = new Evidence(source.name);
    failed.problems.add(error.message);
    failed.failure = error.message;
    return failed;
  }
}

/** The content of a source, unpacked if it is gzip. `onChunk` gets the size of each chunk before unpacking. */
async function* unpackedChunks({ name, chunks }: Source, onChunk: (size: number) => void): AsyncIterable<Buffer> {
  const rest = chunks()[Symbol.asyncIterator]();
  const first = await rest.next();
  async function* all(): AsyncIterable<Buffer> {
    try {
      for (let next = first; !next.done; next = await rest.next()) {
        onChunk(next.value.length);
        yield next.value;
      }
    } finally {
      await rest.return?.();
    }
  }
  if (first.done || first.value[0] !== 0x1f || first.value[1] !== 0x8b) {
    yield* all();
    return;
  }

  // Z_SYNC_FLUSH makes a truncated gzip file yield the data that it has, instead of failing.
  const gunzip = createGunzip({ chunkSize: 1 << 18, finishFlush: constants.Z_SYNC_FLUSH });
  pipeline(Readable.from(all()), gunzip).catch(() => undefined);
  let size = 0;
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > BYTE_LIMITS.unpacked)
        throw new UserError(
          `${name} is over ${formatMib(BYTE_LIMITS.unpacked)} unpacked. Unpack the part that matters.`,
        );
      yield chunk;
    }
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`${name} is gzip data that is damaged. Copy it again.`);
  }
}
