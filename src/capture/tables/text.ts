// Splits the text of a table into lines and cells.
import { unwrapJson } from '../../io/json';
import type { TableRow } from './rows';

/** The lines that are not empty, with JSON wrappers removed and tabs turned into spaces. */
export function tableLinesOf(text: string): string[] {
  return (text.replaceAll('\t', ' ').match(/[^\r\n]+/g) ?? []).map((line) =>
    unwrapJson(line.slice(0, 1 << 20), /\S {1,200}\S.* \S/),
  );
}

/**
 * Splits a line at spaces, or at the header's columns if spaces would give the wrong cells. A dash becomes
 * undefined, and a blank cell is left out.
 */
export function parseRow(line: string, header: RegExpExecArray): TableRow {
  const columns = [...header[0].matchAll(/COORDINATOR \(ID\)|\S+/g)];
  const prefixWords = header.input.slice(0, header.index).match(/\S+/g)?.length ?? 0;
  const words =
    line
      .replace(/(?<! ) +\((?=-?\d+\) )|(?<=,) +/g, '')
      .match(/\S+/g)
      ?.slice(prefixWords) ?? [];
  const isAligned = columns.every(
    ({ index }) => header.index + index === 0 || (line[header.index + index - 1] ?? ' ') === ' ',
  );
  // A name with a space and a blank cell together give the right number of words, but in the wrong columns.
  const hasBlankCell = columns.some(({ index }) => line[header.index + index] === ' ');
  const cells =
    isAligned && (words.length !== columns.length || (hasBlankCell && startsAtColumns(line, header, columns)))
      ? columns.map(({ index }, i) =>
          line
            .slice(header.index + index, i + 1 < columns.length ? header.index + columns[i + 1].index : undefined)
            .trim(),
        )
      : words;
  return Object.fromEntries(
    columns.flatMap(([name], i) => (cells[i] ? [[name, cells[i] === '-' ? undefined : cells[i]]] : [])),
  );
}

/** Whether each cell is blank or begins right under its title, as the tools print them. */
function startsAtColumns(line: string, header: RegExpExecArray, columns: RegExpExecArray[]): boolean {
  const starts = columns.map(({ index }) => header.index + index);
  return starts.every((start, i) => !/^ +\S/.test(line.slice(start, starts.at(i + 1))));
}
