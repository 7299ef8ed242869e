// Undoes what log shippers and viewers do to a log.
import type { Line } from './line-sieve';

export interface LogLine extends Line {
  /** As the log writes it, with a space for the T. */
  at: string | null;
  /** The prefix that docker compose or kubectl gave it. */
  container: string;
}

const CONTAINER = /^(?:[a-zA-Z][\w.-]{0,200}[-_]\d+(?= +\| )|\[pod\/[^\]]{1,500}\])/;
const DATE_TIME = /\d{4}[-/]\d\d[-/]\d\d[ T]\d\d:\d\d:\d\d(?:[.,]\d+)?Z?|\b\d\d:\d\d:\d\d[.,]\d+/;
const EPOCH_SECONDS = /(?:\||"ts": ?)(1\d{9}\.\d+)/;
const GENERATION = /[gG]eneration(?:Id|_id)?"?[=: ]+(\d+)/;

/** The lines with their JSON unwrapped and their times, oldest first. */
export function toLogLines(lines: readonly Line[], marker: RegExp): LogLine[] {
  const unwrapped = lines.map((line) => ({
    ...line,
    text: unwrapJson(line.text, marker),
    at: timeOf(line.text),
    container: CONTAINER.exec(line.text)?.[0] ?? '',
  }));
  const times = unwrapped.flatMap(({ at }) => at ?? []);
  const generations = (): number[] => unwrapped.flatMap(({ text }) => Number(GENERATION.exec(text)?.[1]) || []);
  return (trendOf(times) || trendOf(generations())) < 0 ? unwrapped.reverse() : unwrapped;
}

export function fromEpoch(millis: number): string | null {
  return millis > 0 && millis < 1e13 ? new Date(millis).toISOString().replace('T', ' ') : null;
}

/** The JSON value that starts at this offset, whatever follows it. Undefined if it is cut or broken. */
export function jsonAt(text: string, start: number): unknown {
  const token = /["\\{}]/g;
  let depth = 0;
  let isInString = false;
  token.lastIndex = start;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [mark] = match;
    if (mark === '\\') token.lastIndex++;
    else if (mark === '"') isInString = !isInString;
    else if (!isInString && (depth += mark === '{' ? 1 : -1) === 0)
      return parseJson(text.slice(start, token.lastIndex));
  }
  return undefined;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The string with the marker, if the line is a JSON object. Read as they stand, its quotes would still be escaped. */
export function unwrapJson(line: string, marker: RegExp): string {
  const start = line.indexOf('{"');
  if (start < 0 || start > line.search(marker)) return line;
  // A cut line is closed, so that what it has can still be read.
  const values = [jsonAt(line, start) ?? parseJson(`${line.slice(start).replace(/\\(u\w{0,3})?$/, '')}"}`)];
  for (const value of values) {
    if (typeof value === 'string' && marker.test(value)) return unwrapJson(value.trimEnd(), marker);
    if (typeof value === 'object' && value !== null) for (const child of Object.values(value)) values.push(child);
  }
  return line;
}

function timeOf(line: string): string | null {
  const seconds = EPOCH_SECONDS.exec(line)?.[1];
  return seconds
    ? fromEpoch(1000 * Number(seconds))
    : (DATE_TIME.exec(line)?.[0].replace('T', ' ').replace(',', '.') ?? null);
}

/** Below zero if the values mostly fall. */
function trendOf(values: readonly (string | number)[]): number {
  return values
    .slice(1)
    .reduce<number>((sum, value, i) => sum + Number(value > values[i]) - Number(value < values[i]), 0);
}
