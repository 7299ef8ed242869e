// Reads JSON that is surrounded by other text, and that may be cut off at any point.

/** The JSON object that starts at this offset, whatever follows it. Undefined if the object is cut off or invalid. */
export function parseJsonObjectAt(text: string, start: number): unknown {
  const token = /["\\{}]/g;
  let depth = 0;
  let isInString = false;
  token.lastIndex = start;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [mark] = match;
    if (mark === '\\') token.lastIndex++;
    else if (mark === '"') isInString = !isInString;
    else if (!isInString) {
      depth += mark === '{' ? 1 : -1;
      if (depth === 0) return parseJson(text.slice(start, token.lastIndex));
    }
  }
  return undefined;
}

/** Returns undefined if the text is not valid JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * If the line is a JSON log record, returns the string in it that matches `marker`, with its escapes undone. Any other
 * line is returned unchanged.
 */
export function unwrapJson(line: string, marker: RegExp): string {
  const start = line.indexOf('{"');
  if (start < 0 || start > line.search(marker)) return line;
  // If the line is cut off, its string and object are closed, so that the part that remains can be read.
  const values = [parseJsonObjectAt(line, start) ?? parseJson(`${line.slice(start).replace(/\\(u\w{0,3})?$/, '')}"}`)];
  for (const value of values) {
    if (typeof value === 'string' && marker.test(value)) return unwrapJson(value.trimEnd(), marker);
    if (typeof value === 'object' && value !== null) for (const child of Object.values(value)) values.push(child);
  }
  return line;
}
