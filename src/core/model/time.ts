// Times are parsed once, where a source is read. Everything after that compares numbers.

export interface Time {
  /** As the source wrote it, with a space between the date and the time of day. */
  text: string;
  /** Since 1970, or since midnight if there is no date. A time with no zone is counted as if it were UTC. */
  millis: number;
  hasDate: boolean;
  /**
   * Which clock the time was read from: `UTC` if the source states the zone, and otherwise the name of the source,
   * because two hosts may be in different zones. Only times on the same clock can be subtracted.
   */
  clock: string;
}

export const UTC = 'UTC';

const HOUR_MILLIS = 3_600_000;
export const DAY_MILLIS = 24 * HOUR_MILLIS;

/** Zones run from UTC-12 to UTC+14, so no difference of zones can explain a larger gap. */
export const MAX_ZONE_GAP_MILLIS = 26 * HOUR_MILLIS;

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

// A zone's abbreviation is not read, as several stand for more than one zone.
const UTC_OFFSET_PATTERN = String.raw`(?: ?|(?: UTC| GMT))[+-](?:0\d|1[0-4]):?(?:00|30|45)(?![\w.-]|:\d)|[+-](?:0\d|1[0-4])(?![\w:.-])`;
const ZONE_PATTERN = String.raw`Z\b|${UTC_OFFSET_PATTERN}| (?:UTC|GMT)(?![\w+-])`;
/** 2026-03-09, as most loggers write it, or log4j's 09 Mar 2026, or Spark's 26/03/09. */
const DATE_PATTERN = String.raw`\d{4}[-/]\d\d[-/]\d\d|\d\d[ -](?:${MONTHS.join('|')})[ -]\d{4}|(?<![\d/])\d\d/\d\d/\d\d`;
const DATE_AND_TIME_PATTERN = String.raw`(${DATE_PATTERN})[ T](\d\d:\d\d:\d\d(?:[.,]\d+)?)(${ZONE_PATTERN})?`;
const TIME_OF_DAY_PATTERN = String.raw`\b(\d\d:\d\d:\d\d[.,]\d+)`;
const TIME_REGEX = new RegExp(`${DATE_AND_TIME_PATTERN}|${TIME_OF_DAY_PATTERN}`);

/** The first time in the text. `localClock` is its clock if no zone is stated. */
export function parseTime(text: string, localClock: string): Time | null {
  const match = TIME_REGEX.exec(text);
  if (!match) return null;
  const [whole, date, timeOfDay, zone, timeWithoutDate] = match;
  const written = whole.replace(/(?<=\d)T/, ' ').replace(',', '.');
  if (timeWithoutDate) {
    return { text: written, millis: millisSinceMidnight(timeWithoutDate), hasDate: false, clock: localClock };
  }
  const local = startOfDayMillis(date) + millisSinceMidnight(timeOfDay);
  return {
    text: written,
    millis: local - (zone ? utcOffsetMillis(zone) : 0),
    hasDate: true,
    clock: zone ? UTC : localClock,
  };
}

/**
 * The time that is `millis` after 1970 began. Null for a number that cannot be a time, such as Kafka's -1 for "no
 * time".
 */
export function fromEpoch(millis: number): Time | null {
  if (!(millis > 0 && millis < 1e13)) return null;
  const date = new Date(millis);
  return { text: date.toISOString().replace('T', ' '), millis: date.getTime(), hasDate: true, clock: UTC };
}

/** The time that lies `millis` before `time`, on the same clock. */
export function earlierBy(time: Time, millis: number): Time {
  const shifted = Math.round(time.millis - millis);
  const [date, timeOfDay] = new Date(shifted).toISOString().slice(0, -1).split('T');
  const text = `${time.hasDate ? `${date} ` : ''}${timeOfDay}${time.clock === UTC ? 'Z' : ''}`;
  return { ...time, text, millis: shifted };
}

/** How long after `from` the time `to` is. Null unless both are known and on the same clock. */
export function millisBetween(from: Time | null, to: Time | null): number | null {
  if (!from || !to || from.clock !== to.clock || from.hasDate !== to.hasDate) return null;
  const gap = to.millis - from.millis;
  // With no dates, the shorter way round the clock is taken, so that 00:00:01 comes just after 23:59:59.
  return from.hasDate ? gap : gap - DAY_MILLIS * Math.round(gap / DAY_MILLIS);
}

/** Negative if `a` is earlier than `b`, and positive if it is later. Null if their order cannot be known. */
export function compareTimes(a: Time | null, b: Time | null): number | null {
  const gap = millisBetween(b, a);
  if (gap !== null || !a?.hasDate || !b?.hasDate) return gap;
  return Math.abs(a.millis - b.millis) > MAX_ZONE_GAP_MILLIS ? a.millis - b.millis : null;
}

function startOfDayMillis(date: string): number {
  const [first, month, last] = date.split(/[-/ ]/);
  if (MONTHS.includes(month)) return Date.UTC(Number(last), MONTHS.indexOf(month), Number(first));
  return Date.UTC(Number(first.padStart(4, '20')), Number(month) - 1, Number(last));
}

function millisSinceMidnight(text: string): number {
  const [hours, minutes, seconds, fraction = ''] = text.split(/[:.,]/);
  const millis = Number(fraction.padEnd(3, '0').slice(0, 3));
  return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + millis;
}

function utcOffsetMillis(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR_MILLIS + Number(minutes) * 60_000);
}

/** Whether `a` and `b` may be at most `millis` apart. It is false only if they are known to be further apart. */
export function mayBeWithin(millis: number, a: Time | null, b: Time | null): boolean {
  return Math.abs(compareTimes(a, b) ?? 0) <= millis;
}

/** Whether `a` is later than `b` whatever zones they are in, even if summer time ended between them. */
export function isSurelyLater(a: Time | null, b: Time | null): boolean {
  if (!a?.hasDate || !b?.hasDate) return false;
  return a.millis - b.millis > (a.clock === UTC && b.clock === UTC ? 0 : MAX_ZONE_GAP_MILLIS);
}
