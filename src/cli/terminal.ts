import { printable } from '../core/words';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34 };

export type Style = keyof typeof CODES;

const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
const hasColour = FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && !NO_COLOR && TERM !== 'dumb';
const WIDTH = Math.max(40, Math.min(process.stdout.columns || 100, 120));

/** All text goes out through here, so nothing from a capture or a cluster can drive the terminal. */
function paint(text: string, style?: Style): string {
  return hasColour && style ? `\x1b[${CODES[style]}m${printable(text)}\x1b[0m` : printable(text);
}

export function print(text = '', style?: Style): void {
  process.stdout.write(`${paint(text, style)}\n`);
}

/** Wrapped to the terminal. Lines after the first are indented as far as `lead` is long. */
export function paragraph(lead: string, text: string, style?: Style): void {
  wrap(printable(text), WIDTH - lead.length).forEach((line, i) =>
    print((i === 0 ? lead : ' '.repeat(lead.length)) + line, style),
  );
}

/** On standard error. It stays one line unless a person is reading. */
export function complain(kind: 'error' | 'warning' | 'note' | 'gate', text: string): void {
  const lines = wrap(printable(text), process.stderr.isTTY ? WIDTH - kind.length - 2 : Infinity);
  console.error(`${kind}: ${lines.join(`\n${' '.repeat(kind.length + 2)}`)}`);
}

/** Columns are narrowed, the widest first, and their cells wrapped, until the table fits. If it cannot, rows are stacked. */
export function table(header: string[], rows: string[][], styles: (Style | undefined)[] = []): void {
  const cells = [header, ...rows].map((row) => row.map(printable));
  const widest = (column: number, split: (cell: string) => string[]): number =>
    cells.flatMap((row) => split(row[column])).reduce((most, { length }) => Math.max(most, length), 0);
  const least = header.map((_, column) => widest(column, wordsOf));
  const widths = header.map((_, column) =>
    Math.max(
      least[column],
      Math.min(
        WIDTH,
        widest(column, (cell) => [cell]),
      ),
    ),
  );
  while (widths.reduce((sum, width) => sum + width + 2, -2) > WIDTH) {
    const width = Math.max(...widths.filter((each, column) => each > least[column]));
    if (width < 0) return stacked(cells, styles);
    widths[widths.findLastIndex((each, column) => each === width && each > least[column])]--;
  }
  cells.forEach((row, i) => {
    const wrapped = row.map((cell, column) => wrap(cell, widths[column]));
    for (let line = 0; wrapped.some((lines) => line < lines.length); line++) {
      const texts = wrapped.map((lines, column) => (lines[line] ?? '').padEnd(widths[column]));
      const last = texts.findLastIndex((text) => text.trim() !== '');
      const painted = texts
        .slice(0, last + 1)
        .map((text, column) => paint(column === last ? text.trimEnd() : text, i === 0 ? 'dim' : styles[column]));
      process.stdout.write(`${painted.join('  ')}\n`);
    }
  });
}

function stacked([header, ...rows]: string[][], styles: (Style | undefined)[]): void {
  const width = Math.max(...header.slice(1).map(({ length }) => length));
  for (const [name, ...cells] of rows) {
    print(/^\d+$/.test(name) ? `${header[0]} ${name}` : name, 'bold');
    cells.forEach((cell, i) => cell && paragraph(`  ${header[i + 1].padEnd(width)}  `, cell, styles[i + 1]));
  }
}

/** On a terminal only, and only once the work has taken a while. A total of zero is unknown. */
export function progressLine(total: number): { show: (bytes: number) => void; clear: () => void } {
  let [due, isShown] = [Date.now() + 500, false];
  return {
    show(bytes) {
      if (!process.stderr.isTTY || Date.now() < due) return;
      [due, isShown] = [Date.now() + 100, true];
      process.stderr.write(
        `\rReading: ${Math.round(bytes / 2 ** 20)} MiB${total > 0 ? ` of ${Math.round(total / 2 ** 20)}` : ''}. Ctrl-C stops.`,
      );
    },
    clear: () => void (isShown && process.stderr.write('\r\x1b[K')),
  };
}

export function printJson(document: unknown): void {
  // JSON.stringify leaves the controls above 0x7e as they are, and some terminals obey those.
  const escape = (control: string): string => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // Offsets are strings, as a JSON number holds only 53 bits.
  const json = JSON.stringify(document, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  process.stdout.write(`${json.replace(/[\x7f-\x9f\p{Bidi_Control}]/gu, escape)}\n`);
}

/** A topic stays with its first partition. */
function wordsOf(text: string): string[] {
  return text.split(/(?<! )(?!(?<=:) \d) (?! )/);
}

function wrap(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  const lines = [''];
  for (const word of wordsOf(text)) {
    const last = lines.length - 1;
    if (lines[last] === '') lines[last] = word;
    else if (lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
