import { UserError } from '../../core/errors';
import type { Evidence } from '../evidence';
import { formatMib, BYTE_LIMITS } from '../limits';
import type { LogForm } from '../form';
import { logFormsMatching, markerFinder } from '../forms';
import {
  decodeUtf8OrWindows1252,
  NO_BREAK_SPACE,
  utf16ByteOrder,
  withoutColour,
  withPlainSpaces,
} from '../../io/encoding';

/** A line of the file that has the marker of at least one log form. */
export interface FilteredLine {
  text: string;
  /** The line number, from 1. */
  number: number;
  /** True if the file ends in this line without a line break. */
  mayBeCut: boolean;
  /** The forms whose markers the line has. */
  forms: LogForm[];
}

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const ESCAPE = 0x1b;

/**
 * Passes on the lines of a stream that match a marker. For speed, whole chunks are searched, and only matching lines are
 * split off.
 */
export class LineFilter {
  private readonly utf16Decoder: InstanceType<typeof TextDecoder> | null;
  private readonly lineEndByte: number;
  /** The start of a line whose end has not come yet. */
  private unfinishedLine: Buffer[] = [];
  private unfinishedBytes = 0;
  private linesRead = 0;

  constructor(
    private readonly evidence: Evidence,
    head: Buffer,
    private readonly onLine: (line: FilteredLine) => void,
  ) {
    const order = utf16ByteOrder(head);
    this.utf16Decoder = order && new TextDecoder(order);
    this.lineEndByte = head.includes(RETURN) && !head.includes(NEWLINE) ? RETURN : NEWLINE;
  }

  push(raw: Buffer): void {
    const chunk = this.utf16Decoder ? Buffer.from(this.utf16Decoder.decode(raw, { stream: true })) : raw;
    const first = chunk.indexOf(this.lineEndByte) + 1;
    const last = chunk.lastIndexOf(this.lineEndByte) + 1;
    if (first > 0) {
      this.keepMatchingLines(Buffer.concat([...this.unfinishedLine, chunk.subarray(0, first)]));
      this.keepMatchingLines(chunk.subarray(first, last));
      this.unfinishedLine = [];
      this.unfinishedBytes = 0;
    }
    this.unfinishedLine.push(chunk.subarray(last));
    if ((this.unfinishedBytes += chunk.length - last) > BYTE_LIMITS.line) {
      throw new UserError(
        `Line ${this.linesRead + 1} of ${this.evidence.fileName} is over ${formatMib(BYTE_LIMITS.line)}. Check that the file is a log, or split the line.`,
      );
    }
  }

  end(): void {
    this.keepMatchingLines(Buffer.concat(this.unfinishedLine));
  }

  private keepMatchingLines(raw: Buffer): void {
    const bytes = toPlainText(raw);
    const { lineEndByte } = this;
    let start = 0;
    for (;;) {
      const found = markerFinder().indexIn(bytes, start);
      let end = bytes.indexOf(lineEndByte, start);
      for (; end >= 0 && (end < found || found < 0); end = bytes.indexOf(lineEndByte, start)) {
        start = end + 1;
        this.linesRead++;
      }
      if (found < 0) return;
      const line = bytes.subarray(start, end < 0 ? undefined : end);
      const text = withoutColour(decodeUtf8OrWindows1252(line)).replace(/\r$/, '');
      this.linesRead++;
      const forms = logFormsMatching(text);
      if (forms.length > 0) this.onLine({ text, number: this.linesRead, mayBeCut: end < 0, forms });
      if (end < 0) return;
      start = end + 1;
    }
  }
}

/** A marker can have a colour code in it after grep --color, and no-break spaces if it was copied from a web page. */
function toPlainText(raw: Buffer): Buffer {
  if (!raw.includes(ESCAPE) && !raw.includes(NO_BREAK_SPACE)) return raw;
  const text = withPlainSpaces(withoutColour(raw.toString('latin1')), 'latin1');
  return Buffer.from(text, 'latin1');
}
