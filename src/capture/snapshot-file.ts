// A snapshot holds finished groups, so it goes past the merging that other files go through.
import { isUtf8 } from 'node:buffer';
import { groupBy } from '../core/collections';
import { UserError } from '../core/errors';
import type { Group } from '../core/group/model';
import { MARKER, MOST_MIB } from '../snapshot/format';
import { readSnapshot } from '../snapshot/read-snapshot';
import type { Evidence } from './evidence';
import type { BinaryForm } from './form';
import { utf16Order } from './text/encoding';

export const snapshotFile: BinaryForm = {
  matches: (head) => MARKER.test(textOf(head)),
  start(evidence) {
    const chunks: Buffer[] = [];
    let size = 0;
    return {
      push(chunk) {
        if ((size += chunk.length) > MOST_MIB * 2 ** 20)
          throw new UserError(`${evidence.name} is a snapshot of over ${MOST_MIB} MiB. Take one group at a time.`);
        chunks.push(chunk);
      },
      end() {
        const bytes = Buffer.concat(chunks);
        // A guess at the code page would change names without a sign.
        if (!utf16Order(bytes) && !isUtf8(bytes))
          throw new UserError(
            `${evidence.name} is a snapshot that is neither UTF-8 nor UTF-16. Copy the original again.`,
          );
        evidence.snapshot = readSnapshot(textOf(bytes), evidence.name);
      },
    };
  },
};

/** The groups of the other files, and then each snapshot's. `problems` are those of all the files. */
export function withSnapshots(merged: Group[], files: readonly Evidence[], problems: string[]): Group[] {
  const found = files.flatMap(({ name, snapshot }) => snapshot.map((group) => ({ name, group })));
  const namesakes = groupBy([...merged, ...found.map(({ group }) => group)], ({ groupId }) => groupId);
  const kept = found.map(({ name, group }) => {
    const isRepeated = namesakes.get(group.groupId)?.length !== 1;
    const note = `This group is listed more than once, as a snapshot is never merged with other files. This is from ${name}.`;
    return { ...group, notes: [...group.notes, ...(isRepeated ? [note] : []), ...problems] };
  });
  return [...merged, ...kept];
}

/** Not `toText`, which would take colour codes out of names. */
function textOf(bytes: Buffer): string {
  const order = utf16Order(bytes);
  return (order ? new TextDecoder(order).decode(bytes) : bytes.toString()).replace(/^\ufeff+/, '');
}
