// Everything that the commands print goes through this file.
import { printable } from '../core/words';
import type { TextTable } from '../report/table';
import { padToWidth, widestOf, widthOf, wordsOf, wrap } from './text-width';

const ANSI_CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34 };

export type Style = keyof typeof ANSI_CODES;

const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
const hasColour = FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && !NO_COLOR && TERM !== 'dumb';
const TERMINAL_COLUMNS = Math.max(40, Math.min(process.stdout.columns || 100, 120));
const COLUMN_GAP = '  ';

/** Control characters are escaped here, so that no name from a capture or a cluster can send commands to the terminal. */
function styled(text: string, style?: Style): string {
  return hasColour && style ? `\x1b[${ANSI_CODES[style]}m${printable(text)}\x1b[0m` : printable(text);
}

/** Writes to standard output without escaping control characters, so the text must already be safe to print. */
export function printRaw(text: string): void {
  clearProgress();
  process.stdout.write(text);
}

export function print(text = '', style?: Style): void {
  printRaw(`${styled(text, style)}\n`);
}

/** Prints the items with an empty line between them. */
export function printEach<T>(items: readonly T[], printOne: (item: T, index: number) => void): void {
  items.forEach((item, i) => {
    if (i > 0) print();
    printOne(item, i);
  });
}

/** Wraps the text to the terminal. The first line starts with `label`, and the others are indented to match. */
export function paragraph(label: string, text: string, style?: Style): void {
  const indent = ' '.repeat(widthOf(label));
  wrap(printable(text), TERMINAL_COLUMNS - indent.length).forEach((line, i) =>
    print((i === 0 ? label : indent) + line, style),
  );
}

/** Prints to standard error. The message is wrapped only for a terminal, so that a script gets it as one line. */
export function complain(kind: 'error' | 'warning' | 'note' | 'gate', text: string): void {
  const label = `${kind}: `;
  const lines = wrap(printable(text), process.stderr.isTTY ? TERMINAL_COLUMNS - label.length : Infinity);
  clearProgress();
  console.error(label + lines.join(`\n${' '.repeat(label.length)}`));
}

/**
 * Prints a table. `styles` has one entry for each column. A table that cannot fit the terminal is printed as a list.
 */
export function table({ header, rows }: TextTable, styles: (Style | undefined)[] = []): void {
  const allRows = [header, ...rows].map((row) => row.map(printable));
  const widths = columnWidths(allRows);
  if (!widths) return printAsList(allRows, styles);
  allRows.forEach((row, i) => {
    const wrapped = row.map((cell, column) => wrap(cell, widths[column]));
    for (let line = 0; wrapped.some((lines) => line < lines.length); line++) {
      const texts = wrapped.map((lines) => lines[line] ?? '');
      const last = texts.findLastIndex((text) => text.trim() !== '');
      const cells = texts.slice(0, last + 1).map((text, column) => {
        const padded = column === last ? text.trimEnd() : padToWidth(text, widths[column]);
        return styled(padded, i === 0 ? 'dim' : styles[column]);
      });
      printRaw(`${cells.join(COLUMN_GAP)}\n`);
    }
  });
}

/** Narrows the widest column until the table fits, but none below its longest word. Null if the table cannot fit. */
function columnWidths(rows: string[][]): number[] | null {
  const columns = rows[0].map((_, column) => rows.map((row) => row[column]));
  const minimums = columns.map((cells) => widestOf(cells.flatMap(wordsOf)));
  const widths = columns.map((cells, column) =>
    Math.max(minimums[column], Math.min(TERMINAL_COLUMNS, widestOf(cells))),
  );
  const available = TERMINAL_COLUMNS - COLUMN_GAP.length * (columns.length - 1);
  while (widths.reduce((sum, width) => sum + width, 0) > available) {
    const narrowable = widths.map((width, column) => (width > minimums[column] ? width : 0));
    const widest = Math.max(...narrowable);
    if (widest === 0) return null;
    widths[narrowable.lastIndexOf(widest)]--;
  }
  return widths;
}

/** Prints each row as a title, followed by a line for each of its other cells. */
function printAsList([header, ...rows]: string[][], styles: (Style | undefined)[]): void {
  const labelWidth = widestOf(header.slice(1));
  for (const [name, ...cells] of rows) {
    print(/^\d+$/.test(name) ? `${header[0]} ${name}` : name, 'bold');
    cells.forEach((cell, i) => cell && paragraph(`  ${padToWidth(header[i + 1], labelWidth)}  `, cell, styles[i + 1]));
  }
}

export function printJson(document: unknown): void {
  printRaw(`${toJsonText(document)}\n`);
}

export function toJsonText(document: unknown): string {
  // JSON.stringify does not escape the control characters above 0x7e, and some terminals act on them.
  const escape = (control: string): string => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(document).replace(/[\x7f-\x9f\p{Bidi_Control}]/gu, escape);
}

/** When the progress line may next be drawn, in epoch milliseconds, and whether the line is on screen. */
const progress = { dueAt: Date.now() + 500, isShown: false };

/**
 * Shows how much has been read, but only on a terminal and once the command has run for a while. The next output erases
 * the line.
 */
export function showProgress(bytesRead: number, totalBytes: number): void {
  if (!process.stderr.isTTY || Date.now() < progress.dueAt) return;
  progress.dueAt = Date.now() + 100;
  progress.isShown = true;
  const inMib = (bytes: number): number => Math.round(bytes / 2 ** 20);
  const total = totalBytes > 0 ? ` of ${inMib(totalBytes)}` : '';
  process.stderr.write(`\rReading: ${inMib(bytesRead)} MiB${total}. Ctrl-C stops.`);
}

function clearProgress(): void {
  if (progress.isShown) process.stderr.write('\r\x1b[K');
  progress.isShown = false;
}
