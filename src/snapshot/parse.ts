import * as v from 'valibot';
import { messageOf, UserError } from '../core/errors';
import { printable } from '../core/words';
import { Snapshot, type Stored, VERSION } from './format';

const COPY_AGAIN_ADVICE = 'Copy it again, or take a new one.';

const VersionSchema = v.object({ version: v.number() });

/** `name` is the file's name, for error messages. */
export function parseSnapshot(text: string, name: string): Stored<'Group'>[] {
  const json = parseJsonOrExplain(text, name);
  // The version is checked first, because a newer file may differ in every other way.
  if (v.is(VersionSchema, json) && json.version > VERSION) {
    throw new UserError(
      `${name} is a snapshot of version ${json.version}, and this release reads up to version ${VERSION}. Update Rebalance Lens.`,
    );
  }
  const result = v.safeParse(Snapshot, json, { abortEarly: true });
  if (result.success) return result.output.snapshotGroups;
  throw new UserError(`${name} is a damaged snapshot: ${describeSchemaIssue(result.issues[0])}. ${COPY_AGAIN_ADVICE}`);
}

/** Throws a `UserError` that says where the text is cut or invalid. */
function parseJsonOrExplain(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const at = message.includes('end of JSON') ? text.length : Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    const keyEnd = text.lastIndexOf('":', at);
    const field = /"(\w+)$/.exec(text.slice(Math.max(0, keyEnd - 40), Math.max(0, keyEnd)))?.[1];
    const place = field ? `, at the field ${field} (character ${at})` : '';
    throw new UserError(
      at >= text.trimEnd().length
        ? `${name} is a snapshot that is cut short${place}. ${COPY_AGAIN_ADVICE}`
        : `${name} is a snapshot that is not valid JSON${place || ` (${printable(message)})`}. It must be the only text in its file. ${COPY_AGAIN_ADVICE}`,
    );
  }
}

function describeSchemaIssue({ path, kind, input, expected, received, message }: v.BaseIssue<unknown>): string {
  const steps = (path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  const field = steps.join('').slice(1) || 'the file';
  if (input === undefined) return `${field} is missing`;
  if (kind === 'validation' && !message.startsWith('Invalid')) return `${field} ${message}`;
  return `${field} is ${printable(received.slice(0, 40))}, where ${expected ?? 'a whole number'} is expected`;
}
