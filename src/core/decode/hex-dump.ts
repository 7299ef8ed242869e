import { fromHex } from '../bytes';
import type { FoundBytes } from './found-bytes';

const ROW = /^(?:0x)?([0-9a-f]{4,16})(:\s*|\s+|$)(.*)$/i;
/** A `*` line in a dump repeats the row before it. This limits how many bytes such lines may add. */
const MAX_REPEATED_BYTES = 1 << 20;

/** Rows of an offset, hex and perhaps characters, from xxd, hexdump -C, od -Ax -tx1, tcpdump -X or Wireshark. */
export function parseHexDump(text: string): FoundBytes | null {
  const rows: { offset: number; cells: string; isRepeated: boolean }[] = [];
  for (const line of text.split('\n').map((each) => each.trim())) {
    const match = ROW.exec(line);
    if (match) rows.push({ offset: parseInt(match[1], 16), cells: match[3], isRepeated: false });
    else if (line === '*' && rows.length > 0) rows[rows.length - 1].isRepeated = true;
    else if (line !== '') return null;
  }
  // Plain hex can look like a single row, but has no column of characters.
  if (rows.length === 0 || (rows.length === 1 && !/\s\s\S/.test(rows[0].cells) && !/^\w+: /.test(text))) return null;

  // The column of characters can look like hex too. The offsets say how many bytes a full row has.
  const width = rows.length > 1 && !rows[0].isRepeated ? rows[1].offset - rows[0].offset : 16;
  if (width <= 0) return null;
  let digits = '';
  for (const [i, { offset, cells, isRepeated }] of rows.entries()) {
    if (offset - rows[0].offset !== digits.length / 2) return null;
    const row = hexDigitsOfRow(cells, width);
    const span = isRepeated && i + 1 < rows.length ? rows[i + 1].offset - offset : 0;
    if (span < 0 || digits.length / 2 + span > MAX_REPEATED_BYTES + text.length) return null;
    digits += span > 0 ? row.repeat(span / width) : row;
  }
  return digits === '' ? null : { notation: 'hex dump', bytes: fromHex(digits) };
}

function hexDigitsOfRow(cells: string, width: number): string {
  let digits = '';
  // In a short row, padding separates the hex from the column of characters.
  for (const group of cells.split(/\s{3}/)[0].split(/\s+/)) {
    if (digits.length >= 2 * width || !/^([0-9a-f]{2})+$/i.test(group)) break;
    digits += group;
  }
  return digits;
}
