import { fromHex } from '../bytes';
import { unescapeBytes } from './escapes';
import { type FoundBytes, withoutEllipsis } from './found-bytes';

/** Hex with any separator, case, prefix, quotes or line breaks. */
export function parseHex(source: string): FoundBytes | null {
  const { text, isCut } = withoutEllipsis(source);
  // Splitting \x03 into groups leaves x03. After a prefix, as in 0x3, a single digit is a whole byte.
  const unprefixed = (group: string): string => group.replace(/^0?x(.)$/i, '0$1').replace(/0?x/gi, '');
  const lines = text.split('\n').map((line) => (line.match(/[\p{L}\p{N}]+/gu) ?? []).map(unprefixed));
  const digits = lines.flat().join('');
  // Only a line break or the end of the text may come between the two digits of a byte.
  const isSplit = (groups: string[], line: number): boolean =>
    groups.slice(line > 0 ? 1 : 0, -1).some(({ length }) => length % 2 === 1);
  const isOdd = digits.length % 2 === 1;
  if (!/^[0-9a-f]+$/i.test(digits) || lines.some(isSplit) || (isOdd && digits.length < 9)) return null;
  return { notation: 'hex', bytes: fromHex(isOdd ? digits.slice(0, -1) : digits), isCut: isCut || isOdd };
}

/** Parses the text between the brackets of a byte array, in a log or in source code. */
export function parseByteList(source: string): FoundBytes | null {
  const { text, isCut } = withoutEllipsis(source.replace(/\(byte\)|byte(?=\()/g, ''));
  // Where commas separate, a line break inside a number is a wrapped line.
  const unwrapped = text.includes(',') ? text.replace(/(?<=[\d-])\r?\n(?=\d)/g, '') : text;
  const items = unwrapped.match(/b?'(?:\\.[^']{0,3}|[^\\'])'|[^\s,()]+/g) ?? [];
  const isHex = items.every((item) => /^[0-9a-f]{1,2}$/i.test(item)) && items.some((item) => /^0.|[a-f]/i.test(item));
  const values = items.map((item) => (isHex ? parseInt(item, 16) : parseListItem(item)));
  if (!values.every((value) => value >= -128 && value <= 255)) return null;
  return { notation: 'list of bytes', bytes: Uint8Array.from(values), isCut };
}

/** The value of a number or a character literal, such as `-1`, `0x1f` or `'a'`. NaN for anything else. */
function parseListItem(item: string): number {
  const character = /^b?'(.+)'$/.exec(item);
  if (character) return unescapeBytes(character[1])[0];
  const number = /^(-?)(0x[0-9a-f]+|\d+)(?:_?[ui]8)?$/i.exec(item);
  return number ? Number(number[2]) * (number[1] ? -1 : 1) : NaN;
}
