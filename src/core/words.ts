/** A count with its noun: "1 member" or "2,000 members". */
export function plural(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Joins items for a sentence: "a, b and c". With more than `most` items, the end is "and 7 more". */
export function listOf(items: readonly string[], most = 6): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** Joins clauses into one sentence. It uses semicolons, because a clause may hold a list with commas. */
export function joinClauses(items: readonly string[], most = 4): string {
  return `${items.slice(0, most).join('; ')}${items.length > most ? `; and so on for ${items.length - most} more` : ''}.`;
}

/** Spells out the characters that could drive a terminal, break a line or reorder the text around them. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code > 0xff ? `\\u${code.toString(16).padStart(4, '0')}` : `\\x${code.toString(16).padStart(2, '0')}`;
  });
}

/** Compares by UTF-16 code unit, which is how Java orders strings. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

let collator: Intl.Collator | undefined;

/**
 * Natural order: pod-2 comes before pod-10. The collator is created on first use, because that takes longer than many
 * commands do.
 */
export function compareNames(a: string, b: string): number {
  return (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b);
}

/** "400 ms", "5 s", "6.7 s", "45 s" or "5 min". */
export function durationInWords(millis: number): string {
  if (millis < 1000) return `${Math.round(millis)} ms`;
  if (millis < 10_000) return `${Number((millis / 1000).toFixed(1))} s`;
  if (millis < 120_000) return `${Math.round(millis / 1000)} s`;
  return millis < 7_200_000
    ? `${Number((millis / 60_000).toFixed(1))} min`
    : `${Number((millis / 3_600_000).toFixed(1))} h`;
}

export function secondsInWords(seconds: number): string {
  return seconds < 1 ? `${Number(seconds.toPrecision(seconds < 0.1 ? 2 : 1))} s` : durationInWords(1000 * seconds);
}
