import type { ComponentChildren, JSX } from 'preact';

export function LoadBar({
  load,
  most,
  children,
}: {
  load: number;
  most: number;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <span class="load">
      <span class="track" aria-hidden>
        <span class="bar" style={{ width: `${(100 * load) / Math.max(most, 1)}%` }} />
      </span>
      {children}
    </span>
  );
}
