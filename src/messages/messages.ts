// Everything that passes between the host and a panel. Each side drops what does not match.
import * as v from 'valibot';
import { CODES } from '../core/diagnose/finding';

/** Packed and deflated. Only a worker opens it. */
const Parcel = v.custom<Uint8Array>((value) => value instanceof Uint8Array);

/** The host sends it only for a live group. */
const Watch = v.strictObject({ type: v.literal('watch'), isOn: v.boolean() });

export const ToPanel = v.variant('type', [
  v.strictObject({ type: v.literal('loading') }),
  v.strictObject({ type: v.literal('piece'), parcel: Parcel }),
  v.strictObject({ type: v.literal('group'), parcel: Parcel, source: v.string(), at: v.number() }),
  v.strictObject({
    type: v.literal('offsets'),
    parcel: v.optional(Parcel),
    at: v.number(),
  }),
  Watch,
  v.strictObject({ type: v.literal('select'), generation: v.nullable(v.number()) }),
  v.strictObject({ type: v.literal('deploy') }),
  v.strictObject({ type: v.literal('failure'), message: v.string() }),
  v.strictObject({ type: v.literal('decode'), text: v.string() }),
]);

/** A panel cannot name a command or an address. It can ask only about what it already shows. */
export const ToHost = v.variant('type', [
  v.strictObject({ type: v.literal('ready') }),
  v.strictObject({ type: v.literal('refresh') }),
  v.strictObject({ type: v.literal('read-further') }),
  v.strictObject({ type: v.literal('export'), roundKey: v.optional(v.string()) }),
  Watch,
  v.strictObject({ type: v.literal('explain'), code: v.picklist(CODES) }),
  v.strictObject({
    type: v.literal('show-line'),
    where: v.strictObject({ file: v.string(), line: v.pipe(v.number(), v.integer(), v.minValue(1)) }),
  }),
]);

export type ToPanel = v.InferOutput<typeof ToPanel>;
export type ToHost = v.InferOutput<typeof ToHost>;

export function isToPanel(message: unknown): message is ToPanel {
  return v.is(ToPanel, message);
}

export function isToHost(message: unknown): message is ToHost {
  return v.is(ToHost, message);
}

const PIECE_BYTES = 1 << 19;

/** A large parcel would hold up the UI thread. Its start goes ahead in pieces, and the message has the rest. */
export function inPieces(message: ToPanel): ToPanel[] {
  if (!('parcel' in message) || !message.parcel) return [message];
  const { parcel } = message;
  const count = Math.max(1, Math.ceil(parcel.length / PIECE_BYTES));
  return Array.from({ length: count }, (_, i) => ({
    ...(i === count - 1 ? message : { type: 'piece' }),
    parcel: parcel.slice(i * PIECE_BYTES, (i + 1) * PIECE_BYTES),
  }));
}
