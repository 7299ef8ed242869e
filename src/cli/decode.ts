import { existsSync } from 'node:fs';
import { type DecodeOptions, decodeResult, runDecode } from '../api/decode';
import { ANY_MARKER } from '../capture/forms';
import { readCapture } from '../capture/read-capture';
import { sourceOf } from '../capture/sources';
import { toHex } from '../core/bytes';
import type { Kind } from '../core/decode/decode-bytes';
import { type Decoding, MAX_TEXT_CHARACTERS } from '../core/decode/decode-text';
import { ExplainedError } from '../core/decode/error-lines';
import { diagnose } from '../core/diagnose/diagnose';
import { UserError } from '../core/errors';
import type { Group } from '../core/model/model';
import { describeFault } from '../core/protocol/reader';
import { plural } from '../core/words';
import { toText } from '../io/encoding';
import { arrangeFindings } from '../report/findings';
import { printFindings } from './group-text';
import { paragraph, print, printEach, printJson, table } from './terminal';

const MAX_BYTES_IN_ROW = 8;

export async function decode(words: string[], flags: { as?: Kind; json?: boolean }): Promise<void> {
  const input = await readDecodeInput(words, flags.as);
  try {
    const outcome = runDecode(input);
    if (flags.json) printJson(decodeResult(outcome));
    else printEach(outcome.decodings, printDecoding);
    if (outcome.failure !== null) throw new UserError(outcome.failure);
  } catch (error) {
    if (!(error instanceof UserError) || error instanceof ExplainedError || !('text' in input)) throw error;
    const groups = (await groupsInLog(input.text)).filter(({ events, usesKip848 }) => events.length > 0 || usesKip848);
    if (groups.length === 0) throw error;
    if (!flags.json) for (const group of groups) printFindings(arrangeFindings(group, diagnose(group)));
    throw new UserError(`${error.message} This text is from a log: "inspect FILE" or "inspect -" explains it in full.`);
  }
}

async function groupsInLog(text: string): Promise<Group[]> {
  return ANY_MARKER.test(text) ? readCapture([sourceOf('The text', '-', text)]).catch(() => []) : [];
}

/** The text or bytes to decode, from the command's arguments or from standard input. */
async function readDecodeInput(words: string[], as: Kind | undefined): Promise<DecodeOptions> {
  const isPiped = words.join() === '-' || (words.length === 0 && !process.stdin.isTTY);
  if (words.length === 1 && /[./\\]/.test(words[0]) && existsSync(words[0])) {
    throw new UserError(`${words[0]} is a file. Decode it with "decode - < FILE", or open it with "inspect FILE".`);
  }
  const bytes = isPiped ? await readStandardInput() : Buffer.from(words.join(' '));
  const text = toText(bytes);
  // Zero bytes are a valid assignment: a broker sends them to a member that the leader left out.
  const isBinary = text.includes('\0') || (text === '' && as === 'assignment');
  return isBinary ? { bytes, as } : { text, as };
}

async function readStandardInput(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > 2 * MAX_TEXT_CHARACTERS)
      throw new UserError('Standard input is too long to decode (over 4 million characters). Use inspect instead.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function printDecoding({ bytes, notation, readings }: Decoding): void {
  printEach(readings, ({ value, title, fields, faults }, i) => {
    let label = i > 0 ? 'Also fits: ' : '';
    if (!value) label = 'Closest match: ';
    print(`${label}${title} (${plural(bytes.length, 'byte')}, ${notation})`, 'bold');
    const rows = fields.map((field, row) => {
      // A field that contains others shows only the bytes before the first of them.
      const own = bytes.subarray(field.start, Math.min(field.end, fields[row + 1]?.start ?? field.end));
      const hex = toHex(own.subarray(0, MAX_BYTES_IN_ROW)) + (own.length > MAX_BYTES_IN_ROW ? '…' : '');
      return [String(field.start), hex, '  '.repeat(field.depth) + field.name, field.value];
    });
    if (rows.length > 0) table({ header: ['Offset', 'Bytes', 'Field', 'Value'], rows }, ['dim', 'dim']);
    for (const fault of faults) paragraph('Stops at ', `${describeFault(fault)}.`, 'yellow');
  });
}
