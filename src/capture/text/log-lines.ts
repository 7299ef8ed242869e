// Undoes what log shippers and viewers do to a log.
import { fromEpoch, parseTime, type Time } from '../../core/model/time';
import { unwrapJson } from '../../io/json';
import { dialectLog } from '../dialects/reader';
import { logFormsMatching } from '../forms';
import type { FilteredLine } from './line-filter';

export interface LogLine extends FilteredLine {
  /** The line as it is in the file. If that is a JSON record, `text` is only the message in it. */
  record: string;
  at: Time | null;
  /** The prefix that docker compose or kubectl added to the line. */
  container: string;
}

const CONTAINER = /^(?:[a-zA-Z][\w.-]{0,200}[-_]\d+(?= +\| )|\[pod\/[^\]]{1,500}\])/;
/** A time in seconds since 1970, as librdkafka and Go's JSON loggers print it. */
const EPOCH_SECONDS = /(?:\||"ts": ?)(1\d{9}\.\d+)/;
const GENERATION = /[gG]eneration(?:Id|_id)?"?[=: ]+(\d+)/;

/**
 * The lines with their JSON unwrapped and their times, oldest first. `clock` becomes the `Time.clock` of times with no
 * zone.
 */
export function toLogLines(lines: readonly FilteredLine[], clock: string): LogLine[] {
  const unwrapped = lines.map((line) => toLogLine(line, clock));
  const times = unwrapped.map(({ at }) => at?.millis).filter((millis) => millis !== undefined);
  const generations = (): number[] => unwrapped.flatMap(({ text }) => Number(GENERATION.exec(text)?.[1]) || []);
  return (risesMinusFalls(times) || risesMinusFalls(generations())) < 0 ? unwrapped.reverse() : unwrapped;
}

function toLogLine({ text: record, number, mayBeCut, forms: inRecord }: FilteredLine, clock: string): LogLine {
  // The message is found by the last form's marker, because `dialectLog` comes first and has the least specific marker.
  const text = unwrapJson(record, inRecord[inRecord.length - 1].marker);
  let forms = text === record ? inRecord : logFormsMatching(text);
  // A dialect may find its marker in any field of a JSON record. The other forms read only the message.
  if (inRecord[0] === dialectLog && forms[0] !== dialectLog) forms = [dialectLog, ...forms];
  const container = CONTAINER.exec(record)?.[0] ?? '';
  return { text, record, number, mayBeCut, forms, container, at: timeOf(record, clock) };
}

function timeOf(line: string, clock: string): Time | null {
  const seconds = EPOCH_SECONDS.exec(line)?.[1];
  return seconds ? fromEpoch(1000 * Number(seconds)) : parseTime(line, clock);
}

/** How often a value is above the previous value, minus how often it is below. */
function risesMinusFalls(values: readonly number[]): number {
  return values
    .slice(1)
    .reduce<number>((sum, value, i) => sum + Number(value > values[i]) - Number(value < values[i]), 0);
}
