import type { JSX } from 'preact';

const TAIL = 7;

/** Long names mostly differ at the end, so one that does not fit loses its middle. */
export function Name({ text }: { text: string }): JSX.Element {
  return (
    <span class="shrinks">
      <span>{text.slice(0, -TAIL)}</span>
      <span>{text.slice(-TAIL)}</span>
    </span>
  );
}
