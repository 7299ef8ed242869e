// Lays text out by the columns that it takes in a terminal. A Chinese character takes two, and a combining accent none.
import type stringWidth from 'string-width';

/** ASCII and the punctuation of this program's own messages. Each of these characters takes one column. */
const ONLY_NARROW_CHARACTERS = /^[ -~·–’…→]*$/;

let loadedStringWidth: typeof stringWidth | undefined;

/** The number of terminal columns that the text takes. */
export function widthOf(text: string): number {
  if (ONLY_NARROW_CHARACTERS.test(text)) return text.length;
  // The library is slow to load and most commands never need it, so it is loaded on first use.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  loadedStringWidth ??= (require('string-width') as { default: typeof stringWidth }).default;
  return loadedStringWidth(text);
}

/** The number of terminal columns that the widest of the texts takes. */
export function widestOf(texts: readonly string[]): number {
  return texts.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
}

export function padToWidth(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** Splits at single spaces, except between a topic and its first partition, as in "orders: 0", and before a unit, as in "5 s". */
export function wordsOf(text: string): string[] {
  return text.split(/(?<! )(?!(?<=:) \d|(?<=\d) (?:s|ms|min|h)\b) (?! )/);
}

/**
 * Breaks the text into lines of at most `width` columns. A word that is wider than `width` gets a line of its own, and
 * is not broken.
 */
export function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  let lineWidth = 0;
  for (const word of wordsOf(text)) {
    const wordWidth = widthOf(word);
    if (lines.length > 0 && lineWidth + 1 + wordWidth <= width) {
      lines[lines.length - 1] += ` ${word}`;
      lineWidth += 1 + wordWidth;
    } else {
      lines.push(word);
      lineWidth = wordWidth;
    }
  }
  return lines;
}
