// Enough of Python's repr to read the structures that kafka-python and aiokafka log.
import { unescapeBytes } from '../../core/decode/escapes';
import type { RawBytes } from '../../core/model/model';

/** A call, tuple, list, set or dict. An item has a name if it is a keyword argument or has a key. */
export interface PythonContainer {
  items: { name?: string; value: PythonValue }[];
}

export type PythonValue = string | number | null | RawBytes | PythonContainer;

const TOKEN = /\s*(?:([bu]?)(?:'([^'\\]*(?:\\.[^'\\]*)*)'|"([^"\\]*(?:\\.[^"\\]*)*)")|(-?\d+)|(\w+)(=?)|(.))/y;
const MAX_DEPTH = 16;
/** kafka-python and aiokafka cut a bytes field after this many bytes, and add three dots. */
const MAX_LOGGED_BYTES = 100;

/** The structure that starts at this offset. Null if the line ends before it does. */
export function parseRepr(line: string, start: number): PythonContainer | null {
  const open: PythonContainer[] = [];
  let name: string | undefined;
  const add = (value: PythonValue): void => {
    open.at(-1)?.items.push({ name, value });
    name = undefined;
  };
  TOKEN.lastIndex = start;
  for (let token = TOKEN.exec(line); token && open.length < MAX_DEPTH; token = TOKEN.exec(line)) {
    const [, prefix, single, double, number, word, equals, mark] = token;
    const text = single ?? double;
    if (text !== undefined) add(prefix === 'b' ? parseBytesLiteral(text) : Buffer.from(unescapeBytes(text)).toString());
    else if (number) add(Number(number));
    else if (equals) name = word;
    else if (word === 'None') add(null);
    else if (mark === ':') name = asString(open.at(-1)?.items.pop()?.value) ?? undefined;
    else if (mark && '([{'.includes(mark)) {
      const container = { items: [] };
      add(container);
      open.push(container);
    } else if (mark && ')]}'.includes(mark)) {
      const closed = open.pop();
      if (open.length === 0) return closed ?? null;
    }
  }
  return null;
}

/** Returns the first of these fields that exists. A number is an index, counted from the end if negative. */
export function fieldOf(value: PythonValue | undefined, ...names: (string | number)[]): PythonValue | undefined {
  const items = itemsOf(value);
  return names
    .map((name) => (typeof name === 'number' ? items.at(name) : items.find((item) => item.name === name)))
    .find(Boolean)?.value;
}

export function itemsOf(value: PythonValue | undefined): PythonContainer['items'] {
  return typeof value === 'object' && value && 'items' in value ? value.items : [];
}

export function asString(value: PythonValue | undefined): string | null {
  return typeof value === 'string' ? value : null;
}

export function asRawBytes(value: PythonValue | undefined): RawBytes | undefined {
  return typeof value === 'object' && value && 'bytes' in value ? value : undefined;
}

function parseBytesLiteral(literal: string): RawBytes {
  const bytes = unescapeBytes(literal);
  const isCut = bytes.length === MAX_LOGGED_BYTES + 3 && literal.endsWith('...');
  return { bytes: isCut ? bytes.subarray(0, MAX_LOGGED_BYTES) : bytes, isCut };
}
