// A form is a file format that can be read, such as a Java log or a pcap. There are three kinds: binary forms, logs and
// documents. All forms are listed in forms/index.ts.
import type { Evidence } from './evidence';

/** A binary form, known by its first bytes and then streamed. */
export interface BinaryForm {
  /** Whether a file that starts with these bytes has this form. */
  matches(head: Buffer): boolean;
  start(evidence: Evidence): ChunkReader;
}

/** Is given a file's bytes in order, and then told that the file has ended. */
export interface ChunkReader {
  push(chunk: Buffer): void;
  end(): void;
}

/**
 * A log. Its reader gets only the lines that match `marker`, oldest first, with colour codes and JSON wrappers removed.
 * Each container in the log gets its own reader.
 */
export interface LogForm {
  /**
   * Finds the lines to read. It must be ASCII, with no capturing groups. Each of its alternatives needs a
   * literal outside any group. The file is searched for those literals first, so they should be rare in other lines.
   */
  marker: RegExp;
  /**
   * True for a broker's log. All brokers are assumed to share a time zone, so their times can be compared even with no
   * zone.
   */
  isWrittenByBroker?: boolean;
  /** `lines` has every line that the reader will be given, so that it can look ahead. */
  start(evidence: Evidence, lines: readonly string[]): LineReader;
}

export interface LineReader {
  /**
   * `mayBeCut`: the file ends in this line, so a list with no closing mark may have gone on. `record` is the line as it
   * is in the file, with any JSON wrapper.
   */
  read(line: string, mayBeCut: boolean, record: string): void;
  end?(): void;
}

/** Reads a small file that is given whole, as text and as bytes. It adds nothing if the file has another form. */
export type DocumentForm = (evidence: Evidence, text: string, bytes: Uint8Array) => void;
