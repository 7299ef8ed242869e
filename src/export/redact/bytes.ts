// Rewrites a member's bytes field by field, as far as they could be decoded, so that broken bytes still break at the same
// field. Names become aliases, and known numeric fields are kept. Everything else becomes filler of the same length.
import { fromUtf8, viewOf } from '../../core/bytes';
import type { Field } from '../../core/protocol/reader';
import { Writer } from '../../core/protocol/writer';
import type { Aliases } from './aliases';

/** Filler reads as a negative version, length or generation, so it never decodes as valid data. */
const FILLER_BYTE = 0xfe;

const NUMBER_FIELD_NAMES = /^(version|latestSupportedVersion|generation(Id)?|partitions?|topicGroupId)$/;
const LIST_FIELD_NAMES = /^(topics|ownedPartitions|assignedPartitions|previousAssignment|prevTasks|standbyTasks)$/;

/** `fields` come from decoding the same bytes with `annotate` set. */
export function redactBytes(bytes: Uint8Array, fields: readonly Field[], aliases: Aliases): Uint8Array {
  const view = viewOf(bytes);
  let next = 0;

  const rewrite = (from: number, to: number, depth: number): Buffer => {
    const parts: Uint8Array[] = [];
    let at = from;
    while (next < fields.length && fields[next].depth >= depth) {
      const field = fields[next++];
      // The items of a list are the fields that follow it, so only its 4-byte count is written here.
      at = LIST_FIELD_NAMES.test(field.name) ? field.start + 4 : field.end;
      parts.push(rewriteField({ ...field, end: at }));
    }
    return Buffer.concat([...parts, redactUndecodedBytes(bytes.subarray(at, to))]);
  };

  const rewriteField = ({ name, start, end, depth }: Field): Uint8Array => {
    const writer = new Writer();
    if (name === 'topic' || name === 'rackId') {
      const text = view.getInt16(start) < 0 ? null : fromUtf8(bytes.subarray(start + 2, end));
      return writer.string(aliases.aliasOf(name === 'topic' ? 'topic' : 'rack', text)).finish();
    }
    if (name === 'userData' || name === 'userEndPoint') {
      const inner = rewrite(start + 4, end, depth + 1);
      // If the field was cut short, the new length is set so that the same number of bytes is still missing.
      const length = redactTextInNumber(view.getInt32(start)) + inner.length - (end - start - 4);
      return Buffer.concat([writer.int32(length).finish(), inner]);
    }
    if (!NUMBER_FIELD_NAMES.test(name) && !LIST_FIELD_NAMES.test(name)) return Buffer.alloc(end - start, FILLER_BYTE);
    if (end - start === 2) return writer.int16(Math.max(-1, Math.min(view.getInt16(start), 255))).finish();
    for (let at = start; at < end; at += 4) writer.int32(redactTextInNumber(view.getInt32(at)));
    return writer.finish();
  };

  return new Uint8Array(rewrite(0, bytes.length, 0));
}

/** In broken bytes, part of a name can be read as a number. Such a number is replaced by another that is just as invalid. */
function redactTextInNumber(number: number): number {
  const endsInText = [0, 8, 16].every((shift) => ((number >> shift) & 0xff) > 0x20 && ((number >> shift) & 0x80) === 0);
  const startsWithText = number >= 0x09000000 && number < 0x7f000000;
  if (number < -1) return -2;
  return endsInText || startsWithText ? 0x08000000 : number;
}

/** Hides the bytes after decoding stopped. A small length at their start is kept, because it is why decoding stopped. */
function redactUndecodedBytes(rest: Uint8Array): Uint8Array {
  const kept = Buffer.alloc(rest.length, FILLER_BYTE);
  for (let at = 0; at < 3 && rest[at] === 0; at++) kept.set(rest.subarray(at, at + 2), at);
  return kept;
}
