const MIB = 1024 * 1024;

/** Size limits in bytes, each far above real use. A file itself may be of any size, because it is streamed. */
export const BYTE_LIMITS = {
  /** One line of a log. The formatter of the offsets topic writes a whole dump as one line. */
  line: 64 * MIB,
  /** All the lines, frames or records of a file that are about groups, and so are kept in memory. */
  kept: 256 * MIB,
  /** A file that is read as one document: a table, JSON, or pasted frames. */
  document: 32 * MIB,
  /** One frame, packet or batch of records, unpacked. */
  frame: 100 * MIB,
  /** One gzip file, unpacked. */
  unpacked: 64 * 1024 * MIB,
};

export function formatMib(bytes: number): string {
  return `${(bytes / MIB).toLocaleString('en-US')} MiB`;
}
