import type { JSX } from 'preact';

/** A codicon. Without a label it is decoration. */
export function Icon({ name, label }: { name: string; label?: string }): JSX.Element {
  return (
    <span
      class={`codicon codicon-${name}`}
      role={label ? 'img' : undefined}
      aria-hidden={!label}
      aria-label={label}
      title={label}
    />
  );
}
