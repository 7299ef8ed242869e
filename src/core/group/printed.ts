import type { Assignment, Sent } from './model';
import type { Partitions } from './partitions';

export function printedAssignment(partitions: Partitions): Sent<Assignment> {
  return {
    bytes: new Uint8Array(),
    value: { version: null, partitions, userData: null },
    fault: null,
    printed: 'whole',
  };
}
