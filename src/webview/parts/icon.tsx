import type { JSX } from 'preact';
import type { Sign } from '../views/sheet';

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

export function Signs({ signs = [] }: { signs?: Sign[] }): JSX.Element {
  return (
    <>
      {signs.map(({ icon, label }) => (
        <Icon key={icon} name={icon} label={label} />
      ))}
    </>
  );
}
