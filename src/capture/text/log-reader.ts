// Gives each line of a log to the readers of the forms whose markers it has.
import { groupBy } from '../../core/collections';
import { dialectLog, isBrokerLine } from '../dialects/reader';
import { copyString, type Evidence } from '../evidence';
import type { LineReader, LogForm } from '../form';
import type { FilteredLine } from './line-filter';
import { type LogLine, toLogLines } from './log-lines';

/** A broker's log is read in parts of this many lines, so that a large one is never in memory as a whole. */
const LINES_PER_PART = 2000;

/**
 * Lines are held until the file ends, because a log may be newest first, and because most readers look ahead. The
 * reader of dialects does not look ahead, so a broker's log that is oldest first can be read as it arrives.
 */
export class LogReader {
  private lines: FilteredLine[] = [];
  /** The lines that `dialectLog` has read, and that other forms have yet to read. */
  private readonly partlyReadLineNumbers = new Set<number>();
  private readonly dialectReaderByContainer = new Map<string, LineReader>();
  private isBrokerLog = false;
  private mayReadInParts = true;

  /**
   * `fileId` identifies the file in findings. `clock` becomes the `Time.clock` of a client's times that have no zone.
   */
  constructor(
    private readonly evidence: Evidence,
    private readonly fileId: string,
    private readonly clock: string,
  ) {}

  add(line: FilteredLine): void {
    this.evidence.countKeptBytes(line.text.length);
    this.lines.push(line);
    if (this.mayReadInParts && this.lines.length - this.partlyReadLineNumbers.size >= LINES_PER_PART) this.readPart();
  }

  end(): void {
    const lines = this.logLinesOf(this.lines);
    const uses = lines.flatMap((line) =>
      line.forms.filter((form) => form !== dialectLog).map((form) => ({ line, form })),
    );
    const readers = new Map<LogForm, Map<string, LineReader>>();
    for (const [form, own] of groupBy(uses, (use) => use.form)) {
      // Each container gets its own reader, because several containers may use the same client id.
      const byContainer = [...groupBy(own, ({ line }) => line.container)];
      const start = (some: typeof own): LineReader =>
        form.start(
          this.evidence,
          some.map(({ line }) => line.text),
        );
      readers.set(form, new Map(byContainer.map(([container, some]) => [container, start(some)])));
    }
    for (const line of lines) {
      for (const form of line.forms) {
        if (form !== dialectLog) this.read(line, readers.get(form)?.get(line.container));
        else if (!this.partlyReadLineNumbers.has(line.number)) this.read(line, this.dialectReaderFor(line));
      }
    }
    for (const byContainer of readers.values()) for (const reader of byContainer.values()) reader.end?.();
    this.lines = [];
    this.evidence.where = null;
    this.evidence.at = null;
  }

  private readPart(): void {
    const unread = this.lines.slice(this.partlyReadLineNumbers.size);
    const lines = this.logLinesOf(unread);
    const ofOtherForms = unread.filter(({ forms }) => forms.some((form) => form !== dialectLog));
    // A few lines of other forms, such as the broker's version, can wait. Many would be read far out of their order.
    const isOldestFirst = lines[0].number === unread[0].number;
    this.mayReadInParts = this.isBrokerLog && isOldestFirst && ofOtherForms.length < LINES_PER_PART / 20;
    if (!this.mayReadInParts) return;
    for (const line of lines) this.read(line, this.dialectReaderFor(line));
    this.lines = [...this.lines.slice(0, this.partlyReadLineNumbers.size), ...ofOtherForms];
    for (const { number } of ofOtherForms) this.partlyReadLineNumbers.add(number);
  }

  /**
   * Unwraps and orders the lines. All brokers are assumed to share a time zone, so the times in all their logs get the
   * same clock.
   */
  private logLinesOf(lines: readonly FilteredLine[]): LogLine[] {
    this.isBrokerLog ||= lines.some(
      ({ text, forms }) => isBrokerLine(text) || forms.some(({ isWrittenByBroker }) => isWrittenByBroker),
    );
    return toLogLines(lines, this.isBrokerLog ? 'brokers' : this.clock);
  }

  private dialectReaderFor({ container }: LogLine): LineReader {
    const reader = this.dialectReaderByContainer.get(container) ?? dialectLog.start(this.evidence, []);
    this.dialectReaderByContainer.set(container, reader);
    return reader;
  }

  private read(line: LogLine, reader: LineReader | undefined): void {
    if (this.evidence.where?.line !== line.number) this.evidence.where = { file: this.fileId, line: line.number };
    if (line.at && line.at !== this.evidence.at) line.at.text = copyString(line.at.text);
    this.evidence.at = line.at;
    reader?.read(line.text, line.mayBeCut, line.record);
  }
}
