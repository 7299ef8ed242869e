// Reads a capture in a worker thread, so that a large file blocks neither the editor nor other extensions.
import { parentPort, workerData } from 'node:worker_threads';
import { readCapture } from '../capture/read-capture';
import { sourceOf, sourcesAt } from '../capture/sources';
import { messageOf, UserError } from '../core/errors';
import type { Group } from '../core/model/model';
import { pack } from '../core/model/packed';

/** A file or folder on this machine, or content that is only in memory. */
export type WorkerInput = { name: string } & ({ path: string } | { id: string; content: string | Uint8Array });

/** What the worker sends: how much it has read, from 0 to 1, and then the groups or a failure. */
export type WorkerMessage =
  { fraction: number } | { packedGroups: Uint8Array } | { failure: string; isUserError: boolean };

/** The buffers in `moved` are handed over to the other thread, and not copied. */
const post = (message: WorkerMessage, moved: ArrayBuffer[] = []): void => parentPort?.postMessage(message, moved);

async function readGroups(inputs: WorkerInput[]): Promise<Group[]> {
  const found = inputs.map(async (input) =>
    'path' in input ? sourcesAt(input.path, input.name) : sourceOf(input.name, input.id, input.content),
  );
  const sources = (await Promise.all(found)).flat();
  const total = sources.reduce((sum, { size }) => sum + size, 0);
  let percent = 0;
  return readCapture(sources, (bytes) => {
    const newPercent = Math.floor((100 * bytes) / total);
    if (newPercent > percent) {
      percent = newPercent;
      post({ fraction: percent / 100 });
    }
  });
}

readGroups(workerData as WorkerInput[]).then(
  (groups) => {
    const packedGroups = pack(groups);
    post({ packedGroups }, [packedGroups.buffer]);
  },
  (error: unknown) => post({ failure: messageOf(error), isUserError: error instanceof UserError }),
);
