import type { Round } from '../core/group/model';

export interface CaptureFile {
  /** For messages. It never decides how the content is read. */
  name: string;
  bytes: Uint8Array;
}

/** What one piece of evidence shows of one round. */
export interface Sighting {
  groupId: string | null;
  round: Round;
}

/**
 * A reader of one form of capture. It gives null for content that is not its form, and throws a UserError for content
 * that is, but cannot be used.
 */
export type Form = (file: CaptureFile & { text: string }) => Sighting[] | null;
