// A snapshot stores each member's bytes. They are decoded on first use, so a thread that only passes the group on never
// builds an object for each of a million partitions.
import type { Assignment, Sent, Subscription } from '../model/model';
import { sentAssignment, sentSubscription } from './consumer';

interface Values {
  subscription: Subscription;
  assignment: Assignment;
}

/** A subscription or an assignment without its value, and all that is needed to decode it. */
export interface Undecoded<Kind extends keyof Values = keyof Values> {
  kind: Kind;
  /** The assignor whose user data to expect. Null is any. */
  protocol: string | null;
  fields: Omit<Sent<unknown>, 'value' | 'fault'>;
}

const DECODERS: { [Kind in keyof Values]: (blob: Undecoded['fields'], protocol: string | null) => Sent<Values[Kind]> } =
  { subscription: sentSubscription, assignment: sentAssignment };

const undecodedForms = new WeakMap<object, Undecoded>();

/** The result must not be changed, because `undecodedFormOf` would not show the change. A copy may be changed. */
export function decodeOnFirstUse<Kind extends keyof Values>(undecoded: Undecoded<Kind>): Readonly<Sent<Values[Kind]>> {
  const { kind, protocol, fields } = undecoded;
  let decoded: Sent<Values[Kind]> | undefined;
  const decode = (): Sent<Values[Kind]> => (decoded ??= DECODERS[kind](fields, protocol));
  const sent = {
    ...fields,
    get value() {
      return decode().value;
    },
    get fault() {
      return decode().fault;
    },
  };
  undecodedForms.set(sent, undecoded);
  return sent;
}

/** What was given to `decodeOnFirstUse`, if that function made this object. */
export function undecodedFormOf(value: object): Undecoded | undefined {
  return undecodedForms.get(value);
}
