import * as vscode from 'vscode';
import { type Decoding, decodeText, isDecoded } from '../../core/decode/decode-text';
import { UserError } from '../../core/errors';
import { plural } from '../../core/words';

// Matches bytes written as a list of numbers, a Python literal, base64 or hex. Kafka's group bytes start with a zero
// byte, so each pattern requires one.
const BYTES_IN_TEXT =
  /\[0[, ][-\d, ]{16,}\]|b'\\+x00(?:[^'\\]|\\.)+'|(?<![\w+/])(?:A[A-P][A-Za-z0-9+/]{12,}={0,2}|00[0-9a-f]{18,}\b)/g;

const MAX_FIELDS = 40;

/** Shows the bytes under the pointer, decoded. */
export const bytesHover: vscode.HoverProvider = {
  provideHover(document, { line, character }) {
    for (const { 0: text, index } of document.lineAt(line).text.matchAll(BYTES_IN_TEXT)) {
      if (index > character) break;
      const decoding = character < index + text.length ? tryDecode(text) : undefined;
      if (decoding)
        return new vscode.Hover(hoverMarkdownOf(decoding), new vscode.Range(line, index, line, index + text.length));
    }
    return undefined;
  },
};

function tryDecode(text: string): Decoding | undefined {
  try {
    // Inside a JSON log line, a literal's escapes are doubled.
    const [decoding] = decodeText(text.startsWith("b'\\\\") ? text.replaceAll('\\\\', '\\') : text);
    return isDecoded(decoding) || (decoding.isCut && decoding.readings[0].textBytes > 0) ? decoding : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function hoverMarkdownOf({ bytes, isCut, readings: [{ title, fields }] }: Decoding): vscode.MarkdownString {
  const shown = fields
    .slice(0, MAX_FIELDS)
    .map(({ name, value, depth }) => ['  '.repeat(depth) + name, value.slice(0, 80)]);
  const width = Math.max(0, ...shown.map(([name]) => name.length));
  const lines = shown.map(([name, value]) => `${name.padEnd(width)}  ${value}`);
  if (fields.length > MAX_FIELDS) lines.push('… "Decode Selection" shows the rest.');
  // Every line begins with a field's name, so a decoded value can never start a line and close the code block.
  return new vscode.MarkdownString()
    .appendText(`Kafka ${title}, ${plural(bytes.length, 'byte')}${isCut ? ', cut short by the logger' : ''}`)
    .appendCodeblock(lines.join('\n'), 'text');
}
