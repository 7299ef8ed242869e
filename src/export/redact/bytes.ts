// Writes a member's bytes again, field by field, as far as they were read. So broken bytes stay broken at the same field.
// Only names and numbers that are known as such get through. All else becomes filler of the same length.
import { fromUtf8, viewOf } from '../../core/bytes';
import type { Field } from '../../core/protocol/reader';
import { Writer } from '../../core/protocol/writer';
import type { Aliases } from './aliases';

/** As a version, a length or a generation it is negative, so filler fits no layout. */
const FILLER = 0xfe;

const NUMBERS = /^(version|latestSupportedVersion|generation(Id)?|partitions?|topicGroupId)$/;
const LISTS = /^(topics|ownedPartitions|assignedPartitions|previousAssignment|prevTasks|standbyTasks)$/;

/** `fields` are those of an annotated reading of the bytes. */
export function redactBytes(bytes: Uint8Array, fields: readonly Field[], aliases: Aliases): Uint8Array {
  const view = viewOf(bytes);
  let next = 0;

  const rewrite = (from: number, to: number, depth: number): Buffer => {
    const parts: Uint8Array[] = [];
    let at = from;
    while (next < fields.length && fields[next].depth >= depth) {
      const field = fields[next++];
      // A list's items are the fields that follow, so only its count is its own.
      at = LISTS.test(field.name) ? field.start + 4 : field.end;
      parts.push(rewriteField({ ...field, end: at }));
    }
    return Buffer.concat([...parts, unread(bytes.subarray(at, to))]);
  };

  const rewriteField = ({ name, start, end, depth }: Field): Uint8Array => {
    const writer = new Writer();
    if (name === 'topic' || name === 'rackId') {
      const text = view.getInt16(start) < 0 ? null : fromUtf8(bytes.subarray(start + 2, end));
      return writer.string(aliases.of(name === 'topic' ? 'topic' : 'rack', text)).finish();
    }
    if (name === 'userData' || name === 'userEndPoint') {
      const inner = rewrite(start + 4, end, depth + 1);
      // It lacks as many bytes as before, if it was cut.
      const length = notText(view.getInt32(start)) + inner.length - (end - start - 4);
      return Buffer.concat([writer.int32(length).finish(), inner]);
    }
    if (!NUMBERS.test(name) && !LISTS.test(name)) return Buffer.alloc(end - start, FILLER);
    if (end - start === 2) return writer.int16(Math.max(-1, Math.min(view.getInt16(start), 255))).finish();
    for (let at = start; at < end; at += 4) writer.int32(notText(view.getInt32(at)));
    return writer.finish();
  };

  return new Uint8Array(rewrite(0, bytes.length, 0));
}

/** Text that was misread as a number gives way to another number that is as absurd. */
function notText(number: number): number {
  const endsInText = [0, 8, 16].every((shift) => ((number >> shift) & 0xff) > 0x20 && ((number >> shift) & 0x80) === 0);
  return number < -1 ? -2 : endsInText || (number >= 0x09000000 && number < 0x7f000000) ? 0x08000000 : number;
}

/** What is left where reading stopped. A small length at its start stays, as it is why. */
function unread(rest: Uint8Array): Uint8Array {
  const kept = Buffer.alloc(rest.length, FILLER);
  for (let at = 0; at < 3 && rest[at] === 0; at++) kept.set(rest.subarray(at, at + 2), at);
  return kept;
}
