import type { JSX } from 'preact';

/** Long names mostly differ at the end, so one that does not fit loses its start. */
export function Name({ text }: { text: string }): JSX.Element {
  return (
    <span class="shrinks">
      <bdi dir="ltr">{text}</bdi>
    </span>
  );
}
