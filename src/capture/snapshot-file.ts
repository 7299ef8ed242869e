// A snapshot holds finished groups, so they are not merged with those of other files.
import { isUtf8 } from 'node:buffer';
import { UserError } from '../core/errors';
import { SNAPSHOT_MARKER, MAX_SNAPSHOT_MIB } from '../snapshot/format';
import { readSnapshot } from '../snapshot/read-snapshot';
import type { BinaryForm } from './form';
import { utf16ByteOrder } from '../io/encoding';

export const snapshotFile: BinaryForm = {
  matches: (head) => SNAPSHOT_MARKER.test(decodeSnapshotText(head)),
  start(evidence) {
    const chunks: Buffer[] = [];
    let size = 0;
    return {
      push(chunk) {
        if ((size += chunk.length) > MAX_SNAPSHOT_MIB * 2 ** 20)
          throw new UserError(
            `${evidence.fileName} is a snapshot of over ${MAX_SNAPSHOT_MIB} MiB. Take one group at a time.`,
          );
        chunks.push(chunk);
      },
      end() {
        const bytes = Buffer.concat(chunks);
        // Guessing the code page could silently change names.
        if (!utf16ByteOrder(bytes) && !isUtf8(bytes))
          throw new UserError(
            `${evidence.fileName} is a snapshot that is neither UTF-8 nor UTF-16. Copy the original again.`,
          );
        evidence.snapshotGroups = readSnapshot(decodeSnapshotText(bytes), evidence.fileName);
      },
    };
  },
};

/** This does not use `toText`, which would remove colour codes from names. */
function decodeSnapshotText(bytes: Buffer): string {
  const order = utf16ByteOrder(bytes);
  return (order ? new TextDecoder(order).decode(bytes) : bytes.toString()).replace(/^\ufeff+/, '');
}
